import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { Agent, request } from 'node:http'
import { connect, createServer } from 'node:net'
import { text } from 'node:stream/consumers'
import { describe, expect, test, vi } from 'vitest'
import { WebSocket } from 'ws'
import { createDevProxy } from '../../dist/tools/cli/dev-proxy.js'
import { kingpost, launch, startServer } from '../support/command.ts'
import { createProject } from '../support/project.ts'
import { callerOf } from '../support/serve.ts'

const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 20 })
const writeWord = (word, more = '') => ({ 'word.ts': `export const word = ${JSON.stringify(word)}\n${more}` })
const files = {
  'tsconfig.json': JSON.stringify({ compilerOptions: { strict: true, lib: ['es2022', 'dom'], types: [] } }),
  'app.ts': `import { once } from 'node:events'
    import { setTimeout as sleep } from 'node:timers/promises'
    import { type Context, createApp } from 'kingpost'
    import { word } from './word.ts'
    export default createApp({
      limits: { body: 1000 },
      hosts: ['shop.test'],
      requestLog: false,
      onStart: () => console.log('<start>'),
      async onStop() {
        await sleep(Number(process.env.STOP_TIME ?? 0))
        console.log('<stop>')
      },
      api: {
        word: () => word,
        take: (file: File) => [word, file.size],
        echo: (text: string) => text,
        pid: () => process.pid,
        client: (ctx: Context) => ({ ip: ctx.ip, host: ctx.url.host, headers: [...ctx.headers.keys()] }),
        crash: () => new Promise<void>(() => setImmediate(() => { throw new Error('Crashed in a timer') })),
        async slow() {
          console.log('<slow>')
          await once(process, 'SIGTERM')
          return word
        },
        async *ticks(ctx: Context) {
          yield word
          await once(ctx.signal, 'abort')
          console.log('<aborted>')
        },
        spin() {
          console.log('<spin>')
          for (;;);
        },
      },
    })`,
  ...writeWord('first'),
}

/** Posts with node:http, which neither retries a request nor hides which connection it used. */
async function post(target, path, { body, ...options } = {}) {
  const sent = request({ ...target, path, method: 'POST', ...options }).end(body)
  const [reply] = await once(sent, 'response')
  return { status: reply.statusCode, body: JSON.parse(await text(reply)), isReused: sent.reusedSocket }
}

function listProcesses() {
  const lines = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,stat='], { encoding: 'utf8' }).trim().split('\n')
  return lines.map((line) => line.trim().split(/\s+/)).filter(([, , state]) => !state.startsWith('Z'))
}

async function expectNoStrays(server, stop) {
  const children = listProcesses().flatMap(([pid, parent]) => (Number(parent) === server.child.pid ? [pid] : []))
  expect(children.length).toBeGreaterThan(0)
  await stop()
  await eventually(() => expect(listProcesses().filter(([pid]) => children.includes(pid))).toEqual([]))
}

