import { cpSync, existsSync, readdirSync, renameSync, rmSync } from 'node:fs'
import { basename, dirname } from 'node:path'
import { describe, expect, test } from 'vitest'
import { launchBrowser } from '../../support/browser.ts'
import { run } from '../../support/command.ts'
import { createProject } from '../../support/project.ts'
import { findFreePort, poll, post, readUntil } from '../../vite/support.ts'
import { createInstalledProject, runNode, runScript } from './support.ts'

const project = createInstalledProject()
expect(await run(project, ['init', '--template', 'next'])).toMatchObject({ code: 0 })

const edit = (file, from, to) => project.write({ [file]: project.read(file).replace(from, to) })

// The template gets a second app, which has what else must work.
edit('next.config.ts', 'NextConfig = {}', "NextConfig = { output: 'standalone' }")
edit('next.config.ts', '(config,', "(withKingpost(config, { entry: 'server/other.ts', server: 'generated/other.ts' }),")
project.write({
  'server/other.ts': `import 'server-only'
    import { type Context, createApp, query, topic } from 'kingpost'
    import { headers } from 'next/headers'

    const news = topic<string>('news')

    export default createApp({
      paths: { base: '/other', rest: '/' },
      onStart: () => console.log('other started'),
      onStop: () => console.log('other stopped'),
      api: {
        notes: { list: query(() => ['other 1']) },
        agent: query(async () => (await headers()).get('user-agent')),
        size: (file: File) => file.size,
        large: query(() => 'x'.repeat(5000)),
        publish: (ctx: Context, text: string) => news.publish(ctx, text),
        news: query((ctx: Context) => news.subscribe(ctx)),
        crash(): void { throw new Error('The disk is full.') },
      },
    })`,
  'app/other/[...path]/route.ts': `import { app } from '@/generated/other'
    export const GET = app.fetch
    export const POST = app.fetch`,
})

const next = project.path('node_modules/next/dist/bin/next')
const open = await launchBrowser()
const read = async (url) => (await fetch(url)).text()

async function startNext(cwd, words, env = {}) {
  const port = String(await findFreePort())
  const running = runNode(cwd, words, { node: process.execPath, env: { PORT: port, HOSTNAME: '127.0.0.1', ...env } })
  await running.waitFor(/Ready in/)
  return Object.assign(running, { url: `http://127.0.0.1:${port}` })
}

async function expectApps(url) {
  // With no Sec-Fetch-Site, the origin must be compared with the host that the client named.
  expect((await post(`${url}/api/notes/add`, { text: 'Buy milk' }, { origin: url })).status).toBe(200)
  expect((await post(`${url}/api/notes/add`, { text: '' })).status).toBe(422)
  expect(await read(url)).toContain('Buy milk')
  expect(await read(`${url}/other/notes/list`)).toBe('["other 1"]')
  expect(await read(`${url}/api/notes/list`)).toContain('Buy milk')
  expect(await (await fetch(`${url}/other/agent`, { headers: { 'user-agent': 'test' } })).json()).toBe('test')

  expect(await (await fetch(`${url}/other/large`)).json()).toHaveLength(5000)

  const body = new FormData()
  body.set('file', new File(['12345'], 'a.txt'))
  expect(await (await fetch(`${url}/other/size`, { method: 'POST', body })).json()).toBe(5)

  const stream = await fetch(`${url}/other/news`)
  await post(`${url}/other/rpc`, [{ jsonrpc: '2.0', id: 1, method: 'publish', params: ['extra'] }])
  expect(await readUntil(stream, 'extra')).toContain('data: "extra"')
}

describe('next dev, run from another folder', { timeout: 300_000 }, () => {
  let server: Awaited<ReturnType<typeof startNext>>

  test('route handlers and server components share one app, and two apps stay apart', async () => {
    server = await startNext(dirname(project.folder), [next, 'dev', basename(project.folder), '-H', '127.0.0.1'])
    await expectApps(server.url)
    expect(await (await post(`${server.url}/other/crash`, {})).text()).toContain('The disk is full.')
    expect(server.stdout.match(/other started/g)).toHaveLength(1)
    expect(existsSync(project.path('generated/client.mapped.d.ts.map'))).toBe(true)
  })

  test('an edit replaces the app for both, and closes the old one', async () => {
    edit('server/app.ts', 'const note = { id: ++lastId, text,', "const note = { id: ++lastId, text: text + '!',")
    await poll(() => read(`${server.url}/api/notes/list`)).toBe('[]')
    await post(`${server.url}/api/notes/add`, { text: 'Tea' })
    expect(await read(server.url)).toContain('Tea!')
    expect(server.stdout).not.toContain('other stopped')

    edit('server/other.ts', 'other 1', 'other 2')
    await poll(() => read(`${server.url}/other/notes/list`)).toBe('["other 2"]')
    await server.waitFor(/other stopped/)
  })

  test('an error refuses calls until the fix, and one watcher reports it', async () => {
    edit('server/other.ts', "['other 2']", 'Symbol()')
    await poll(async () => (await fetch(`${server.url}/other/notes/list`)).status).toBe(500)
    expect(server.stderr.match(/\[kingpost\].*cannot be served/g)).toHaveLength(1)

    edit('server/other.ts', 'Symbol()', "['other 1']")
    await poll(() => read(`${server.url}/other/notes/list`)).toBe('["other 1"]')
    await server.stop()
  })
})

describe('next build', { timeout: 240_000 }, () => {
  test('generates, checks the types of the routes, and exits', async () => {
    rmSync(project.path('generated'), { recursive: true, force: true })
    expect(await runScript(project, 'build')).not.toMatch(/warn/i)
    expect(await runScript(project, 'test')).toMatch(/pass 2\b/)
  })

  test('the standalone server has no compiler and no source', async () => {
    const deployed = createProject({}, { packages: false })
    renameSync(project.path('.next/standalone'), deployed.path('site'))
    cpSync(project.path('.next/static'), deployed.path('site/.next/static'), { recursive: true })
    const files = readdirSync(deployed.path('site'), { recursive: true })
    expect(files.filter((file) => /^(server|generated)\/|node_modules\/@?(esbuild|typescript)/.test(file))).toEqual([])

    const { url } = await startNext(deployed.path('site'), ['server.js'])
    await expectApps(url)
    expect(await (await post(`${url}/other/crash`, {})).text()).not.toContain('The disk is full.')

    const page = await open(url)
    await page.waitForLoadState('networkidle')
    await page.getByLabel('New note').fill('Bread')
    await page.getByRole('button', { name: 'Add' }).click()
    await page.getByRole('listitem').getByText('Bread').waitFor()
  })

  test('next start needs neither', async () => {
    for (const name of ['server', 'generated', 'node_modules/kingpost/node_modules'])
      rmSync(project.path(name), { recursive: true })
    await expectApps((await startNext(project.folder, [next, 'start', '-H', '127.0.0.1'])).url)
  })
})
