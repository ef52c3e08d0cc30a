import { rmSync } from 'node:fs'
import { createServer } from 'node:net'
import { expect, test, vi } from 'vitest'
import { kingpost, launch, run, startServer } from '../support/command.ts'
import { createProject } from '../support/project.ts'
import { callerOf } from '../support/serve.ts'

const eventually = (check) => vi.waitFor(check, { timeout: 20_000, interval: 50 })

const app = `const { A = '-', B = '-', C = '-' } = process.env
  export const read = () => [A, B, C].join(' ')`
const project = createProject({
  'package.json': '{}',
  '.env': '\uFEFFA=dot\r\n# A comment\r\nB="dot"\r\nC=dot\r\n',
  'one.env': 'B=one\nC=one',
  'two.env': 'C=two',
  'src/app.ts': app,
  'src/.env/pyvenv.cfg': '',
  'strict.ts': "if (process.env.C !== 'two') throw new Error('C is not set')\nexport const one = () => 1",
})
const files = ['--env-file', 'one.env', '--env-file=two.env']
const read = async (url) => (await callerOf(url).post('/api/read', [])).body

async function findFreePort() {
  const server = createServer()
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  const { port } = server.address()
  await new Promise((resolve) => server.close(resolve))
  return port
}

test("call loads the project's .env from any folder, under the named files and the real environment", async () => {
  const call = async (words, options) => JSON.parse((await run(project, ['call', ...words], options)).stdout)
  expect(await call(['../src/app.ts', 'read'], { cwd: project.path('src') })).toBe('dot dot dot')
  expect(await call(['src/app.ts', 'read', ...files])).toBe('dot one two')
  expect(await call(['src/app.ts', 'read', ...files], { env: { A: '', C: 'real' } })).toBe(' one real')
})

test.each([['routes'], ['generate'], ['diff', 'strict.ts']])('%s takes --env-file', async (...words) => {
  expect(await run(project, [...words, 'strict.ts', ...files])).toMatchObject({ code: 0, stderr: '' })
})

test('a missing file is named, whether Node or Kingpost finds that out', async () => {
  const words = ['routes', 'src/app.ts', '--env-file', 'missing.env']
  const byNode = await run(project, words)
  expect(byNode.code).not.toBe(0)
  expect(byNode.stderr).toContain('missing.env')

  // Node does not look at the arguments after its own `--`.
  const own = await launch(process.execPath, ['--', kingpost, ...words], { cwd: project.folder }).finished
  expect(own).toMatchObject({ code: 2, stderr: expect.stringMatching(/missing\.env: There is no such file/) })
})

test('start and a built server load only the named files, before the top-level code', async () => {
  project.write({ 'two.env': 'C=two\nPORT=0\nHOST=127.0.0.2' })
  expect((await run(project, ['build', 'src/app.ts', ...files])).code).toBe(0)

  for (const words of [[kingpost, 'start', 'src/app.ts'], ['dist/server.js']]) {
    const server = launch(process.execPath, [...words, ...files], { cwd: project.folder })
    const [, url] = await server.waitFor(/Serving .* at (http:\/\/127\.0\.0\.2:\d+)/)
    expect(await read(url)).toBe('- one two')
    await server.stop()
  }
})

test('dev follows a .env that is created, changed and removed, and its PORT', async () => {
  const own = createProject({ 'app.ts': app, 'more.env': 'C=more\nPORT=0' })
  const server = launch(process.execPath, [kingpost, 'dev', 'app.ts', '--env-file', 'more.env'], { cwd: own.folder })
  const [, url] = await server.waitFor(/Serving .* at (\S+)/)
  const becomes = (text, at = url) => eventually(async () => expect(await read(at)).toBe(text))
  await becomes('- - more')

  own.write({ '.env': 'A=first\nB=first' })
  await becomes('first first more')
  own.write({ '.env': 'A=second' })
  await becomes('second - more')
  rmSync(own.path('.env'))
  await becomes('- - more')

  const port = await findFreePort()
  own.write({ 'more.env': `C=moved\nPORT=${port}` })
  await becomes('- - moved', `http://127.0.0.1:${port}`)
})

test('the secret in .env signs the sessions of dev', async () => {
  const own = createProject({
    'app.ts': "import type { Context } from 'kingpost'\nexport const id = (ctx: Context) => ctx.session.id",
    '.env': `KINGPOST_SECRET=${'s'.repeat(32)}`,
  })
  const dev = callerOf((await startServer(own, ['dev', 'app.ts'])).url)
  const production = callerOf((await startServer(own, ['start', 'app.ts', '--env-file', '.env'])).url)

  const { body, headers } = await dev.post('/api/id', [])
  expect((await production.post('/api/id', [], { cookie: headers.get('set-cookie').split(';')[0] })).body).toBe(body)
})
