import { once } from 'node:events'
import { existsSync, readdirSync, rmSync, statSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { WebSocket } from 'ws'
import { launchBrowser } from '../support/browser.ts'
import { createViteProject, poll, post, readUntil, startVite } from './support.ts'

const open = await launchBrowser()

describe('a single-page app with no server module', async () => {
  const app = (version) => `import { type Context, createApp, query, topic } from 'kingpost'
import { greeting } from '@/greeting'
import type { Name } from '~shared/types'

const news = topic<string>('news')
let count = 0

export default createApp({
  static: { '/': '../dist', '/files': 'files' },
  onStop: () => console.log('stopped ${version}'),
  api: {
    greet: query(({ name }: { name: Name }) => greeting + name),
    version: query(() => ${version}),
    secret: query(() => [process.env.SECRET ?? '', String((import.meta as any).env.VITE_SHOWN)]),
    count: () => ++count,
    size: (file: File) => file.size,
    publish: (ctx: Context, text: string) => news.publish(ctx, text),
    news: query((ctx: Context) => news.subscribe(ctx)),
    crash(): void { throw new Error('The disk is full.') },
  },
})
`
  const project = createViteProject({
    'vite.config.js': `import { kingpost } from 'kingpost/vite'
      export default {
        root: 'web',
        base: '/shop/',
        resolve: { alias: { '@': '/server', '~shared': import.meta.dirname + '/shared' } },
        plugins: [kingpost({ entry: 'server/app.ts', client: 'src/client.ts' })],
      }`,
    'shared/types.ts': 'export type Name = string',
    'web/.env': 'PART=sesame\nSECRET=open ${PART}\nVITE_SHOWN=one',
    'web/index.html': '<output></output><script type="module" src="/src/main.ts"></script>',
    'web/src/main.ts': `import { createClient } from './client.ts'
      document.querySelector('output').textContent = await createClient().greet({ name: 'Ada' })`,
    'web/server/app.ts': app(1),
    'web/server/greeting.ts': "export const greeting = 'Hello, '",
    'web/server/files/a.txt': 'a',
  })
  const vite = await startVite(project)
  const { url } = vite
  const get = async (path) => (await fetch(url + path)).json()
  const page = await open(`${url}/shop/`)
  const overlay = () => page.locator('vite-error-overlay .message-body').allTextContents()

  test('the page calls the API, and the client has its map', async () => {
    await page.getByText('Hello, Ada').waitFor()
    expect(readdirSync(project.path('web/src')).sort()).toEqual([
      'client.mapped.d.ts',
      'client.mapped.d.ts.map',
      'client.ts',
      'main.ts',
    ])
  })

  test('REST, JSON-RPC, uploads and streams are served, and input is validated', async () => {
    expect(await get('/api/greet?name=Bo')).toBe('Hello, Bo')
    const batch = [1, 2].map((id) => ({ jsonrpc: '2.0', id, method: 'greet', params: [{ name: id === 1 ? 'A' : 5 }] }))
    expect(await (await post(`${url}/rpc`, batch)).json()).toMatchObject([
      { result: 'Hello, A' },
      { error: { code: -32602 } },
    ])

    const body = new FormData()
    body.set('file', new File(['12345'], 'a.txt'))
    expect(await (await fetch(`${url}/api/size`, { method: 'POST', body })).json()).toBe(5)

    const stream = await fetch(`${url}/api/news`)
    await post(`${url}/api/publish`, { text: 'extra' })
    expect(await readUntil(stream, 'extra')).toContain('data: "extra"')
  })

  test('it is in development mode, and has the variables of .env', async () => {
    expect(await (await post(`${url}/api/crash`, {})).text()).toContain('The disk is full.')
    expect(await (await fetch(`${url}/_kingpost/`)).text()).toContain('greet')
    expect(await get('/api/secret')).toEqual(['open sesame', 'one'])
  })

  test("other paths are Vite's, and a static folder is read from the disk", async () => {
    expect(await (await fetch(`${url}/shop/some/route`)).text()).toContain('/shop/@vite/client')
    project.write({ 'web/server/files/new.txt': 'new' })
    expect(await (await fetch(`${url}/files/new.txt`)).text()).toBe('new')
  })

  test('the request right after an edit gets the new version, and the old one closes with its socket', async () => {
    const socket = new WebSocket(`${url.replace('http', 'ws')}/rpc`)
    await once(socket, 'open')
    socket.send(JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'version' }))
    expect(JSON.parse((await once(socket, 'message'))[0])).toMatchObject({ result: 1 })

    const closed = once(socket, 'close')
    const written = statSync(project.path('web/src/client.ts')).mtimeMs
    project.write({ 'web/server/app.ts': app(2) })
    expect(await get('/api/version')).toBe(2)
    await closed
    await vite.waitFor(/stopped 1/)
    expect(statSync(project.path('web/src/client.ts')).mtimeMs).toBe(written)
  })

  test('an edit to a file of types, outside the root, changes the validation and the client', async () => {
    expect(await (await post(`${url}/api/count`, {})).json()).toBe(1)
    project.write({ 'shared/types.ts': "export type Name = 'Ada' | 'Grace'" })
    await poll(() => project.read('web/src/client.ts') + project.read('web/src/client.mapped.d.ts')).toContain('Grace')
    expect((await fetch(`${url}/api/greet?name=Bo`)).status).toBe(422)
    // The entry has not run again, so it has kept its state.
    expect(await (await post(`${url}/api/count`, {})).json()).toBe(2)
  })

  test('an error is in the overlay, also after a reload, and the API is refused until the fix', async () => {
    project.write({ 'shared/types.ts': 'export type Name = symbol' })
    await poll(overlay).toEqual([expect.stringContaining('greet cannot be served')])
    await page.reload()
    await poll(overlay).toEqual([expect.stringContaining('greet cannot be served')])

    const refused = await fetch(`${url}/api/version`)
    expect([refused.status, (await refused.json()).detail]).toEqual([500, expect.stringContaining('cannot be served')])

    project.write({ 'shared/types.ts': 'export type Name = string' })
    await poll(overlay).toEqual([])
    await page.getByText('Hello, Ada').waitFor()
  })

  test('creating a missing file is a fix', async () => {
    project.write({ 'web/server/greeting.ts': "export { greeting } from './later.ts'" })
    await poll(overlay).toEqual([expect.stringContaining('later.ts')])
    project.write({ 'web/server/later.ts': "export const greeting = 'Hi, '" })
    await page.getByText('Hi, Ada').waitFor()
  })

  test('a deleted output is written again', async () => {
    rmSync(project.path('web/src/client.mapped.d.ts'))
    await get('/api/version')
    expect(existsSync(project.path('web/src/client.mapped.d.ts'))).toBe(true)
  })

  test('an edit to .env reaches the app', async () => {
    project.write({ 'web/.env': 'SECRET=changed\nVITE_SHOWN=two' })
    await vite.waitFor(/server restarted/)
    expect(await get('/api/secret')).toEqual(['changed', 'two'])
  })

  test('the app closes with the server', async () => {
    const before = vite.stdout.length
    expect((await vite.stop()).stdout.slice(before)).toContain('stopped 2')
  })
})