describe('around a restart', async () => {
  const project = createProject(files)
  const server = await startServer(project, ['dev', 'app.ts'])
  const target = { host: '127.0.0.1', port: new URL(server.url).port }
  const caller = callerOf(server.url)
  const json = { 'content-type': 'application/json' }

  test('every kind of request that is sent after a save gets the new code', async () => {
    const agent = new Agent({ keepAlive: true })
    expect((await post(target, '/api/word', { agent })).body).toBe('first')
    const slow = caller.post('/api/slow', [])
    await server.waitFor(/<slow>/)

    project.write(writeWord('second'))
    const kept = post(target, '/api/word', { agent })
    const fresh = post(target, '/api/word', { agent: false })
    const form = new FormData()
    form.set('file', new File([new Uint8Array(3_000_000)], 'zeros'))
    const upload = fetch(`${server.url}/api/take`, { method: 'POST', body: form })
    const socket = new WebSocket(`${server.url.replace('http', 'ws')}/rpc`)
    await once(socket, 'open')
    socket.send(JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'word' }))

    expect(JSON.parse((await once(socket, 'message'))[0]).result).toBe('second')
    expect(await kept).toEqual({ status: 200, body: 'second', isReused: true })
    expect((await fresh).body).toBe('second')
    expect(await (await upload).json()).toEqual(['second', 3_000_000])
    expect((await slow).body).toBe('first')
    socket.close()
    agent.destroy()
  })

  test('under steady traffic and quick saves, no request fails or gets older code', async () => {
    let saved = 0
    let isDone = false
    project.write(writeWord('0'))

    async function keepCalling(agent) {
      while (!isDone) {
        const oldest = saved
        expect(Number((await post(target, '/api/word', { agent })).body)).toBeGreaterThanOrEqual(oldest)
      }
    }

    async function keepSaving() {
      for (const saves of [3, 1]) {
        for (let count = 0; count < saves; count++) {
          project.write(writeWord(String(++saved)))
          await new Promise((resolve) => setTimeout(resolve, 60))
        }
        expect((await caller.post('/api/word', [])).body).toBe(String(saved))
      }
      isDone = true
    }
    await Promise.all([keepCalling(false), keepCalling(new Agent({ keepAlive: true })), keepSaving()])
  })

  test('a body edit that changes an inferred type changes the contract', async () => {
    project.write(writeWord({ text: 'third' }))
    expect((await caller.post('/api/word', [])).body).toEqual({ text: 'third' })
  })

  test('the app sees the real client, checks its host, and can refuse its body', async () => {
    const headers = { host: 'shop.test', 'kingpost-dev-client': 'guess 203.0.113.9 true' }
    const { body } = await post(target, '/api/client', { localAddress: '127.0.0.2', headers, agent: false })
    expect(body).toEqual({ ip: '127.0.0.2', host: 'shop.test', headers: ['connection', 'content-length', 'host'] })

    expect((await post(target, '/api/word', { headers: { host: 'other.test' } })).status).toBe(403)
    expect((await post(target, '/api/word', { headers: { connection: 'upgrade', upgrade: 'h2c' } })).status).toBe(200)
    const large = JSON.stringify(['x'.repeat(5_000_000)])
    expect((await post(target, '/api/echo', { headers: json, body: large, agent: false })).status).toBe(413)

    const [error] = await once(new WebSocket(`${server.url.replace('http', 'ws')}/nothing`), 'error')
    expect(error.message).toContain('404')
  })

  test.each([
    ['HTTP/1.0 with no host', 'HTTP/1.0', 200],
    ['a trailer that cannot follow', 'HTTP/1.1\r\nhost: localhost\r\nconnection: close\r\ntrailer: sum', 200],
    ['a malformed header', 'HTTP/1.1\r\nno colon', 400],
  ])('%s is answered as under start', async (_, rest, status) => {
    const socket = connect(target)
    socket.write(`POST /api/word ${rest}\r\n\r\n`)
    expect(await text(socket)).toContain(`HTTP/1.1 ${status} `)
  })

  test('a stream is not buffered, and the app learns that its client has left', async () => {
    const sent = request({ ...target, path: '/api/ticks', method: 'POST', headers: { accept: 'text/event-stream' } })
    const [reply] = await once(sent.end(), 'response')
    for await (const chunk of reply) if (String(chunk).includes('third')) break
    await server.waitFor(/<aborted>/)
  })

  test('waiting requests get the error of a broken save, and later ones the last working version', async () => {
    project.write({ 'word.ts': 'export const word = = 1' })
    const [waited, foreign, page] = await Promise.all([
      caller.post('/api/word', []),
      post(target, '/api/word', { headers: { host: 'other.test' } }),
      fetch(server.url, { headers: { accept: 'text/html' } }),
    ])

    expect(waited).toMatchObject({
      status: 503,
      body: { code: 'UNAVAILABLE', detail: expect.stringContaining('word.ts:1') },
    })
    expect([foreign.status, foreign.body.detail]).toEqual([403, expect.not.stringContaining('word.ts')])
    expect([page.status, await page.text()]).toEqual([503, expect.stringContaining('word.ts:1')])
    expect((await caller.post('/api/word', [])).body).toEqual({ text: 'third' })
  })

  test('requests get the error of an app that throws as it loads, or that crashes later', async () => {
    project.write(writeWord('fourth', "throw new Error('At the top')"))
    const [error] = await once(new WebSocket(`${server.url.replace('http', 'ws')}/rpc`), 'error')
    expect(error.message).toContain('503')
    expect((await caller.post('/api/word', [])).body.detail).toContain('At the top')

    project.write(writeWord('fifth'))
    expect((await caller.post('/api/crash', [])).status).toBe(503)
    await server.waitFor(/Crashed in a timer[\s\S]*The app stopped/)
    expect((await caller.post('/api/word', [])).body.detail).toContain('Crashed in a timer')
  })

  test('a slow onStop ends before the next onStart, and .env counts as a save', async () => {
    project.write({ '.env': 'STOP_TIME=2200' })
    expect((await caller.post('/api/word', [])).body).toBe('fifth')

    const start = server.stdout.length
    project.write({ '.env': '' })
    await caller.post('/api/word', [])
    await eventually(() => expect(server.stdout.slice(start).match(/<\w+>/g)).toEqual(['<stop>', '<start>']))
  })

  test('an endless loop holds up neither a restart nor the end of a killed watcher', async () => {
    const stuck = caller.post('/api/spin', [])
    await server.waitFor(/<spin>/)
    project.write(writeWord('sixth'))
    expect((await caller.post('/api/word', [])).body).toBe('sixth')
    expect((await stuck).status).toBe(503)

    caller.post('/api/spin', []).catch(() => {})
    await server.waitFor(/<spin>[\s\S]*<spin>/)
    await expectNoStrays(server, () => server.child.kill('SIGKILL'))
  })
}, 90_000)

