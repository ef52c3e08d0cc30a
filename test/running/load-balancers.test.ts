import { once } from 'node:events'
import { createServer } from 'node:http'
import { setTimeout as pause } from 'node:timers/promises'
import { query } from 'kingpost'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { openSocket } from '../files/support.ts'
import { eventually, open, request, serveSockets, untilAborted } from '../sockets/support.ts'
import { launch, run, startServer } from '../support/command.ts'
import { createProject } from '../support/project.ts'
import { appsTypedBy, callerOf, sendRaw } from '../support/serve.ts'
import { expectReuseAfterStall } from './support.ts'

const source = `
  import { createApp, query } from 'kingpost'
  export default createApp({ api: { ping: query(() => 'pong') }, limits: { drain: Number(process.env.DRAIN ?? 0) } })`
const start = appsTypedBy(source)
const api = { ping: query(() => 'pong') }
const logger = { info() {}, warn() {}, error() {} }
const ping = 'GET /api/ping HTTP/1.1\r\nHost: localhost\r\n\r\n'

const project = createProject({ 'app.ts': source })
const built = await run(project, ['build', 'app.ts'])
expect(built.code, built.stderr).toBe(0)

async function startBuilt(env, ...flags) {
  const server = launch(process.execPath, ['dist/server.js', '--port', '0', ...flags], { cwd: project.folder, env })
  const [line] = await server.waitFor(/^.*Serving.*\n/m)
  onTestFinished(() => server.stop('SIGKILL'))
  return Object.assign(server, JSON.parse(line))
}

describe('keep-alive', () => {
  test.each([
    [undefined, 'timeout=72'],
    [620_000, 'timeout=620'],
    [Infinity, null],
  ])('limits.keepAlive %s is announced as %s', async (keepAlive, header) => {
    const { headers } = await (await start({ api, limits: { keepAlive } })).send('/api/ping')
    expect([headers.get('connection'), headers.get('keep-alive')]).toEqual(['keep-alive', header])
  })

  test('an idle connection is closed after limits.keepAlive', async () => {
    const { port } = await start({ api, limits: { keepAlive: 1, stall: Infinity } })
    expect(await sendRaw(port, ping)).toMatch(/"pong"$/)
  })

  test('limits.stall spares an idle connection, but still applies to its next request', async () => {
    const { port } = await start({ api, limits: { stall: 200, keepAlive: Infinity } })
    await expectReuseAfterStall(port, '/api/ping')
    expect(await sendRaw(port, `${ping}GET / HTTP/1.1\r\nX-Slow: `)).toMatch(/"pong"HTTP\/1.1 408/)
  })

  test('an idle connection does not delay a shutdown', async () => {
    const { app, port } = await start({ api, limits: { keepAlive: Infinity, shutdown: Infinity } })
    const { socket, closed } = await openSocket(port, ping)
    await once(socket, 'data')
    await app.close()
    expect(await closed).toMatch(/"pong"$/)
  })
})

test.each([{ keepAlive: 0 }, { keepAlive: '65s' }, { drain: -1 }, { drain: Infinity }, { drain: Number.NaN }])(
  'limits %o stop the start',
  (limits) => expect(start({ api, limits })).rejects.toThrow(`limits.${Object.keys(limits)[0]} must be a number`),
)

