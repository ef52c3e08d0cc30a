import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync, rmSync } from 'node:fs'
import { get } from 'node:http'
import { connect } from 'node:net'
import { json } from 'node:stream/consumers'
import { describe, expect, test } from 'vitest'
import { expectReuseAfterStall } from '../running/support.ts'
import { eventually, open, request } from '../sockets/support.ts'
import { kingpost, typeCheck } from '../support/command.ts'
import { callerOf, sendRaw } from '../support/serve.ts'
import { createHostProject, runOn, startOn } from './support.ts'

const project = createHostProject({
  'wrong.ts': 'export const call = (back: () => void) => back()',
  'short.ts': `
    import { createApp } from 'kingpost'
    const never = () => new Promise<void>(() => console.log('Waiting'))
    export default createApp({ api: { never }, limits: { shutdown: 100 } })`,
  'keys.ts': 'export const echo = (counts: Record<string, number>) => counts',
  'no-handlers.js': `
    import { loadApp } from 'kingpost/node'
    const { fetch } = await loadApp('app.tsx')
    console.log('Serving at', Bun.serve({ port: 0, hostname: '127.0.0.1', fetch }).url.href)`,
})
const start = [kingpost, 'start', 'app.tsx']

/** Cached files are named by their content. */
async function compileOn(runtime) {
  rmSync(project.path('.kingpost'), { recursive: true, force: true })
  const { code, stderr } = await runOn(runtime, project, [kingpost, 'generate', 'app.tsx']).finished
  expect(code, stderr).toBe(0)
  return readdirSync(project.path('.kingpost/app.tsx'))
}
const onNode = await compileOn('node')

describe.each(['node24', 'bun', 'deno'])('on %s', (runtime) => {
  test('a cold start compiles what the running Node does, and refuses what it refuses', async () => {
    expect(await compileOn(runtime)).toEqual(onNode)

    const { code, stderr } = await runOn(runtime, project, [kingpost, 'generate', 'wrong.ts']).finished
    expect([code, stderr]).toEqual([1, expect.stringContaining('wrong.ts:1')])
  })

  test("one caller's key with a backslash does not replace another's key with an escape", async () => {
    const host = await startOn(runtime, project, [kingpost, 'start', 'keys.ts', '--port', '0'])
    const headers = { 'content-type': 'application/json' }
    const echo = async (path, body) => (await fetch(host.origin + path, { method: 'POST', headers, body })).text()

    await echo('/api/echo', String.raw`[{"a":1,"pr\\u00":2}]`)
    const counts = String.raw`{"a":1,"pr\u00e9nom":2}`
    expect(await echo('/api/echo', `[${counts}]`)).toBe('{"a":1,"prénom":2}')
    expect(await echo('/rpc', `{"jsonrpc":"2.0","id":1,"method":"echo","params":[${counts}]}`)).toContain('"prénom"')
  })
})

describe.each([
  ['bun', [...start, '--port', '0']],
  ['deno', ['deno.js']],
])("on %s's own server", async (runtime, words) => {
  const host = await startOn(runtime, project, words, { STALL: '1000' })
  const pinging = await startOn(runtime, project, words, { HEARTBEAT: '500', KEEP_ALIVE: '1000' })
  const { post } = callerOf(host.origin)

  test.concurrent.each([10, 20_000])('a body of %i bytes that stalls gets a 408', async (length) => {
    const socket = connect(host.port, '127.0.0.1')
    socket.write(`POST /api/sum HTTP/1.1\r\nhost: localhost\r\ncontent-length: ${length}\r\n\r\n[`)

    expect(String((await once(socket, 'data'))[0])).toMatch(/^HTTP\/1.1 408/)
    socket.destroy()
  })

  // Left to itself, Bun would drop these within eight seconds.
  test.concurrent('a call may be silent for longer than a stall', async () => {
    expect((await post('/api/slow', ['silent', 8500])).body).toBe('finished')
  })

  test.concurrent('so may a stream', async () => {
    expect((await post('/api/slowly', [8500])).text).toContain('event: done')
  })

  if (runtime === 'bun') {
    test.concurrent('a connection that is idle after its call is closed', async () => {
      const call = 'POST /api/sum HTTP/1.1\r\nhost: localhost\r\ncontent-length: 5\r\n\r\n[1,2]'
      expect(await sendRaw(pinging.port, call)).toMatch(/\r\n3$/)
    })

    test.concurrent('a connection that has had a reply outlasts a connection that stalls', () =>
      expectReuseAfterStall(host.port, '/api/sum/1'))
  }

  test.concurrent('a socket that answers no ping is dropped, with its calls', async () => {
    const socket = await open({ url: pinging.origin }, { autoPong: false })
    socket.send(request(1, 'untilLeft', ['deaf']))

    await socket.closed
    await eventually(async () =>
      expect((await callerOf(pinging.origin).post('/api/counted', ['deaf left'])).body).toBe(1),
    )
  })

  test('a caller that sends on while its replies go unread is not buffered without end', async () => {
    const socket = await open({ url: host.origin })
    const counted = async (name) => (await post('/api/counted', [name])).body
    socket.ws.pause()
    socket.send(request(0, 'untilLeft', ['sender']))
    socket.send(request(1, 'large', ['unread', 20_000_000]))
    await eventually(async () => expect(await counted('unread')).toBe(1))

    for (let id = 2; id < 500; id++) socket.send(request(id, 'echo', ['x'.repeat(45_000)]))
    await counted('unread')
    // Bun stops reading, so the calls stay with their sender. Deno cannot, and closes the socket.
    if (runtime === 'bun') expect(socket.ws.bufferedAmount).toBeGreaterThan(0)
    else await eventually(async () => expect(await counted('sender left')).toBe(1))

    socket.ws.resume()
    if (runtime === 'bun') expect((await socket.answer(499)).result).toHaveLength(45_000)
    // With calls still unread, the connection may be reset before its close frame arrives.
    else expect([1008, 1006]).toContain(await socket.closed)
  })

  test.concurrent('a Host that is no host name is refused', async () => {
    const [response] = await once(get(`${host.origin}/api/sum`, { headers: { host: 'a/api/sum?' } }), 'response')
    expect(await json(response)).toMatchObject({ status: 400, detail: 'The Host header is not a host name.' })
  })
})