test('a Unix socket holds requests from the first start, and Ctrl-C runs onStop and leaves nothing', async () => {
  const project = createProject({
    ...files,
    // The app starts only after the test has sent its request.
    ...writeWord(
      'first',
      "import { existsSync } from 'node:fs'\nwhile (!existsSync('sent')) await new Promise((go) => setTimeout(go, 20))",
    ),
  })
  const target = { socketPath: project.path('app.sock') }
  const words = [kingpost, 'dev', 'app.ts', '--socket', 'app.sock']
  const server = launch(process.execPath, words, { cwd: project.folder, env: { STOP_TIME: '100' } })
  await eventually(() => expect(existsSync(target.socketPath)).toBe(true))

  const first = post(target, '/api/client')
  project.write({ sent: '' })
  expect((await first).body.ip).toBe('unix')
  project.write(writeWord('second'))
  expect((await post(target, '/api/word')).body).toBe('second')

  // A terminal signals every process of the command.
  const { body: pid } = await post(target, '/api/pid')
  await expectNoStrays(server, async () => {
    process.kill(pid, 'SIGINT')
    const { code, stdout } = await server.stop('SIGINT')
    expect([code, stdout.match(/<\w+>/g).join('')]).toEqual([0, '<start><stop><start><stop>'])
  })
  expect(existsSync(target.socketPath)).toBe(false)
})

test('a package runs once in each version, in its place, and never as an old copy', async () => {
  const writeApp = (word) =>
    `import './env.ts'\nimport { seen } from 'probe'\nexport const read = () => ['${word}', seen]`
  const project = createProject(
    {
      'tsconfig.json': files['tsconfig.json'],
      'app.ts': writeApp('first'),
      'env.ts': "process.env.WORD = 'set'\nexport {}",
      'node_modules/probe/package.json': '{ "name": "probe", "type": "module" }',
      'node_modules/probe/index.d.ts': 'export const seen: string',
      'node_modules/probe/index.js': "export * from './inner.js'",
      'node_modules/probe/inner.js': "console.log('<ran>')\nexport const seen = process.env.WORD",
      // This hook shows when a process reads the package.
      'hooks.mjs': `import { writeSync } from 'node:fs'
        export async function load(url, context, next) {
          const loaded = await next(url, context)
          if (url.endsWith('/inner.js')) writeSync(1, '<read>')
          return loaded
        }`,
      'register.mjs':
        "import { register } from 'node:module'\nif (process.send) register('./hooks.mjs', import.meta.url)",
    },
    { packages: false },
  )
  const server = await startServer(project, ['dev', 'app.ts'], { env: { NODE_OPTIONS: '--import ./register.mjs' } })
  const read = async () => (await callerOf(server.url).post('/api/read', [])).body
  const expectMarks = (marks) => eventually(() => expect(server.stdout.match(/<\w+>/g).join('')).toBe(marks))

  await expectMarks('<read><ran><read>')
  project.write({ 'app.ts': writeApp('second') })
  expect(await read()).toEqual(['second', 'set'])
  await expectMarks('<read><ran><read><ran><read>')

  project.write({ 'node_modules/probe/inner.js': "export const seen = 'patched'", 'app.ts': writeApp('third') })
  expect(await read()).toEqual(['third', 'patched'])
})

test("the port that the app's own code puts in PORT is used", async () => {
  const probe = createServer()
  await once(probe.listen(0, '127.0.0.1'), 'listening')
  const { port } = probe.address()
  await once(probe.close(), 'close')

  const project = createProject({ ...files, ...writeWord('first', `process.env.PORT = '${port}'`) })
  const server = launch(process.execPath, [kingpost, 'dev', 'app.ts'], { cwd: project.folder, env: { PORT: '0' } })
  const [, url] = await server.waitFor(/Serving .* at (\S+)/)
  expect([url, (await callerOf(url).post('/api/word', [])).body]).toEqual([`http://127.0.0.1:${port}`, 'first'])
})

test('a wait ends with an error if no version ever starts', async () => {
  const proxy = createDevProxy(() => 0, 10)
  const { port } = await proxy.listen({ port: 0 })

  const { status, body } = await post({ host: '127.0.0.1', port }, '/api/word')
  expect([status, body.detail]).toEqual([503, expect.stringContaining('has not started after 0.01 seconds')])
  await proxy.close(Promise.resolve())
  await expect(once(connect(port, '127.0.0.1'), 'connect')).rejects.toThrow('ECONNREFUSED')
})
