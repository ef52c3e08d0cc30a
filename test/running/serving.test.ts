import { query } from 'kingpost'
import pino from 'pino'
import { expect, onTestFinished, test } from 'vitest'
import { multipart, openSocket } from '../files/support.ts'
import { appsTypedBy } from '../support/serve.ts'

const start = appsTypedBy(`
  import { createApp, query } from 'kingpost'
  export default createApp({
    api: { text: query((size: number) => ''), file: query((type: string) => new File([], '')), take: (file: File) => 0 },
  })`)
const api = {
  text: query((size) => 'x'.repeat(size)),
  file: query((type) => new File(['x'.repeat(5000)], 'a', { type })),
  take: (file) => file.size,
}
const serve = (options) => start({ api, ...options })
const { send } = await serve()

test('pino gets a line for each request, with no query string and no health checks', async () => {
  const lines = []
  const { send, rpc } = await serve({ logger: pino({}, { write: (line) => lines.push(JSON.parse(line)) }) })
  await send('/api/text?size=1&token=hush')
  await send('/_kingpost/health')
  await rpc('text', ['a'])

  expect(lines).toMatchObject([
    { level: 30, method: 'GET', path: '/api/text', status: 200, ip: '127.0.0.1', calls: ['text'] },
    { path: '/rpc', calls: ['text INVALID_INPUT'], requestId: expect.any(String), duration: expect.any(Number) },
  ])
  expect(JSON.stringify(lines)).not.toContain('hush')
})

test('a logger that throws costs no reply', async () => {
  const info = () => {
    throw new Error('The disk is full.')
  }
  expect((await (await serve({ logger: { info, warn() {}, error() {} } })).send('/api/text/1')).body).toBe('x')
})

test('the health route needs no sign-in, and can be moved', async () => {
  const { status, body, headers } = await send('/_kingpost/health')
  expect([status, body, headers.get('cache-control')]).toEqual([200, { status: 'ok' }, 'no-store'])

  const moved = await serve({ paths: { health: '/up' }, authenticate: () => Promise.reject(new Error('no')) })
  expect((await moved.send('/up')).status).toBe(200)
})

const strict = await serve({ limits: { stall: 300 } })

test.each([
  ['nothing', '', '', /^(HTTP\/1.1 408|$)/],
  ['headers', 'GET /api/text/1 HTTP/1.1\r\nX-Slow: ', 'x', /^(HTTP\/1.1 408|$)/],
  ['a body', 'POST /rpc HTTP/1.1\r\nHost: localhost\r\nContent-Length: 90000\r\n\r\n', ' ', /^HTTP\/1.1 408/],
  ['an upload', multipart.head('/api/take', 90_000), 'x', /^HTTP\/1.1 408/],
  [
    'a body beside a download',
    'GET /api/file/a HTTP/1.1\r\nHost: localhost\r\nContent-Length: 90000\r\n\r\n',
    'x',
    /^HTTP\/1.1 200/,
  ],
])('a slow sender of %s is cut off', { timeout: 15_000 }, async (_, first, drop, reply) => {
  const { socket, closed } = await openSocket(strict.port, first)
  const timer = setInterval(() => socket.write(drop), 50)
  onTestFinished(() => {
    clearInterval(timer)
    socket.destroy()
  })
  expect(await closed).toMatch(reply)
})

test('a shutdown lets a large reply reach a slow reader', async () => {
  const { app, port } = await serve()
  const { socket, closed } = await openSocket(port, 'GET /api/text/20000000 HTTP/1.1\r\nHost: localhost\r\n\r\n')
  await new Promise((resolve) => socket.once('data', () => resolve(socket.pause())))

  const closing = app.close()
  expect((await app.fetch('/_kingpost/health')).status).toBe(503)
  setTimeout(() => socket.resume(), 200)
  expect((await closed).length).toBeGreaterThan(20_000_000)
  await closing
})

test('a shutdown is not held up by headers that never end', async () => {
  const { app, port, send } = await serve({ limits: { stall: 1000, shutdown: Infinity } })
  const { closed } = await openSocket(port, 'GET / HTTP/1.1\r\nX-Slow: ')
  await send('/api/text/1')
  await app.close()
  expect(await closed).toMatch(/^HTTP\/1.1 408/)
})
