import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { createServer } from 'node:net'
import { describe, expect, test } from 'vitest'
import { kingpost, launch, run, startServer } from '../support/command.ts'
import { atEnd, createProject } from '../support/project.ts'
import { callerOf } from '../support/serve.ts'

const project = createProject({
  'app.ts': `
    import { fail, query, type Context } from 'kingpost'
    setInterval(() => {}, 1000)

    /** Adds numbers. Any amount of them. */
    export const sum = query((...numbers: number[]) => numbers.reduce((a, b) => a + b, 0))
    export const add = (input: { title: string; due?: Date }) => input
    export const same = (text: string) => text
    export const who = (ctx: Context) => ctx.header('x-user') ?? fail('NOBODY', { data: { tried: 'x-user' } })
    export function crash(): string { Promise.reject(new Error('stray')); throw new Error('secret') }
  `,
})

describe('call', () => {
  test.each([
    [['sum', '78', '-45.5'], 32.5],
    [['sum', '--json', '[1,2]'], 3],
    [['add', 'title=a=b', 'due=2026-12-25'], { title: 'a=b', due: '2026-12-25T00:00:00.000Z' }],
    [['add', '{"title":"Milk"}'], { title: 'Milk' }],
    [['same', '>=1.2.0'], '>=1.2.0'],
    [['same', '007'], '007'],
    [['same', '--', '--help'], '--help'],
    [['who', '--header', 'X-User: ada'], 'ada'],
  ])('%j prints its result', async (words, result) => {
    const { code, stdout } = await run(project, ['call', 'app.ts', ...words])
    expect([code, JSON.parse(stdout)]).toEqual([0, result])
  })

  test('reads JSON from standard input', async () => {
    expect((await run(project, ['call', 'app.ts', 'sum', '--json', '-'], { input: '\ufeff[1,2]\r\n' })).stdout).toBe(
      '3\n',
    )
  })

  test.each([
    [['sum', 'x'], 'INVALID_INPUT: Invalid input: numbers[0] must be a number'],
    [['add', 'Milk'], 'no field for "Milk"'],
    [['who'], 'NOBODY: Nobody.\n  {"tried":"x-user"}'],
    [['nothing'], 'There is no function named nothing'],
    [['crash'], 'app.ts:10'],
  ])('%j fails with its cause', async (words, cause) => {
    expect(await run(project, ['call', 'app.ts', ...words])).toEqual({
      code: 1,
      stdout: '',
      stderr: expect.stringContaining(cause),
    })
  })
})

test('routes prints a table', async () => {
  const { stdout } = await run(project, ['routes', 'app.ts'])
  expect(stdout).toMatch(/^FUNCTION +KIND +METHOD +PATH +DESCRIPTION\n/)
  expect(stdout).toMatch(/^sum\(\.\.\.numbers\) +query +GET +\/api\/sum +Adds numbers\.$/m)
})

test('routes says who may call each function, once any has a guard', async () => {
  const guarded = createProject({
    'app.ts': `
      import { type Context, createApp, group, mutation, type User } from 'kingpost'
      export default createApp({
        authenticate: () => undefined,
        api: {
          open: () => 1,
          me: (ctx: Context<User>) => ctx.user.id,
          own: mutation(() => 1, { auth: true, authorize: () => true }),
          staff: group({ pay: mutation(() => 1, { roles: ['billing'] }) }, { roles: ['admin', 'owner'] }),
        },
      })`,
  })
  const { stdout, stderr } = await run(guarded, ['routes', 'app.ts'])

  expect(stdout, stderr).toMatch(/PATH +ACCESS +DESCRIPTION\n/)
  expect(stdout).toMatch(/\/api\/open +public$/m)
  expect(stdout).toMatch(/\/api\/me +signed in$/m)
  expect(stdout).toMatch(/\/api\/own +signed in, authorize$/m)
  expect(stdout).toMatch(/\/api\/staff\/pay +role admin or owner, role billing$/m)
})

