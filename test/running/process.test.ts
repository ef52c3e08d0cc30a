import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { connect } from 'node:tls'
import { expect, test } from 'vitest'
import { curl, eventually, multipart, openSocket, watchSpool } from '../files/support.ts'
import { kingpost, launch, run, startServer } from '../support/command.ts'
import { createProject } from '../support/project.ts'
import { callerOf } from '../support/serve.ts'

const project = createProject({
  'empty.pem': '',
  'app.ts': `
    import { once } from 'node:events'
    import { type Context, createApp, provide, query } from 'kingpost'
    const db = provide(() => 1, { dispose: () => console.log('disposed') })
    async function slow(ctx: Context) {
      ctx.get(db)
      const released = once(process, 'SIGUSR2')
      console.log('began')
      await released
      console.log('ended')
      return 'done'
    }
    export default createApp({
      api: { slow, scheme: query((ctx: Context) => ctx.url.protocol), take: (file: File) => file.size },
      limits: { stall: Infinity, shutdown: Number(process.env.SHUTDOWN ?? Infinity) },
    })`,
})
const spool = watchSpool()
const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout key.pem -out cert.pem'
execFileSync('openssl', `${request} -subj /CN=localhost -addext subjectAltName=IP:127.0.0.1`.split(' '), {
  cwd: project.folder,
  stdio: 'ignore',
})

test.each(['start', 'dev'])('%s serves HTTPS, and an unused connection does not hold up its exit', async (command) => {
  const server = await startServer(project, [command, 'app.ts', '--cert', 'cert.pem', '--key', 'key.pem'])
  const unused = connect({ host: '127.0.0.1', port: Number(new URL(server.url).port), ca: project.read('cert.pem') })
  await once(
    unused.on('error', () => {}),
    'secureConnect',
  )

  expect(await curl('--cacert', project.path('cert.pem'), `${server.url}/api/scheme`)).toBe('"https:"')
  expect((await server.stop()).code).toBe(0)
})

test.each([
  ['--cert cert.pem', /needs both/],
  ['--cert nope.pem --key key.pem', /Cannot read nope.pem/],
  ['--cert key.pem --key key.pem --port 0', /cannot be used/],
  ['--cert empty.pem --key key.pem --port 0', /is empty/],
  ['--socket a.sock --port 0', /not both/],
  ['--socket empty.pem', /Cannot listen on empty.pem/],
  ['--socket 0', /Cannot listen on 0/],
  [`--socket ${'a'.repeat(120)}`, /at most \d+ bytes/],
])('start %s says what is wrong', async (flags, message) => {
  const { code, stderr } = await run(project, ['start', 'app.ts', ...flags.split(' ')])
  expect(stderr).toMatch(message)
  expect(code).toBeGreaterThan(0)
})

test('a socket is taken over from a dead server but not a live one, and is removed at the exit', async () => {
  const words = ['start', 'app.ts', '--socket', 'app.sock']
  async function listen() {
    const server = launch(process.execPath, [kingpost, ...words], { cwd: project.folder })
    await server.waitFor(/unix:app.sock/)
    return server
  }

  await (await listen()).stop('SIGKILL')
  const server = await listen()
  expect((await run(project, words)).code).toBe(1)
  expect(await curl('--unix-socket', project.path('app.sock'), 'http://localhost/api/scheme')).toBe('"http:"')
  await server.stop()
  expect(existsSync(project.path('app.sock'))).toBe(false)
})

test.each([
  ['dev', /^GET \/api\/scheme 200 [\d.]+ ms \(scheme\)$/m],
  ['start --log', /^\{"time":"[^"]+","level":"info",.*"path":"\/api\/scheme","status":200,.*\}$/m],
  ['start', /^[^\n]*Serving[^\n]*\n$/],
])('%s logs requests in its own way', async (words, output) => {
  const server = await startServer(project, [...words.split(' '), 'app.ts'])
  await callerOf(server.url).send('/api/scheme')
  expect((await server.stop()).stdout).toMatch(output)
})

test('on SIGTERM new callers are refused, calls finish, and then dependencies are disposed', async () => {
  const server = await startServer(project, ['start', 'app.ts'])
  const { post, send } = callerOf(server.url)
  const replied = post('/api/slow', [])
  await server.waitFor(/began/)

  const stopped = server.stop()
  await eventually(() => expect(send('/api/scheme')).rejects.toThrow())
  server.child.kill('SIGUSR2')
  expect((await replied).body).toBe('done')
  expect(await stopped).toMatchObject({ code: 0, stdout: expect.stringMatching(/ended\ndisposed\n$/) })
})

test('a shutdown that runs out of time still disposes', async () => {
  const server = await startServer(project, ['start', 'app.ts'], { env: { SHUTDOWN: '100' } })
  callerOf(server.url)
    .post('/api/slow', [])
    .catch(() => {})
  await server.waitFor(/began/)
  expect(await server.stop()).toMatchObject({
    stdout: expect.stringMatching(/began\ndisposed/),
    stderr: expect.stringMatching(/Gave up/),
  })
})

test('a second signal exits at once, and leaves no upload on disk', async () => {
  const server = await startServer(project, ['start', 'app.ts'])
  await openSocket(Number(new URL(server.url).port), `${multipart.head('/api/take', 9000)}abc`)
  await spool.filled()
  await callerOf(server.url).send('/api/scheme')

  server.child.kill('SIGINT')
  expect((await server.stop()).code).toBe(1)
  expect(spool.list()).toEqual([])
})
