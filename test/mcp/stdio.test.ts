import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { createInterface } from 'node:readline'
import { pathToFileURL } from 'node:url'
import { expect, test, vi } from 'vitest'
import { kingpost, run } from '../support/command.ts'
import { atEnd, createProject } from '../support/project.ts'
import { clients, connectStdio } from './support.ts'

const project = createProject({
  'tools.ts': `
    import { execFileSync } from 'node:child_process'
    import { writeSync } from 'node:fs'
    console.log('while loading')

    export function chatter() {
      console.log('from console')
      process.stdout.write('from stdout')
      writeSync(1, 'from the descriptor')
      execFileSync(process.execPath, ['-p', '"from a child"'], { stdio: 'inherit' })
      process.send?.('ready')
      return 'é'
    }
    export const upload = (file: File) => file.name`,

  'app.ts': `
    import { once } from 'node:events'
    import { writeFileSync } from 'node:fs'
    import { type Context, createApp, query } from 'kingpost'
    setInterval(() => {}, 1000)

    async function hang(ctx: Context) {
      console.log('hanging')
      await once(ctx.signal, 'abort')
      console.log('aborted')
    }
    export default createApp({
      api: { hang, echo: (text: string) => text, mine: query(() => process.env.GREETING ?? '', { auth: true }) },
      pages: { '/': () => 'Home' },
      actions: { save() {} },
      routes: { 'POST /hook': () => new Response() },
      authenticate: (ctx) => (ctx.header('authorization') === 'Bearer ann' ? { id: 'ann' } : undefined),
      limits: { body: 100 },
      onStop() {
        console.log('stopped')
        writeFileSync('stopped.txt', '')
      },
    })`,

  'clash.ts': 'export const a = { b: () => 1 }\nexport const a_b = () => 2',

  'hide.mjs': `import { register } from 'node:module'
    register('./hooks.mjs', import.meta.url)`,
  'hooks.mjs': `export function resolve(name, context, next) {
      if (new RegExp(process.env.HIDDEN).test(name)) throw new Error('Cannot find ' + name)
      return next(name, context)
    }`,
})

const hide = (pattern) => ({ HIDDEN: pattern, NODE_OPTIONS: `--import ${pathToFileURL(project.path('hide.mjs'))}` })
const toLine = (id, method, params) => `${JSON.stringify({ jsonrpc: '2.0', id, method, params })}\n`
const clientInfo = { name: 'test', version: '1' }
const initialize = toLine(0, 'initialize', { protocolVersion: '2025-11-25', capabilities: {}, clientInfo })

/** Sends the requests, closes the input at once, and gives the responses by id. */
async function talk(words, requests, env) {
  const input = initialize + requests.map(([method, params], index) => toLine(index + 1, method, params)).join('')
  const { code, stdout, stderr } = await run(project, ['mcp', ...words], { input, env })
  expect(code, stderr).toBe(0)

  const responses = stdout
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line))
  return { stderr, responses: responses.sort((one, other) => one.id - other.id).slice(1) }
}

test('only the protocol reaches standard output, and a warm start loads no compiler', async () => {
  for (const env of [{}, hide('^(typescript|esbuild)')]) {
    const { responses, stderr } = await talk(['tools.ts'], [['tools/list'], ['tools/call', { name: 'chatter' }]], env)

    expect(responses).toMatchObject([
      { result: { tools: [{ name: 'chatter' }] } },
      { result: { structuredContent: { result: 'é' } } },
    ])
    expect(stderr).toMatch(/while loading.*upload takes a file.*from console.*from stdout.*descriptor.*from a child/s)
  }
})

test('an app without the plugin serves its functions with their guards, and no page, action or raw route', async () => {
  const calls = [{ name: 'mine' }, { name: 'echo', arguments: { text: 'a'.repeat(100) } }]
  const { responses } = await talk(['app.ts'], [['tools/list'], ...calls.map((params) => ['tools/call', params])])

  expect(responses[0].result.tools.map(({ name }) => name)).toEqual(['hang', 'echo'])
  expect(responses.slice(1).map(({ result }) => JSON.parse(result.content[0].text).code)).toEqual([
    'UNAUTHORIZED',
    'TOO_LARGE',
  ])
  await expect(
    connectStdio(clients[0], [project.path('app.ts'), '--header', 'Authorization: Bearer eve'], {
      cwd: project.folder,
    }),
  ).rejects.toThrow('credential is not valid')
})

test('--header signs the caller in, and --env-file reaches the app', async () => {
  project.write({ 'local.env': 'GREETING=Hello' })
  const words = ['app.ts', '--header', 'Authorization: Bearer ann', '--env-file', 'local.env']
  const { responses } = await talk(words, [['tools/call', { name: 'mine' }]])
  expect(responses[0].result.structuredContent).toEqual({ result: 'Hello' })
})

test.each(['its input ends', 'SIGTERM', 'SIGKILL'])('cancels its calls and stops the app on %s', async (cause) => {
  const cwd = createProject({}, { packages: false })
  const child = spawn(process.execPath, [kingpost, 'mcp', project.path('app.ts')], { cwd: cwd.folder })
  const lines = []
  atEnd(() => child.kill())
  createInterface(child.stderr).on('line', (line) => lines.push(line))
  child.stdout.resume()

  child.stdin.write(initialize + toLine(1, 'tools/call', { name: 'hang' }))
  await vi.waitFor(() => expect(lines).toContain('hanging'), 30_000)
  if (cause.startsWith('SIG')) child.kill(cause)
  else child.stdin.end()

  const [code] = await once(child, 'close')
  expect([code, lines]).toEqual([cause === 'SIGKILL' ? null : 0, ['hanging', 'aborted', 'stopped']])
  expect(existsSync(cwd.path('stopped.txt'))).toBe(true)
})

test.each([
  ['tools.ts', hide('^@modelcontextprotocol'), /^[^\n]*Run: npm install @modelcontextprotocol\/server\n$/],
  ['clash.ts', {}, /^a\.b and a_b both have[^\n]*\n$/],
  ['missing.ts', {}, /^There is no file missing\.ts\.\n$/],
])('a wrong start gets one line (%s)', async (entry, env, message) => {
  expect(await run(project, ['mcp', entry], { env })).toEqual({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(message),
  })
})