describe('generate', () => {
  test('--check fails on a missing or stale client, and writes nothing', async () => {
    const own = createProject({ 'math.ts': 'export const one = () => 1' })
    const generate = (...more) =>
      run(own, ['generate', 'math.ts', '--client', 'out/client.ts', '--types', 'api.d.ts', ...more])

    expect([(await generate('--check')).code, existsSync(own.path('out'))]).toEqual([1, false])
    expect((await generate()).stdout).toBe('Wrote out/client.ts\nWrote api.d.ts\n')
    own.write({ 'out/client.ts': own.read('out/client.ts').replaceAll('\n', '\r\n') })
    expect((await generate('--check')).code).toBe(0)

    own.write({ 'math.ts': "export const one = () => '1'" })
    expect(await generate('--check')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('out/client.ts is stale'),
    })
    expect(own.read('api.d.ts')).toContain('one(): Promise<number>')
  })

  test('never overwrites a file that it did not write', async () => {
    const before = project.read('app.ts')
    const writeClient = async (file) => (await run(project, ['generate', 'app.ts', '--client', file])).stderr
    project.write({ 'mine.ts': 'export {}' })

    expect(await writeClient('app.ts')).toContain('is the entry')
    expect(await writeClient('mine.ts')).toContain('was not written by Kingpost')
    expect([project.read('app.ts'), project.read('mine.ts')]).toEqual([before, 'export {}'])
  })
})

describe('start', () => {
  test('serves on loopback, outlives errors, hides them, and ends cleanly on SIGTERM', async () => {
    const server = await startServer(project, ['start', 'app.ts'])
    const { post } = callerOf(server.url)

    expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:/)
    expect((await post('/api/crash', [])).text).not.toContain('secret')
    await server.waitFor(/stray/)
    expect((await post('/api/sum', [1, 2])).body).toBe(3)
    expect(await server.stop()).toMatchObject({ code: 0, stderr: expect.stringContaining('secret') })
  })

  test('takes PORT and --host', async () => {
    const server = launch(process.execPath, [kingpost, 'start', 'app.ts', '--host', '127.0.0.2'], {
      cwd: project.folder,
      env: { PORT: '0' },
    })
    const [url, port] = await server.waitFor(/http:\/\/127\.0\.0\.2:(\d+)/)

    expect(port).not.toBe('3000')
    expect((await callerOf(url).send('/api/sum/1')).body).toBe(1)
  })
})

test.each(['dev', 'start'])('%s says in one line that the port is taken', async (command) => {
  const other = createServer().listen(0, '127.0.0.1')
  await once(other, 'listening')
  atEnd(() => other.close())
  const { port } = other.address()

  const { code, stderr } = await run(project, [command, 'app.ts', '--port', String(port)])
  expect([code, stderr]).toEqual([1, expect.stringMatching(new RegExp(`^Port ${port} is already in use.*\n$`))])
})

test.each([
  [['dev', 'nope.ts'], 1, 'There is no file nope.ts.'],
  [['start', 'nope.ts'], 1, 'There is no file nope.ts.'],
  [['routes', '.'], 1, '. is a folder.'],
  [['start', 'app.ts', '--port', 'http'], 1, '--port must be a number'],
  [['start'], 2, 'Name the entry file'],
  [['start', 'app.ts', '--prot', '1'], 2, 'There is no flag --prot.'],
  [['start', 'app.ts', '--port'], 2, '--port needs a value.'],
  [['generate', 'app.ts', '--check'], 2, '--check needs a file'],
  [['serve'], 2, 'There is no command serve.'],
])('%j gets one clear line', async (words, code, message) => {
  const finished = await run(project, words)
  expect(finished).toMatchObject({ code, stderr: expect.stringContaining(message) })
  expect(finished.stderr.trimEnd()).not.toContain('\n')
})

test('asking for help on the help gives the list of commands', async () => {
  expect(await run(project, ['help', '--help'])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('Usage: kingpost COMMAND'),
  })
})