describe('an app with pages and a server module, which starts with an error', async () => {
  const app = (title) => `import { createApp } from 'kingpost'
import { call, target } from 'kingpost/html'

const result = target('result')
const press = () => <p>Pressed</p>
const home = () => <main><h1 class="p-4">${title}</h1><button type="button" {...call(press).render(result)}>Press</button><div {...result} /></main>

export default createApp({ pages: { '/home': home }, actions: { press }, api: { ping: () => 'pong' } })
`
  const project = createViteProject({
    'vite.config.js': `import { kingpost } from 'kingpost/vite'
      export default { plugins: [kingpost({ entry: 'app.tsx', server: 'app.gen.ts', client: 'client.js' })] }`,
    'tsconfig.json': '{ "compilerOptions": { "strict": true, "jsx": "react-jsx", "jsxImportSource": "kingpost" } }',
    'index.html': '<script type="module">import "/main.js"</script>',
    'main.js': "import './client.js'",
    'app.tsx': 'export function broken( {',
  })
  const { url } = await startVite(project)
  const page = await open(`${url}/`)
  const overlay = () => page.locator('vite-error-overlay .message-body').allTextContents()

  test('the overlay names the error, and not the client that is missing because of it', async () => {
    expect(await (await fetch(`${url}/main.js`)).status).toBe(200)
    await poll(overlay).toEqual([expect.stringContaining('app.tsx:1')])
    expect((await post(`${url}/rpc`, {})).status).toBe(500)
  })

  test('after the fix, pages and actions work, and a page reloads on an edit', async () => {
    project.write({ 'app.tsx': app('First') })
    await poll(overlay).toEqual([])
    expect(await (await post(`${url}/api/ping`, {})).json()).toBe('pong')

    await page.goto(`${url}/home`)
    expect(await page.locator('h1').evaluate((element) => getComputedStyle(element).paddingTop)).toBe('16px')
    await page.getByRole('button').click()
    await page.getByText('Pressed').waitFor()

    project.write({ 'app.tsx': app('Second') })
    await page.getByText('Second').waitFor()
    expect(project.read('app.gen.ts')).not.toContain('dev:')
  })
})
