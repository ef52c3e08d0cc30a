import { once } from 'node:events'
import { copyFileSync, cpSync, existsSync, readdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { WebSocket } from 'ws'
import { launchWatchedBrowser, styleOf, visitorOf } from '../pages/support.ts'
import { launch, run } from '../support/command.ts'
import { createProject, root } from '../support/project.ts'
import { callerOf } from '../support/serve.ts'

const open = await launchWatchedBrowser()
const empty = (files = {}) => createProject(files, { packages: false })
const env = { KINGPOST_SECRET: 's'.repeat(40) }

async function build(project, ...words) {
  const { code, stdout, stderr } = await run(project, ['build', ...words])
  expect(code, stderr).toBe(0)
  return stdout
}

async function start({ folder }, command, words, more = {}) {
  const running = launch(command, [...words, '--port', '0'], { cwd: folder, env: { ...env, ...more } })
  const [, url] = await running.waitFor(/Serving .* at (http:\/\/[\d.:]+)/)
  return Object.assign(running, { url, ...callerOf(url), ...visitorOf(url) })
}

const startNode = (project, file = 'server.js') =>
  start(project, process.execPath, ['--disallow-code-generation-from-strings', file])

const shop = {
  'package.json': '{ "name": "shop", "version": "2.1.0" }',
  'app.tsx': `import { createApp, embedFolder, query } from 'kingpost'
    import { call } from 'kingpost/html'
    import { sortable } from 'kingpost/plugins'
    import { Icon } from 'kingpost/ui'
    import { major } from './versions.cjs'

    const texts = embedFolder(new URL('./texts', import.meta.url), /\\.txt$/)
    const counter = (count: number) => <button {...call(counter, count + 1).replace('this')}>{count}</button>
    const home = () => (
      <main class="brand p-8">
        <Icon name="check" />{counter(0)}
        <p x-data="{ text: 'from Alpine' }" x-text="text" />
        <article class="prose"><h2>Notes</h2></article>
        <ul x-data x-sortable><li>one</li></ul>
      </main>
    )

    export default createApp({
      api: {
        nextDay: query((date: Date) => new Date(date.getTime() + 86_400_000)),
        major: (version: string): number => major(version),
        texts: () => texts.names.map((name) => name + '=' + texts.read(name)),
        folder: () => import.meta.dirname,
        size: (file: File) => file.size,
      },
      pages: { '/': home },
      actions: { counter },
      plugins: [sortable()],
      css: 'styles/brand.css',
      static: { '/': 'public', '/manuals': { folder: 'manuals', download: true, maxAge: 60 } },
      docs: true,
    })`,
  'versions.cjs': "exports.major = (version) => require('semver').major(version)",
  'texts/a/hello.txt': 'Hello',
  'texts/notes.md': 'Left out',
  'styles/brand.css': ".brand { letter-spacing: 3px; background-image: url('dot.svg') }",
  'styles/dot.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
  'public/help/index.html': '<p>Help</p>',
  'public/é 1.txt': '0123456789',
  'public/.env': 'SECRET=in a dotfile',
  'manuals/tent.txt': 'Pitch it.',
}

describe('server.js, alone in an empty folder', async () => {
  const project = createProject(shop)
  const output = await build(project, 'app.tsx')
  const target = empty({ 'é and spaces/.keep': '' })
  const home = { folder: target.path('é and spaces') }
  copyFileSync(project.path('dist/server.js'), join(home.folder, 'server.js'))
  const server = await startNode(home)

  test('says what it took in, and writes nothing as it runs', () => {
    expect(output).toContain('The static folder public (2 files, 1 kB) is embedded.')
    expect(output).not.toContain('Not bundled')
    expect([readdirSync(home.folder).sort(), server.stderr]).toEqual([['.keep', 'server.js'], ''])
  })

  test('validates and answers calls, with packages and embedded files', async () => {
    expect((await server.get('/api/nextDay/2026-12-24')).body).toBe('2026-12-25T00:00:00.000Z')
    expect((await server.get('/api/nextDay/soon')).status).toBe(422)
    expect((await server.rpc('major', ['3.1.4'])).result).toBe(3)
    expect((await server.rpc('texts')).result).toEqual(['a/hello.txt=Hello'])
    expect((await server.rpc('folder')).result).toBe(home.folder)
  })

  test('takes an upload and a socket', async () => {
    const body = new FormData()
    body.append('file', new File(['abc'], 'a.txt'))
    expect((await server.send('/api/size', { method: 'POST', body })).body).toBe(3)

    const socket = new WebSocket(`${server.url.replace('http', 'ws')}/rpc`)
    await once(socket, 'open')
    socket.send('{"jsonrpc":"2.0","id":1,"method":"major","params":["2.0.0"]}')
    expect(JSON.parse((await once(socket, 'message'))[0]).result).toBe(2)
    socket.terminate()
  })

  test('serves a page with its styles, icons, scripts and actions', async () => {
    const page = await open(server.url)
    await page.getByRole('button', { name: '0' }).click()
    await page.getByRole('button', { name: '1' }).waitFor()
    await page.getByText('from Alpine').waitFor()

    expect([await styleOf(page, 'main', 'padding-top'), await styleOf(page, 'main', 'letter-spacing')]).toEqual([
      '32px',
      '3px',
    ])
    expect(await styleOf(page, '.prose h2', 'font-size')).toBe('24px')
    expect(await page.locator('main svg path').count()).toBe(1)
    await expect.poll(() => page.loaded.join(), { timeout: 20_000 }).toMatch(/dot-\w+\.svg/)
    await expect.poll(() => page.loaded.join(), { timeout: 20_000 }).toMatch(/sortable/)
    expect(page.faults).toEqual([])
  })

  test('serves the client, the explorer and documents named for the project', async () => {
    expect((await server.get('/_kingpost/client.js')).text).toContain('createClient')
    expect((await server.get('/_kingpost/functions/major')).text).toContain('Try it')
    expect((await server.get('/_kingpost/openapi.json')).body.info).toMatchObject({ title: 'shop', version: '2.1.0' })
  })

  test('serves static files as they are served from disk', async () => {
    const onDisk = await start(project, process.execPath, [join(root, 'bin/kingpost.js'), 'start', 'app.tsx'])
    const file = '/%C3%A9%201.txt'
    const requests = [
      ...[file, '/help/', '/help', '/help/index.html', '/manuals/tent.txt'].map((path) => [path]),
      ...['/.env', '/missing.txt', '/manuals/', '/help/%2e%2e%2f%2e%2e%2fapp.tsx'].map((path) => [path]),
      ...['bytes=2-4', 'bytes=-3', 'bytes=8-', 'bytes=8-99', 'bytes=20-', 'rows=1'].map((range) => [file, { range }]),
      [file, { range: 'bytes=2-4', 'if-range': '"another"' }],
    ]
    const names = ['content-type', 'content-range', 'content-disposition', 'cache-control', 'location']
    const seenBy = ({ get }) =>
      Promise.all(
        requests.map(async (request) => {
          const { status, text, headers } = await get(...request)
          return [
            request,
            status,
            status < 300 ? [text, ...names.map((name) => headers.get(name))] : headers.get('location'),
          ]
        }),
      )

    expect(await seenBy(server)).toEqual(await seenBy(onDisk))
    const etag = (await server.get(file)).headers.get('etag')
    for (const held of [etag, `"other", W/${etag}`, '*'])
      expect((await server.get(file, { 'if-none-match': held })).status).toBe(304)
    expect((await server.send(file, { method: 'POST' })).status).toBe(405)
    expect(project.read('dist/server.js')).not.toContain('public/.env')
  })

  test('a static folder beside it takes the place of the one inside', async () => {
    const beside = empty({ 'public/new.txt': 'New' })
    copyFileSync(project.path('dist/server.js'), beside.path('server.js'))
    const { get } = await startNode(beside)
    expect([(await get('/new.txt')).text, (await get('/help/')).status]).toEqual(['New', 404])
  })

  test('takes the flags of start, and no others', async () => {
    const flagged = (...words) =>
      launch(process.execPath, ['server.js', ...words], { cwd: home.folder, env: { KINGPOST_SECRET: '' } }).finished
    expect((await flagged('--help')).stdout).toContain('--workers')
    expect(await flagged('--prot', '1')).toMatchObject({ code: 2, stderr: 'There is no flag --prot. See --help.\n' })
    expect(await flagged('--port', '0')).toMatchObject({ code: 1, stderr: expect.stringContaining('KINGPOST_SECRET') })
  })

  test('app.js goes into another server, under a prefix', async () => {
    const host = empty({
      'host.mjs': `import { createServer } from 'node:http'
        import { loadApp } from './dist/app.js'
        const app = await loadApp({ prefix: '/shop' })
        const server = createServer((request, response) => app.listener(request, response, () => response.end('host')))
        server.listen(0, '127.0.0.1', () => console.log('Serving it at http://127.0.0.1:' + server.address().port))`,
    })
    cpSync(project.path('dist'), host.path('dist'), { recursive: true })

    const { post, get } = await startNode(host, 'host.mjs')
    expect([(await post('/shop/api/major', ['3.0.0'])).body, (await get('/other')).text]).toEqual([3, 'host'])
  })

  test('ends with 0 on SIGTERM', async () => {
    expect((await server.stop()).code).toBe(0)
  })
})

test('a native package is left outside and named, as is one that is asked for', async () => {
  const project = createProject({
    'app.ts': `import Database from 'libsql'
      import major from 'semver/functions/major.js'
      export const two = (): number => major('2.0.0') * (new Database(':memory:').prepare('select 1 as n').get() as { n: number }).n`,
  })
  expect(await build(project, 'app.ts', '--out', 'out', '--external', 'semver')).toContain(
    'Not bundled: libsql, semver.',
  )
  expect(Object.keys(JSON.parse(project.read('out/package.json')).dependencies)).toEqual(['libsql', 'semver'])

  const target = empty()
  cpSync(project.path('out'), target.folder, { recursive: true })
  expect((await launch(process.execPath, ['server.js'], { cwd: target.folder }).finished).stderr).toContain(
    'Cannot find package',
  )
  symlinkSync(join(root, 'node_modules'), target.path('node_modules'), 'junction')
  expect((await (await startNode(target)).rpc('two')).result).toBe(2)

  expect((await run(project, ['build', 'app.ts', '--executable'])).stderr).toContain(
    'cannot hold packages that are not bundled: libsql',
  )
})

test('it builds again over its own files, and over no other', async () => {
  const project = empty({ 'app.ts': 'export const one = () => 1', 'mine/app.js': 'my own' })
  await build(project, 'app.ts')
  await build(project, 'app.ts')

  const { code, stderr } = await run(project, ['build', 'app.ts', '--out', 'mine'])
  expect([code, stderr]).toEqual([1, expect.stringContaining('app.js was not written by Kingpost')])
  expect(readdirSync(project.path('mine'))).toEqual(['app.js'])
})

test('an app that compiles source as it runs is refused, and one that only imports beside that is not', async () => {
  const project = empty({
    'loads.ts': `import { createApp } from 'kingpost'
      import { loadPlugins } from 'kingpost/node'
      export default createApp({ api: { one: () => 1 }, plugins: (await loadPlugins(new URL('./plugins', import.meta.url))).plugins })`,
    'plugins/.keep': '',
    'plain.ts': "import { CallError } from 'kingpost/node'\nexport const one = () => CallError.name",
  })

  expect((await run(project, ['build', 'loads.ts'])).stderr).toContain('The app uses loadApp or loadPlugins')
  expect(existsSync(project.path('dist'))).toBe(false)
  await build(project, 'plain.ts')
})

test('a static folder that is too large is named, and must then be beside the server', async () => {
  const project = empty({
    'app.ts':
      "import { createApp } from 'kingpost'\nexport default createApp({ api: { one: () => 1 }, static: { '/': 'films' } })",
    'films/long.mp4': Buffer.alloc(33 * 2 ** 20),
  })
  expect(await build(project, 'app.ts')).toContain('too large to embed')
  expect((await launch(process.execPath, ['dist/server.js'], { cwd: project.folder }).finished).stderr).toContain(
    'films, which is not a folder',
  )
})
