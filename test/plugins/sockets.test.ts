import { definePlugin, fail } from 'kingpost'
import { expect, test } from 'vitest'
import { eventually, open } from '../sockets/support.ts'
import { load, serveWith } from './support.ts'

let made = 0

async function* flood() {
  for (made = 0; made < 2000; made++) yield JSON.stringify('x'.repeat(50_000))
}

const talk = definePlugin({
  name: 'talk',
  sockets: {
    '/talk': {
      open: (request) => JSON.stringify({ hello: request.url.searchParams.get('name') }),

      async message(request) {
        const { id, name, input } = await request.json()
        return name === 'flood' ? flood() : JSON.stringify({ id, ...(await request.invoke(name, input)) })
      },
    },
  },
  routes: (app) => ({
    'GET /told': (request) => ({
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify([fail('FORBIDDEN'), new Error('secret')].map(request.failureOf)),
    }),
    'GET /roles/:name': ({ params }) => ({ body: String(app.optionsOf(params.name)?.roles) }),
  }),
})

const server = await serveWith([talk], { paths: { base: '/base' } })
const path = '/base/talk'

test("a plugin's socket greets, and calls functions as its caller", async () => {
  const stranger = await open(server, { path: `${path}?name=Ann` })
  const admin = await open(server, { path, headers: { authorization: 'admin' } })

  expect(await stranger.take(({ hello }) => hello)).toEqual({ hello: 'Ann' })
  expect(await stranger.ask({ id: 1, name: 'secret' })).toMatchObject({ code: 'UNAUTHORIZED', rpcCode: -32001 })
  expect(await admin.ask({ id: 1, name: 'secret' })).toMatchObject({ json: '"hidden"' })
})

test('it is closed to a page of another origin', async () => {
  const { refusal } = await open(server, { path, headers: { origin: 'https://other.example' } })
  expect(refusal.status).toBe(403)
})

test('what its handler throws is logged, and the socket stays open', async () => {
  const socket = await open(server, { path })
  socket.ws.send('{')

  expect(await socket.ask({ id: 1, name: 'double', input: [2] })).toMatchObject({ json: '4' })
  await eventually(() => expect(server.logged.join()).toMatch(/The socket \/base\/talk failed.*not valid JSON/))
})

test('its messages wait for a caller that does not read', async () => {
  const socket = await open(server, { path })
  socket.ws.pause()
  socket.send({ name: 'flood' })

  await eventually(() => expect(made).toBeGreaterThan(0))
  await server.send('/base/roles/secret')
  const held = made
  expect(held).toBeLessThan(1000)

  socket.ws.resume()
  await eventually(() => expect(made).toBeGreaterThan(held))
  socket.ws.terminate()
})

test('a socket that is malformed or claimed twice stops the start', async () => {
  const at = (name, key) => definePlugin({ name, sockets: { [key]: { message: () => undefined } } })

  await expect(load([at('a', '/rpc')])).rejects.toThrow('The plugin a has the socket /rpc, which Kingpost uses.')
  await expect(load([at('a', '/x'), at('b', '/x')])).rejects.toThrow('The plugins a and b both have the socket /x.')
  expect(() => at('a', '/rooms/:id')).toThrow('must be a fixed path')
  expect(() => definePlugin({ name: 'a', sockets: { '/x': {} } })).toThrow("sockets['/x'].message is missing")
})

test('failureOf keeps a failure, and hides any other error', async () => {
  const { body, text } = await server.send('/base/told')
  expect(body).toMatchObject([
    { code: 'FORBIDDEN', status: 403, rpcCode: -32005 },
    { code: 'INTERNAL', status: 500, rpcCode: -32603 },
  ])
  expect(text).not.toContain('secret')
  expect(server.logged.at(-1)).toContain('secret')
})

test("optionsOf gives a function's options", async () => {
  expect((await server.send('/base/roles/secret')).text).toBe('admin')
  expect((await server.send('/base/roles/nothing')).text).toBe('undefined')
})
