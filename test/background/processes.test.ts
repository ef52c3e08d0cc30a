import { text } from 'node:stream/consumers'
import { describe, expect, test } from 'vitest'
import { clients, connectStdio } from '../mcp/support.ts'
import { launch, run, startServer } from '../support/command.ts'
import { createProject } from '../support/project.ts'
import { startRedis } from '../support/redis.ts'

const source = `import { setTimeout as pause } from 'node:timers/promises'
  import { type Context, createApp, provide } from 'kingpost'

  const note = (text: string) => console.error(\`<\${text}>\`)
  const db = provide(() => note('open'), { dispose: () => note('dispose') })
  let signalled: Promise<unknown> = Promise.resolve()

  async function waitForSignal() {
    setInterval(() => {}, 1000)
    await new Promise((resolve) => {
      if (process.env.SLOW !== 'forever') process.once('SIGTERM', resolve)
      note('waiting')
    })
    await pause(20)
  }

  function write(ctx: Context) {
    if (!process.argv.includes('call')) signalled = new Promise((resolve) => process.once('SIGTERM', resolve))
    ctx.waitUntil(signalled.then(() => pause(20)).then(() => note('work')))
  }

  export default createApp({
    api: { write, stray: () => void Promise.reject(new Error('stray')) },
    hooks: {
      after: () => signalled.then(() => pause(60)).then(() => note('audit')),
      error({ source }) {
        note(source)
        if (source === 'process') Promise.reject(new Error('from the hook'))
      },
    },
    onStart(app) {
      app.get(db)
      if (process.env.BAD) throw new Error('The database URL is bad.')
      if (process.env.SLOW) return waitForSignal()
    },
    limits: process.env.SLOW === 'forever' ? { shutdown: 50 } : {},
    onStop() {
      note('onStop')
      if (process.env.STUCK) throw new Error('stuck')
    },
  })`
const project = createProject({ 'app.ts': source })
const listNotes = ({ stderr }) => [...stderr.matchAll(/^<(\w+)>$/gm)].map(([, text]) => text).join(' ')
const wholeLife = 'open work audit onStop dispose'
const built = await run(project, ['build', 'app.ts', '--out', 'dist'])

async function startBuilt() {
  const running = launch(process.execPath, ['dist/server.js', '--port', '0'], { cwd: project.folder })
  return Object.assign(running, { url: (await running.waitFor(/at (http:[\w./:]+)/))[1] })
}

test.each([
  ['start', () => startServer(project, ['start', 'app.ts'])],
  ['a built server', startBuilt],
])('%s finishes background work and async hooks on SIGTERM', async (_, start) => {
  const server = await start()
  await fetch(`${server.url}/api/write`, { method: 'POST' })
  expect([(await server.stop()).code, listNotes(server)]).toEqual([0, wholeLife])
})

test('call prints its result, and then finishes the same way', async () => {
  const called = await run(project, ['call', 'app.ts', 'write'])
  expect([called.code, called.stdout, listNotes(called)]).toEqual([0, 'null\n', wholeLife])
})

test('dev stops one version before it starts the next', async () => {
  const own = createProject({ 'app.ts': source })
  const server = await startServer(own, ['dev', 'app.ts'])
  own.write({ 'app.ts': `${source}\n// changed` })
  await server.waitFor(/Serving.*Serving/s)
  expect(listNotes(await server.stop())).toBe('open onStop dispose open onStop dispose')
})

test('each worker starts and stops, and the first process does not', async () => {
  const env = { REDIS_URL: (await startRedis()).url }
  const server = await startServer(project, ['start', 'app.ts', '--workers', '2'], { env })
  await server.waitFor(/Serving.*Serving/s)
  expect(
    listNotes(await server.stop())
      .split(' ')
      .sort()
      .join(' '),
  ).toBe('dispose dispose onStop onStop open open')
})

test('commands that only read the app do not start it', async () => {
  const results = [built]
  for (const words of ['generate app.ts', 'routes app.ts', 'diff app.ts app.ts'])
    results.push(await run(project, words.split(' ')))
  expect(results.map((result) => [result.code, listNotes(result)])).toEqual(Array(4).fill([0, '']))
})

describe('the exit code is 1', () => {
  test.each(['start app.ts --port 0', 'dev app.ts --port 0', 'call app.ts write'])(
    'if onStart fails under %s',
    async (words) => {
      const result = await run(project, words.split(' '), { env: { BAD: 'yes' } })
      expect([result.code, listNotes(result), result.stdout]).toEqual([1, 'open start dispose', ''])
      expect(result.stderr).toMatch(/onStart failed: Error: The database URL is bad/)
    },
  )

  test.each(['start', 'dev'])('if %s cannot listen, and onStop still runs', async (command) => {
    const result = await run(project, [command, 'app.ts', '--socket', 'app.ts'])
    expect([result.code, listNotes(result)]).toEqual([1, 'open onStop dispose'])
  })

  test('if onStop fails', async () => {
    const server = await startServer(project, ['start', 'app.ts'], { env: { STUCK: 'yes' } })
    expect([(await server.stop()).code, listNotes(server)]).toEqual([1, 'open onStop stop dispose'])
  })
})

test('a promise that nothing awaited reaches the hook, unless the hook itself left it', async () => {
  const server = await startServer(project, ['start', 'app.ts'])
  await fetch(`${server.url}/api/stray`, { method: 'POST' })
  await server.waitFor(/from the hook/)
  expect(listNotes(await server.stop())).toBe('open process audit onStop dispose')
})

test.each([
  ['briefly', 0, 'open waiting onStop dispose'],
  ['forever', 1, 'open waiting dispose'],
])('SIGTERM while onStart waits %s disposes of the dependencies', async (SLOW, code, notes) => {
  const options = { cwd: project.folder, env: { ...process.env, SLOW } }
  const server = launch(process.execPath, ['dist/server.js', '--port', '0'], options)
  await server.waitFor(/<waiting>/)

  const result = await server.stop()
  expect([result.code, listNotes(result), result.stdout]).toEqual([code, notes, ''])
})

test('under kingpost mcp, a promise that nothing awaited reaches the hook', async () => {
  const { client, call } = await connectStdio(clients[0], ['app.ts'], { cwd: project.folder, stderr: 'pipe' })
  const stderr = text(client.transport.stderr)
  await call('stray')
  await client.close()
  expect(listNotes({ stderr: await stderr })).toContain('process')
})
