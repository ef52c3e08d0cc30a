import { once } from 'node:events'
import { query } from 'kingpost'
import { expect, test } from 'vitest'
import { WebSocket } from 'ws'
import { appsTypedBy, sendRaw } from '../support/serve.ts'

const start = appsTypedBy(`import type { Context } from 'kingpost'
  export const id = (ctx: Context) => ctx.requestId`)
const api = { id: query((ctx) => ctx.requestId) }
const uuid = expect.stringMatching(/^[\da-f-]{36}$/)

test.each([
  [undefined, uuid],
  [['10.0.0.0/8'], uuid],
  [0, uuid],
  [['loopback'], 'abc-1'],
  [1, 'abc-1'],
])('X-Request-Id with trustProxy %j', async (trustProxy, expected) => {
  const { send } = await start({ api, trustProxy })
  const { body, headers } = await send('/api/id', { headers: { 'x-request-id': 'abc-1' } })
  expect([body, headers.get('x-request-id')]).toEqual([expected, null])
})

const { send, url, port, app } = await start({
  api,
  docs: true,
  trustProxy: 1,
  cors: { origins: '*' },
  requestId: { header: 'X-Trace' },
})
const traced = { headers: { 'x-trace': 'Root=1-a;b' } }

test.each(['a b', 'a,b', '"a"', 'é', 'a'.repeat(201), ''])('the id %j is replaced', async (id) => {
  const { body, headers } = await send('/api/id', { headers: { 'x-trace': id, 'x-request-id': 'other' } })
  expect([body, headers.get('x-trace')]).toEqual([uuid, body])
})

test.each(['/api/id', '/nothing', '/_kingpost/health', '/rpc'])(
  '%s sends the id back, and CORS exposes it',
  async (path) => {
    const { headers } = await send(path, traced)
    expect(headers.get('x-trace')).toBe('Root=1-a;b')
    expect(headers.get('access-control-expose-headers')).toContain('X-Trace')
  },
)

test('app.fetch, a socket and a request that is not HTTP get the header too', async () => {
  expect((await app.fetch('http://localhost/api/id', traced)).headers.get('x-trace')).toBe('Root=1-a;b')
  expect(await sendRaw(port, 'nonsense\r\n\r\n')).toMatch(/\r\nX-Trace: [\da-f-]{36}\r\n/)

  const socket = new WebSocket(`${url.replace('http', 'ws')}/rpc`, traced)
  const [[response]] = await Promise.all([once(socket, 'upgrade'), once(socket, 'open')])
  socket.send('{"jsonrpc":"2.0","id":1,"method":"id"}')
  const [message] = await once(socket, 'message')
  socket.close()
  expect([response.headers['x-trace'], JSON.parse(message).result]).toEqual(['Root=1-a;b', uuid])
})

test('OpenAPI has the header', async () => {
  expect((await send('/_kingpost/openapi.json')).body.paths['/api/id'].get.responses[200].headers).toHaveProperty(
    'X-Trace',
  )
})

test.each([{}, { header: 'a b' }, { header: 'Authorization' }])('requestId: %j stops the start', async (requestId) => {
  await expect(start({ api, requestId })).rejects.toThrow('requestId.header')
})
