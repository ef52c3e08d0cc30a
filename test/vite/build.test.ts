import { existsSync, renameSync } from 'node:fs'
import { kingpost } from 'kingpost/vite'
import { expect, test } from 'vitest'
import { launch, run, typeCheck } from '../support/command.ts'
import { createProject } from '../support/project.ts'
import { createViteProject, runVite } from './support.ts'

const project = createViteProject({
  'vite.config.js': `import { kingpost } from 'kingpost/vite'
    export default {
      ssr: { noExternal: process.argv.includes('--ssr') || undefined },
      plugins: [kingpost({ entry: 'app.ts', server: 'app.gen.ts', client: 'client.ts' })],
    }`,
  'index.html': '<title>Shop</title><script type="module" src="/main.ts"></script>',
  'main.ts': "import { createClient } from './client.ts'\ncreateClient().price('tea')",
  'prices.ts': 'export const findPrice = (item: string): number => item.length',
  'app.ts': `import { createApp, query } from 'kingpost'
    import { findPrice } from './prices.ts'
    export default createApp({ api: { price: query((item: string) => findPrice(item)) }, static: { '/': 'dist' } })`,
  'server.ts': "import { app } from './app.gen.ts'\nconsole.log((await app.listen({ port: 0 })).url)",
  'app.test.ts': `import { expect, test, vi } from 'vitest'
    import { app } from './app.gen.ts'
    vi.mock('./prices.ts', () => ({ findPrice: () => 99 }))
    test('is mocked and validated', async () => {
      expect(await app.call('price', ['tea'])).toBe(99)
      await expect(app.call('price', [1])).rejects.toMatchObject({ code: 'INVALID_INPUT' })
    })`,
})

const runVitest = () =>
  launch(process.execPath, [project.path('node_modules/vitest/vitest.mjs'), 'run'], { cwd: project.folder }).finished

test('Vitest gets a fresh module, in which vi.mock works', async () => {
  const { code, stdout, stderr } = await runVitest()
  expect(code, stdout + stderr).toBe(0)
})

test('the page and then the server are built, and the server runs with no source', async () => {
  const page = await runVite(project, ['build']).finished
  expect([page.code, page.stderr]).toEqual([0, expect.stringContaining("static['/'] is the folder that this build")])

  const server = await runVite(project, ['build', '--ssr', 'server.ts', '--outDir', 'build']).finished
  expect(server.code, server.stderr).toBe(0)
  const flags = ['--server', 'app.gen.ts', '--client', 'client.ts', '--client-map', '--check']
  expect(await run(project, ['generate', 'app.ts', ...flags])).toMatchObject({ code: 0 })

  const deployed = createProject({ 'package.json': '{ "type": "module" }' }, { packages: false })
  renameSync(project.path('build'), deployed.path('build'))
  const [url] = await launch(process.execPath, ['build/server.js'], { cwd: deployed.folder }).waitFor(/http:\S+/)
  expect(await (await fetch(`${url}/api/price?item=tea`)).json()).toBe(3)
  expect(await (await fetch(url)).text()).toContain('<title>Shop</title>')
  expect((await fetch(`${url}/_kingpost/contract.json`)).status).toBe(404)
})

test('an error fails the build and the tests, although the outputs exist', async () => {
  project.write({ 'prices.ts': 'export const findPrice = (item: string) => Symbol(item)' })
  const failure = { code: 1, stderr: expect.stringContaining('price cannot be served') }

  expect(existsSync(project.path('client.ts'))).toBe(true)
  expect(await runVite(project, ['build']).finished).toMatchObject(failure)
  expect(await runVitest()).toMatchObject(failure)
})

test.each([
  [undefined, 'needs the path of a file in the option entry'],
  [{ entry: 'app.ts', clients: 'client.ts' }, 'has no option clients'],
  [{ entry: 'app.ts', client: true }, 'needs the path of a file in the option client'],
  [{ entry: 'app.ts', clientMap: 'no' }, 'needs true or false in the option clientMap'],
  [{ entry: 'app.ts', server: 'app.json' }, 'takes a .ts or .js file, not app.json'],
  [{ entry: 'app.ts', tanstack: 'queries.ts' }, 'needs the option client'],
])('the options %j are refused', (options, message) => {
  expect(() => kingpost(options)).toThrow(message)
})

test("the plugin fits Vite's types, and its own types do not import Vite", async () => {
  project.write({
    'typed.ts': `import { kingpost } from 'kingpost/vite'
      import { defineConfig } from 'vite'
      export default defineConfig({ plugins: [kingpost({ entry: 'app.ts' })] })`,
    'alone.ts': "export * as vite from 'kingpost/vite'\nexport * as next from 'kingpost/next'",
  })
  expect(await typeCheck(project, ['typed.ts'])).toBe('')
  expect(await typeCheck(project, ['alone.ts'], { listFiles: true })).not.toMatch(
    /node_modules\/(vite|next)\/|error TS/,
  )
})