test.each(['node24', 'bun', 'deno'])('kingpost start on %s follows HOST, and drains', async (runtime) => {
  const env = { HOST: '0.0.0.0', DRAIN: '600000', STALL: '300' }
  const host = runOn(runtime, project, [...start, '--port', '0'], env)
  const [, port] = await host.waitFor(/Serving .* at http:\/\/0\.0\.0\.0:(\d+)/)
  const { send } = callerOf(`http://127.0.0.2:${port}`)
  if (runtime !== 'bun') {
    expect((await send('/api/sum/1')).headers.get('keep-alive')).toBe('timeout=72')
    await expectReuseAfterStall(Number(port), '/api/sum/1')
  }

  host.stop()
  await host.waitFor(/Draining/)
  expect(await send('/_kingpost/health')).toMatchObject({ status: 503, body: { status: 'closing' } })
  const { body, headers } = await send('/api/sum/1/2')
  expect([body, headers.get('connection')]).toEqual([3, 'close'])
  expect((await host.stop()).code).toBe(1)
})

describe('kingpost start under Bun', () => {
  test('serves HTTPS and its sockets, and names a bad certificate', async () => {
    const words = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout key.pem -out cert.pem'
    const names = '-subj /CN=localhost -addext subjectAltName=IP:127.0.0.1'
    execFileSync('openssl', `${words} ${names}`.split(' '), { cwd: project.folder, stdio: 'ignore' })

    const flags = [...start, '--port', '0', '--key', 'key.pem', '--cert']
    const url = `https://127.0.0.1:${(await startOn('bun', project, [...flags, 'cert.pem'])).port}`
    const socket = await open({ url }, { ca: project.read('cert.pem') })
    expect(await socket.call('caller')).toEqual({ ip: '127.0.0.1', url: `${url}/rpc` })

    const { stderr } = await runOn('bun', project, [...flags, 'package.json']).finished
    expect(stderr).toContain('The certificate and key cannot be used')
  })

  test('listens on a Unix socket', async () => {
    const socketPath = project.path('app.sock')
    await runOn('bun', project, [...start, '--socket', socketPath]).waitFor(/Serving/)

    const [response] = await once(get({ socketPath, path: '/api/caller' }), 'response')
    expect((await json(response)).ip).toBe('unix')
  })

  test('names a port that is taken, and cuts off a call that outlasts the shutdown', async () => {
    const host = await startOn('bun', project, [kingpost, 'start', 'short.ts', '--port', '0'])
    const { stderr } = await runOn('bun', project, [...start, '--port', `${host.port}`]).finished
    expect(stderr).toContain(`Port ${host.port} is already in use`)

    const call = callerOf(host.origin).post('/api/never', []).catch(String)
    await host.waitFor(/Waiting/)
    expect((await host.stop()).stderr).toContain('Gave up waiting for 1 calls')
    expect(await call).toContain('fetch failed')
  })
})

test("Bun.serve without the app's socket handlers says what is missing", async () => {
  const host = await startOn('bun', project, ['no-handlers.js'])
  expect((await open({ url: host.origin })).refusal.body.detail).toContain('websocket: app.websocket()')
})

test("the program for Bun fits Bun's own types", async () => {
  expect(await typeCheck(project, ['bun.js'], { allowJs: true, checkJs: true, types: ['bun-types'] })).toBe('')
})