describe('the drain delay', () => {
  test('keeps calls, streams and sockets working until the shutdown', async () => {
    const server = await serveSockets({
      limits: { drain: 1, shutdown: 1 },
      async *watch(ctx) {
        yield 'first'
        await untilAborted(ctx)
      },
    })
    const earlier = await open(server)
    earlier.send(request(1, 'watch', []))
    await eventually(() => expect(earlier.values(1)).toEqual(['first']))

    await server.app.drain()
    expect(await server.send('/_kingpost/health')).toMatchObject({ status: 503, body: { status: 'closing' } })
    const { body, headers } = await server.post('/api/echo', ['a'])
    expect([body, headers.get('connection')]).toEqual(['a', 'close'])

    const events = await fetch(`${server.url}/api/watch`)
    const later = await open(server)
    expect([events.status, await earlier.call('echo', ['b']), await later.call('echo', ['c'])]).toEqual([200, 'b', 'c'])
    expect(earlier.messages.filter(({ id }) => id === 1)).toEqual([])

    await Promise.all([server.app.close(), earlier.closed, later.closed, events.text().catch(() => {})])
    await expect(server.send('/_kingpost/health')).rejects.toThrow()
  })

  test('is not subtracted from limits.shutdown', async () => {
    const server = await serveSockets({
      limits: { drain: 400, shutdown: 300 },
      async act() {
        server.app.close()
        await server.app.drain()
        return pause(50, 'finished')
      },
    })
    expect((await server.post('/api/act', [])).body).toBe('finished')
  })

  test('app.drain() drains an app in another server, and close does not wait again', async () => {
    const info = vi.fn()
    const { app } = await start({ api, logger: { ...logger, info }, requestLog: false, limits: { drain: 1 } })
    const host = createServer(app.listener).listen(0, '127.0.0.1')
    await once(host, 'listening')
    const { send } = callerOf(`http://127.0.0.1:${host.address().port}`)

    await app.drain()
    expect([(await send('/_kingpost/health')).status, (await send('/api/ping')).body]).toEqual([503, 'pong'])
    host.close()
    await app.close()
    expect(info.mock.calls).toEqual([[{ drain: 1 }, 'Draining for 1 ms before the shutdown.']])
  })

  test('a built server drains on SIGTERM, and a second signal ends it', async () => {
    const server = await startBuilt({ DRAIN: '600000' })
    const { send } = callerOf(server.url)
    server.stop()
    await server.waitFor(/Draining/)

    expect([(await send('/_kingpost/health')).status, (await send('/api/ping')).body]).toEqual([503, 'pong'])
    expect((await server.stop()).code).toBe(1)
  })

  test('a server exits with 0 after the delay', async () => {
    const server = await startBuilt({ DRAIN: '1' })
    expect(await server.stop()).toMatchObject({ code: 0, stdout: expect.stringContaining('Draining') })
  })

  test('a command that serves nothing does not wait', async () => {
    const { code, stdout } = await run(project, ['call', 'app.ts', 'ping'], { env: { DRAIN: '600000' } })
    expect([code, stdout]).toEqual([0, expect.stringMatching(/^"?pong"?\n$/)])
  })
})

describe('the address', () => {
  const container = { KUBERNETES_SERVICE_HOST: 'set' }

  test.each([
    ['0.0.0.0', '0.0.0.0', undefined],
    ['::', '[::]', undefined],
    ['[::]', '[::]', undefined],
    ['', '127.0.0.1', 'Nothing outside this container can connect to 127.0.0.1. Use HOST=0.0.0.0 to allow that.'],
    ['localhost', 'localhost', expect.stringContaining('Nothing outside this container')],
    ['x86_64-conda-linux-gnu', '127.0.0.1', expect.stringContaining('HOST=x86_64-conda-linux-gnu is ignored')],
    ['203.0.113.5', '127.0.0.1', expect.stringContaining('HOST=203.0.113.5 is ignored')],
  ])('with HOST=%s, a built server listens on %s', async (HOST, address, hint) => {
    const server = await startBuilt({ ...container, HOST })
    const { hostname, port } = new URL(server.url)
    expect([hostname, server.hint]).toEqual([address, hint])

    const reply = await callerOf(`http://127.0.0.2:${port}`)
      .send('/api/ping')
      .catch(() => undefined)
    expect(reply?.body).toBe(hint ? undefined : 'pong')
  })

  test('--host overrides HOST', async () => {
    const { url } = await startBuilt({ HOST: '0.0.0.0' }, '--host', '127.0.0.1')
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:/)
  })

  test('kingpost dev ignores HOST and the drain delay', async () => {
    const server = await startServer(project, ['dev', 'app.ts'], { env: { ...container, HOST: '::', DRAIN: '600000' } })
    expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:/)
    await server.waitFor(/Nothing outside this container .* Use --host 0\.0\.0\.0/)
    expect((await server.stop()).stdout).not.toContain('Draining')
  })

  test('app.listen follows HOST only if it also takes its port from the environment', async () => {
    vi.stubEnv('HOST', '127.0.0.2').stubEnv('PORT', '0')
    onTestFinished(() => vi.unstubAllEnvs())

    expect((await start({ api, logger }, {}, {})).url).toMatch(/^http:\/\/127\.0\.0\.2:/)
    expect((await start({ api, logger }, {}, { port: 0 })).url).toMatch(/^http:\/\/127\.0\.0\.1:/)
  })
})
