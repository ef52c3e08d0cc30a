import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { connect } from 'node:net'
import { setTimeout as pause } from 'node:timers/promises'
import { topic } from 'kingpost'
import { describe, expect, test, vi } from 'vitest'
import { createGate } from '../guards/support.ts'
import { atEnd, createProject } from '../support/project.ts'
import { eventually, open, request, serveSockets, untilAborted } from './support.ts'

/** Puts an app's sockets on a server that is not its own, which refuses other upgrades with 418. */
async function embed({ app }) {
  const server = createServer(app.listener).on('upgrade', (message, socket, head) => {
    if (!app.upgrade(message, socket, head)) socket.end('HTTP/1.1 418 Teapot\r\ncontent-length: 2\r\n\r\n{}')
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  atEnd(() => server.close())
  return { url: `http://127.0.0.1:${server.address().port}` }
}

test("on someone else's server, app.upgrade takes only its own path, and app.close closes its sockets", async () => {
  const server = await serveSockets()
  const host = await embed(server)
  const { call, closed } = await open(host)

  expect(await call('echo', ['a'])).toBe('a')
  expect((await open(host, { path: '/chat' })).refusal.status).toBe(418)
  await server.app.close()
  expect(await closed).toBe(1001)
})

test('sockets work over TLS, and under a base path', async () => {
  const { folder, read } = createProject()
  const words = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout key.pem -out cert.pem'
  const names = '-subj /CN=localhost -addext subjectAltName=IP:127.0.0.1'
  execFileSync('openssl', `${words} ${names}`.split(' '), { cwd: folder, stdio: 'ignore' })

  const listen = { port: 0, tls: { cert: read('cert.pem'), key: read('key.pem') } }
  const server = await serveSockets({ listen, paths: { base: '/v1' }, act: (ctx) => ctx.url.href })
  const { call, closed } = await open(server, { path: '/v1/rpc', ca: read('cert.pem') })

  expect(await call('act')).toBe(`${server.url}/v1/rpc`)
  await server.app.close()
  expect(await closed).toBe(1001)
})

test('requests with Upgrade: h2c are ordinary ones, and their connection is kept', async () => {
  const socket = connect((await serveSockets()).port, '127.0.0.1').setEncoding('utf8')
  const upgrade = 'host: localhost\r\nconnection: Upgrade, HTTP2-Settings\r\nupgrade: h2c\r\nhttp2-settings: AAMAAABk'
  let received = ''
  socket.on('data', (text) => {
    received += text
  })

  for (const gap of [0, 20, 0]) {
    const body = JSON.stringify(request(1, 'echo', ['a']))
    received = ''
    socket.write(
      `POST /rpc HTTP/1.1\r\n${upgrade}\r\ncontent-type: application/json\r\ncontent-length: ${body.length}\r\n\r\n`,
    )
    if (gap) await pause(gap)
    socket.write(body)
    await eventually(() => expect(received).toMatch(/^HTTP\/1.1 200.*"result":"a"/s))
  }
  socket.destroy()
})

describe('at shutdown', () => {
  test('a call in flight finishes, new ones are refused, and a subscription is told to come back', async () => {
    const slow = createGate()
    const server = await serveSockets({ act: () => slow.passed, watch: (ctx) => topic('news').subscribe(ctx) })
    const { send, take, call, answer, closed } = await open(server)
    send(request(1, 'act'))
    send(request(2, 'watch'))
    await take(({ method }) => method === 'rpc.mark')

    const closing = server.app.close()
    expect((await answer(2)).error.data.code).toBe('UNAVAILABLE')
    expect(await call('echo', ['a'])).toBe('UNAVAILABLE')
    slow.open('done')
    expect([(await answer(1)).result, await closed]).toEqual(['done', 1001])
    await closing
  })

  test('a slow reader gets all of its reply', async () => {
    const act = vi.fn(() => 'x'.repeat(20 * 2 ** 20))
    const server = await serveSockets({ act })
    const { ws, send, closed, messages } = await open(server)
    ws.pause()
    send(request(1, 'act'))
    await eventually(() => expect(act).toHaveBeenCalled())

    const closing = server.app.close()
    await pause(1300)
    ws.resume()
    expect([await closed, messages.length]).toEqual([1001, 1])
    await closing
  })

  test('a call that does not end is cut off at the limit', async () => {
    const server = await serveSockets({ act: untilAborted, limits: { shutdown: 50 } })
    const { send, call, closed } = await open(server)
    send(request(1, 'act'))
    await call('rpc.ping')

    await server.app.close()
    expect(await closed).toBe(1006)
  })

  test('a socket whose caller is still being checked does not open afterwards', async () => {
    const slow = createGate()
    const authenticate = vi.fn(() => slow.passed)
    const server = await serveSockets({ authenticate })
    const opening = open(await embed(server))
    await eventually(() => expect(authenticate).toHaveBeenCalled())

    const closing = server.app.close()
    await pause(50)
    slow.open()
    expect((await opening).refusal.status).toBe(503)
    await closing
  })
})
