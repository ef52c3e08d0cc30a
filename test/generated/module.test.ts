import { once } from 'node:events'
import { cpSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { loadApp } from 'kingpost/node'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { WebSocket } from 'ws'
import { linkPackages } from '../mounting/support.ts'
import { launchWatchedBrowser, styleOf, visitorOf } from '../pages/support.ts'
import { launch, run, typeCheck } from '../support/command.ts'
import { root } from '../support/project.ts'
import { startRedis } from '../support/redis.ts'
import { callerOf } from '../support/serve.ts'
import { bundle, createInstalledProject, generate } from './support.ts'

afterEach(() => {
  vi.unstubAllEnvs()
  vi.restoreAllMocks()
})

describe('an app with pages, bundled and run with no source beside it', async () => {
  const files = {
    'package.json': '{ "name": "shop", "version": "2.1.0", "type": "module" }',
    'src/app.tsx': `import { join } from 'node:path'
      import { createApp, definePlugin, embedFolder, mutation, query, topic, type Context } from 'kingpost'
      import { call, Form, live } from 'kingpost/html'
      import { metrics, sortable } from 'kingpost/plugins'
      import { Icon } from 'kingpost/ui'
      import { app } from '../app.gen.ts'
      import './cart.browser.ts'
      import type Order from './order.ts'

      const texts = embedFolder(new URL('./texts', import.meta.url), /\\.txt$/)
      const notes = topic<string>('notes')
      const brand = definePlugin({
        name: 'brand',
        version: '1.0.0',
        css: new URL('./brand/brand.css', import.meta.url),
        scripts: [{ file: new URL('./brand/brand.js', import.meta.url) }],
      })
      const counter = (count: number) => <button {...call(counter, count + 1).replace('this')}>{count}</button>
      const note = (ctx: Context, { text }: { text: string }) => notes.publish(ctx, text)
      async function* latest(ctx: Context) {
        const events = notes.subscribe(ctx)
        yield <p>Listening</p>
        for await (const text of events) yield <p>Noted {text}</p>
      }
      const home = () => (
        <main class="brand spaced p-8">
          <Icon name="check" />{counter(0)}
          <p x-data x-text="$store.cart.text" />
          <ul x-data x-sortable><li>one</li></ul>
          <Form action={note} submit="Note" />
          <div {...live(latest)} />
        </main>
      )

      export default createApp({
        api: {
          nextDay: query((date: Date) => new Date(date.getTime() + 86_400_000)),
          total: (order: Order) => order.total(),
          texts: () => texts.names.map((name) => name + '=' + texts.read(name)),
          size: (file: File) => file.size,
          countFunctions: () => app.functions.length,
          secret: mutation(() => 1, { auth: true }),
        },
        authenticate: () => undefined,
        pages: { '/': home },
        actions: { counter, note, latest },
        plugins: [sortable(), brand, metrics({ public: true })],
        css: '../styles/app.css',
        static: { '/': 'public', '/manuals': join(import.meta.dirname, 'manuals') },
        docs: true,
      })`,
    'src/order.ts':
      'export default class Order { constructor(public prices: number[]) {} total() { return this.prices.reduce((a, b) => a + b, 0) } }',
    'src/cart.browser.ts':
      "import { defineStore } from 'kingpost/alpine'\ndefineStore('cart', { text: 'from the store' })",
    'src/texts/a/hello.txt': 'Hello',
    'src/brand/brand.css': '.brand { letter-spacing: 3px }',
    'src/brand/brand.js': "document.documentElement.dataset.brand = 'on'",
    'src/public/robots.txt': 'Allow: /',
    'src/public/.env': 'SECRET=1',
    'src/manuals/tent.txt': 'Pitch it.',
    'styles/app.css': ".spaced { word-spacing: 5px; background-image: url('dot.svg') }",
    'styles/dot.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
    'main.ts': `import { createServer } from 'node:http'
      import { app } from './app.gen.ts'
      const server = createServer(app.listener)
      app.attach(server)
      server.listen(0, '127.0.0.1', () => console.log('Serving at', JSON.stringify(server.address())))`,
  }
  const project = createInstalledProject(files)
  await generate(project, 'src/app.tsx')
  const text = project.read('app.gen.ts')
  const { folder } = await bundle(project, 'main.ts')
  const running = launch(process.execPath, ['--disallow-code-generation-from-strings', 'out.mjs'], {
    cwd: folder,
    env: { KINGPOST_SECRET: 's'.repeat(40) },
  })
  const url = `http://127.0.0.1:${(await running.waitFor(/"port":(\d+)/))[1]}`
  const { rpc, send, get } = { ...callerOf(url), ...visitorOf(url) }

  test('opens for a socket that comes before any request', async () => {
    const socket = new WebSocket(`${url.replace('http', 'ws')}/rpc`)
    await once(socket, 'open')
    socket.send('{"jsonrpc":"2.0","id":1,"method":"countFunctions"}')
    expect(JSON.parse((await once(socket, 'message'))[0]).result).toBe(6)
    socket.terminate()
  })

  test('validates and guards calls, and has classes, uploads and embedded files', async () => {
    const body = new FormData()
    body.append('file', new File(['abc'], 'a.txt'))

    expect((await get('/api/nextDay/2026-12-24')).body).toBe('2026-12-25T00:00:00.000Z')
    expect((await get('/api/nextDay/soon')).status).toBe(422)
    expect((await rpc('secret')).error.data.code).toBe('UNAUTHORIZED')
    expect((await rpc('total', { prices: [1, 2] })).result).toBe(3)
    expect((await rpc('texts')).result).toEqual(['a/hello.txt=Hello'])
    expect((await send('/api/size', { method: 'POST', body })).body).toBe(3)
  })

  test('serves a page with its styles, scripts, actions, form and live region', async () => {
    const page = await (await launchWatchedBrowser())(url)
    await page.getByRole('button', { name: '0' }).click()
    await page.getByRole('button', { name: '1' }).waitFor()
    await page.getByText('from the store').waitFor()
    await page.getByText('Listening').waitFor()
    await page.getByLabel('Text').fill('milk')
    await page.getByRole('button', { name: 'Note' }).click()
    await page.getByText('Noted milk').waitFor()

    const styles = ['padding-top', 'letter-spacing', 'word-spacing'].map((name) => styleOf(page, 'main', name))
    expect(await Promise.all(styles)).toEqual(['32px', '3px', '5px'])
    expect(await page.locator('html[data-brand=on] main svg path').count()).toBeGreaterThan(0)
    expect(page.loaded.join()).toMatch(/dot-\w+\.svg/)
    expect(page.loaded.join()).toMatch(/sortable/)
    expect(page.faults).toEqual([])
  })

  test('serves static files, the client, the explorer, the documents and a plugin with a peer', async () => {
    const texts = ['/robots.txt', '/manuals/tent.txt'].map(async (path) => (await get(path)).text)
    expect(await Promise.all(texts)).toEqual(['Allow: /', 'Pitch it.'])
    expect((await get('/.env')).status).toBe(404)
    expect((await get('/_kingpost/client.js')).text).toContain('createClient')
    expect((await get('/_kingpost/functions/total')).text).toContain('Try it')
    expect((await get('/_kingpost/openapi.json')).body.info).toMatchObject({ title: 'shop', version: '2.1.0' })
    expect((await get('/metrics')).text).toContain('# TYPE')
    expect(running.stderr).toBe('')
  })

  test('the module imports only the runtime and the files of the user, and has no path of this machine', () => {
    const imported = [...text.matchAll(/^import .* from '(.*)'/gm)].map(([, name]) => name)
    expect(imported).toEqual(['kingpost/runtime', './src/app.tsx', './src/order.ts'])
    for (const path of [project.folder, root.slice(0, -1)]) expect(text).not.toContain(path)
  })

  test('the module is typed, and passes a strict compiler and a linter', async () => {
    project.write({
      'use.ts': `import { app } from './app.gen.ts'
        export const GET: (request: Request, context: { params: Promise<object> }) => Promise<Response> = app.fetch
        export const asFetch: typeof fetch = app.fetch
        export const withIp = app.fetch(new Request('http://a/'), { ip: '192.0.2.1' })
        // @ts-expect-error
        app.missing`,
    })
    const strict = { noUnusedLocals: true, verbatimModuleSyntax: true, isolatedModules: true, types: ['node'] }
    expect(await typeCheck(project, ['use.ts'], { ...strict, jsx: 'react-jsx', jsxImportSource: 'kingpost' })).toBe('')

    const biome = join(root, 'node_modules/@biomejs/biome/bin/biome')
    const linted = await launch(process.execPath, [biome, 'check', 'app.gen.ts'], { cwd: project.folder }).finished
    expect(linted.code, linted.stderr).toBe(0)
  })

  test('the module is the same in another folder and from another current folder, until a file changes', async () => {
    const copy = createInstalledProject({ ...files, 'src/app.tsx': `\n\n${files['src/app.tsx']}` })
    cpSync(project.path('app.gen.ts'), copy.path('app.gen.ts'))
    const words = ['generate', 'app.tsx', '--server', '../app.gen.ts']
    const { mtimeMs } = statSync(copy.path('app.gen.ts'))

    expect((await run({ folder: copy.path('src') }, words)).stdout).toBe('../app.gen.ts is up to date.\n')
    copy.write({ 'src/public/new.txt': 'New' })
    const checked = await run({ folder: copy.path('src') }, [...words, '--check'])
    expect(checked).toMatchObject({ code: 1, stderr: expect.stringContaining('app.tsx --server ../app.gen.ts') })
    expect(statSync(copy.path('app.gen.ts')).mtimeMs).toBe(mtimeMs)
  })
})

describe('a hello world', async () => {
  const project = createInstalledProject({ 'app.ts': 'export const hello = (name: string) => "Hello " + name' })
  await generate(project, 'app.ts')
  const bundled = await bundle(project, 'app.gen.ts')

  test('is under 500 kB as a module, and has no compiler, no Tailwind and no Redis', () => {
    const files = Object.entries(bundled.output.inputs).flatMap(([file, each]) => (each.bytesInOutput ? file : []))
    expect(files.filter((file) => /typescript\/|esbuild|tailwind|redis|dist\/(tools|web)\//.test(file))).toEqual([])
    expect(bundled.output.bytes).toBeLessThan(500_000)
  })

  test('is under 500 kB from kingpost build, and runs', async () => {
    expect((await run(project, ['build', 'app.ts'])).code).toBe(0)
    expect(statSync(project.path('dist/server.js')).size).toBeLessThan(500_000)

    const app = await (await import(project.path('dist/app.js'))).loadApp()
    expect(await app.call('hello', ['Ada'])).toBe('Hello Ada')
    expect(await (await app.fetch('/_kingpost/alpine.js')).text()).toContain('Alpine')
    await app.close()
  })

  test('has every member of a loaded app', async () => {
    const [{ app }, loaded] = [await bundled.load(), await loadApp(project.path('app.ts'))]
    expect(Object.keys(app).sort()).toEqual(Object.keys(loaded).sort())
    expect(app.functions).toEqual(loaded.functions)
    await loaded.close()
  })

  test('says so if another version of Kingpost wrote it', async () => {
    const log = vi.spyOn(console, 'error').mockImplementation(() => {})
    project.write({ 'old.gen.ts': project.read('app.gen.ts').replace(/^ {2}version: .*/m, 'version: "0.0.1",') })
    const { app } = await import(project.path('old.gen.ts'))

    await expect(app.call('hello', ['Ada'])).rejects.toThrow(/by Kingpost 0\.0\.1, but .* is installed.*--server/s)
    const response = await app.fetch('/api/hello')
    expect([response.status, await response.text()]).toEqual([500, expect.not.stringContaining('0.0.1')])
    expect(log.mock.calls.join()).toContain('Kingpost 0.0.1')
  })

  test('has the explorer in development, where Kingpost is not bundled', async () => {
    vi.stubEnv('KINGPOST_DEV', '1')
    const { app } = await import(project.path('app.gen.ts'))
    expect(await (await app.fetch('/_kingpost/functions/hello')).text()).toContain('Try it')
    await app.close()
  })

  test('cannot come from a contract, or replace the entry', async () => {
    expect((await run(project, ['generate', 'a.json', '--server', 'a.ts'])).stderr).toContain('needs the entry file')
    expect((await run(project, ['generate', 'app.ts', '--server', 'app.ts'])).stderr).toContain('is the entry')
  })
})

describe('an API whose source changes after the module is written', async () => {
  const write = (api, routes) => `import { createApp, mutation, type Context, type User } from 'kingpost'
    export const events: string[] = []
    export default createApp({
      api: { ${api} },
      routes: { 'GET /ping': () => new Response('pong'), ${routes} },
      authenticate: () => undefined,
      session: {},
      onStart: () => void events.push('start'),
      onStop: () => void events.push('stop'),
    })`
  const project = createInstalledProject({
    'app.ts': write('kept: () => 1, removed: () => 2, widened: (a: number) => a, locked: () => 4', ''),
  })
  await generate(project, 'app.ts')
  project.write({
    'app.ts': write(
      'kept: () => 1, added: () => 2, widened: (ctx: Context<User>, a: number) => a, locked: mutation(() => 4, { auth: true })',
      "'GET /private': (_: Request, ctx: Context<User>) => new Response('private')",
    ),
    'main.ts': "export { app } from './app.gen.ts'\nexport { events } from './app.ts'",
  })
  const { app, events } = await (await bundle(project, 'main.ts')).load()

  test('opens at the first request, and tries again after a failure', async () => {
    const log = vi.spyOn(console, 'error').mockImplementation(() => {})
    vi.stubEnv('KINGPOST_SECRET', '')
    expect((await app.fetch('/ping')).status).toBe(500)
    expect(events).toEqual([])
    expect(log.mock.calls.join()).toContain('KINGPOST_SECRET is not set')
    expect(log.mock.calls.join()).toContain('refuses removed, widened')
    expect(log.mock.calls.join()).toContain('does not know the route GET /private')

    vi.stubEnv('KINGPOST_SECRET', 's'.repeat(32))
    const responses = await Promise.all([app.fetch('/ping'), app.fetch('/ping')])
    expect([responses.map(({ status }) => status), events]).toEqual([[200, 200], ['start']])
  })

  test('refuses what it has no entry for, and applies a new guard', async () => {
    const call = (name, input) => app.call(name, input).catch(({ code }) => code)
    expect(
      await Promise.all([call('kept'), call('added'), call('removed'), call('widened', [1]), call('locked')]),
    ).toEqual([1, 'METHOD_NOT_FOUND', 'METHOD_NOT_FOUND', 'METHOD_NOT_FOUND', 'UNAUTHORIZED'])
    expect((await app.fetch('/private')).status).toBe(404)
  })

  test('closes, and opens again', async () => {
    await app.close()
    await app.call('kept')
    await app.close()
    expect(events).toEqual(['start', 'stop', 'start', 'stop'])
  })
})

test.each([
  [
    'app.cjs',
    '/** @param {number} n */\nfunction twice(n) { return n * this.factor }\nmodule.exports = { factor: 2, twice }',
  ],
  [
    'app.cts',
    "import { createApp } from 'kingpost'\nexport default createApp({ api: { twice: (n: number) => n * 2 } })",
  ],
  [
    'app.ts',
    `import { embedFolder } from 'kingpost'
    const factor = Number(embedFolder(new URL('./data', import.meta.url)).read('factor.txt'))
    const logged = (method: Function, _: unknown): void => void method
    class Tools { @logged multiply(n: number) { return n * factor } }
    export const twice = (n: number) => new Tools().multiply(n)`,
  ],
])('%s is served as loadApp serves it', async (name, source) => {
  const project = createInstalledProject({ [name]: source, 'data/factor.txt': '2' })
  await generate(project, name)
  const bundled = await bundle(project, 'app.gen.ts', { target: 'node20' })
  rmSync(project.path('data'), { recursive: true })

  const { app } = await bundled.load()
  expect(await app.call('twice', [4])).toBe(8)
  await expect(app.call('twice', ['4'])).rejects.toMatchObject({ code: 'INVALID_INPUT' })
})

test('an input class that its file does not export is named, and no module is left behind', async () => {
  const project = createInstalledProject({
    'app.ts':
      'class Point { x = 0; twice() { return this.x * 2 } }\nexport const twice = (point: Point) => point.twice()',
  })
  const { code, stderr } = await run(project, ['generate', 'app.ts', '--server', 'app.gen.ts'])
  expect([code, stderr]).toEqual([1, expect.stringMatching(/class Point, which app.ts does not export/)])
  expect(() => project.read('app.gen.ts')).toThrow('ENOENT')
})

test('optional peers work where they are installed, and fail no build where they are not', async () => {
  const project = createInstalledProject({
    'app.ts': `import { createApp, mutation } from 'kingpost'
      import { tracing } from 'kingpost/plugins'
      import { redisStore, sqliteStore } from 'kingpost/store'
      const store = process.env.REDIS ? redisStore(process.env.REDIS) : sqliteStore(process.env.SQLITE ?? 'unused.db')
      export default createApp({ api: { one: mutation(() => 1, { rateLimit: { limit: 1, window: 60_000 } }) }, store, plugins: [tracing()] })`,
    'main.ts': `import { app } from './app.gen.ts'
      for (const _ of [1, 2]) console.log(await app.call('one').catch((error) => error.code ?? error.message))
      await app.close()`,
  })
  await generate(project, 'app.ts')
  const start = ({ folder }, env) => launch(process.execPath, ['out.mjs'], { cwd: folder, env }).finished

  const installed = await bundle(project, 'main.ts')
  // The native part of libsql cannot go into a bundle.
  linkPackages(installed, '.', ['@libsql'])
  expect((await start(installed, { SQLITE: 'store.db' })).stdout).toBe('1\nRATE_LIMITED\n')
  expect((await start(installed, { REDIS: (await startRedis()).url })).stdout).toBe('1\nRATE_LIMITED\n')

  // A copy of the package, unlike a link to it, cannot see this repository's packages.
  rmSync(project.path('node_modules/kingpost'))
  for (const name of ['package.json', 'dist'])
    cpSync(join(root, name), project.path(`node_modules/kingpost/${name}`), { recursive: true })
  linkPackages(
    project,
    '.',
    Object.keys(JSON.parse(project.read('node_modules/kingpost/package.json')).dependencies).filter(
      (name) => name !== '@types/node',
    ),
  )
  const missing = await bundle(project, 'main.ts')
  expect((await start(missing, { SQLITE: 'store.db' })).stdout).toContain('Run: npm install libsql')
})
