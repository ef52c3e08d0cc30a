import { once } from 'node:events'
import { expect, test } from 'vitest'
import WebSocket from 'ws'
import { appsTypedBy } from '../support/serve.ts'

const start = appsTypedBy(`import { createApp } from 'kingpost'
  export default createApp({ api: { ping: (): string => 'pong' } })`)
const api = { ping: () => 'pong' }
const request = { jsonrpc: '2.0', id: 1, method: 'rpc.discover' }

function authenticate(ctx) {
  const id = ctx.header('x-user')
  return id ? { id, roles: [id] } : undefined
}

async function askSocket({ url }, headers) {
  const socket = new WebSocket(`${url.replace('http', 'ws')}/rpc`, { headers })
  await once(socket, 'open')
  socket.send(JSON.stringify(request))
  const [data] = await once(socket, 'message')
  socket.close()
  return JSON.parse(data)
}

const askHttp = async ({ post }, headers) => (await post('/rpc', request, headers)).body
const askInBatch = async ({ post }, headers) =>
  (await post('/rpc', [{ ...request, id: 2, method: 'ping' }, request], headers)).body[1]

const [open, closed, guarded] = await Promise.all(
  [true, undefined, { roles: ['staff'] }].map((docs) => start({ api, docs, authenticate, trustProxy: ['loopback'] })),
)

test.each([
  ['HTTP', askHttp],
  ['a batch', askInBatch],
  ['the socket', askSocket],
])('rpc.discover over %s gives the OpenRPC document to those who may read the docs', async (_, ask) => {
  expect((await ask(open)).result).toEqual((await open.send('/_kingpost/openrpc.json')).body)
  expect((await ask(guarded, { 'x-user': 'staff' })).result.methods).toMatchObject([{ name: 'ping', summary: 'ping' }])

  const refusals = [await ask(closed), await ask(guarded), await ask(guarded, { 'x-user': 'guest' })]
  expect(refusals.map(({ error }) => error.data.code)).toEqual(['METHOD_NOT_FOUND', 'UNAUTHORIZED', 'FORBIDDEN'])
})

test('served documents name the address that a trusted proxy reports, for that request only', async () => {
  const headers = { 'x-forwarded-proto': 'https', 'x-forwarded-host': 'api.example.com' }
  const readServers = async (init) => (await open.send('/_kingpost/openapi.json', init)).body.servers

  expect(await readServers({ headers })).toEqual([{ url: 'https://api.example.com' }])
  expect(await readServers()).toEqual([{ url: open.url }])
  expect((await askSocket(open, headers)).result.servers[1].url).toBe('wss://api.example.com/rpc')
})

test.each(['api.example.com', '/api', 'https://me:secret@example.com'])(
  'the server %s stops the start',
  async (url) => {
    await expect(start({ api, about: { servers: [url] } })).rejects.toThrow('about.servers must be a list of absolute')
  },
)
