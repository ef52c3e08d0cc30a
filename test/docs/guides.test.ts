// Runs the examples of the guides to authentication, databases, testing and plugins, as they are written.
import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { createVisitor } from 'kingpost/node'
import { describe, expect, test, vi } from 'vitest'
import { launchBrowser } from '../support/browser.ts'
import { launch } from '../support/command.ts'
import { extractExamples, read } from '../support/docs.ts'
import { createProject, root } from '../support/project.ts'
import { serve } from '../support/serve.ts'

const readExamples = (page) => Object.fromEntries(extractExamples(read(`docs/${page}.md`)))
const open = await launchBrowser()

describe('authentication', async () => {
  const files = readExamples('authentication')
  // The real number of rounds takes a noticeable time for each password.
  files['accounts.ts'] = files['accounts.ts'].replace('600_000', '1')
  const [, options] = /add `(pages, .*?)` to `createApp`/.exec(read('docs/authentication.md'))
  files['app.ts'] = `import { pages } from './pages.tsx'\n${files['app.ts'].replace('createApp({', `$& ${options},`)}`
  const { app, url, send, post } = await serve(files, { dev: true })

  test('an API client signs up, in and out', async () => {
    const account = { email: 'ann@example.com', password: 'open-sesame' }
    expect((await post('/api/signUp', account)).status).toBe(200)
    expect((await post('/api/signUp', account)).status).toBe(409)
    expect((await post('/api/signIn', { ...account, password: 'not-this-one' })).status).toBe(401)
    expect((await post('/api/signIn', { ...account, email: 'bob@example.com' })).status).toBe(401)
    expect((await send('/api/me')).status).toBe(401)

    const headers = { cookie: (await post('/api/signIn', account)).headers.getSetCookie()[0].split(';')[0] }
    expect((await send('/api/me', { headers })).body).toBe(account.email)
    await post('/api/signOut', [], headers)
    expect((await send('/api/me', { headers })).status).toBe(401)
  })

  test('a visitor without JavaScript signs up, in and out', async () => {
    const account = { email: 'cy@example.com', password: 'open-sesame' }
    const visitor = createVisitor(app)
    await (await visitor.open('/sign-up')).submit(account)

    const signIn = await visitor.open('/?tab=2')
    expect((await signIn.submit({ ...account, password: 'not-this-one' })).text).toContain('Wrong email or password.')
    const home = await signIn.submit(account)
    expect(home).toMatchObject({ url: '/?tab=2', text: expect.stringContaining('Hello, cy@example.com') })
    await home.submit()
    expect((await visitor.open('/')).url).toMatch(/^\/sign-in/)
  })

  test('a visitor in a browser signs up, in and out', async () => {
    const page = await open(`${url}/sign-up`)

    for (const name of ['Sign up', 'Sign in']) {
      await page.getByRole('button', { name }).waitFor()
      await page.getByLabel('Email').fill('di@example.com')
      await page.getByLabel('Password').fill('open-sesame')
      await page.getByRole('button', { name }).click()
    }
    expect(await page.locator('h1').textContent()).toBe('Hello, di@example.com')
    await page.getByRole('button', { name: 'Sign out' }).click()
    await page.getByRole('button', { name: 'Sign in' }).waitFor()
    expect((await page.request.get(`${url}/api/me`)).status()).toBe(401)
  })
})

test('the order in the guide to databases takes every item, or none', async () => {
  vi.stubEnv('DATABASE_URL', `file:${createProject().path('app.db')}`)
  const files = readExamples('databases')
  files['app.ts'] = `import { order } from './orders.ts'\n${files['app.ts'].replace('api: {', '$& order,')}`
  const { app } = await serve(files)

  await app.call('add', ['tea', 5])
  await expect(app.call('order', [['tea', 'jam']])).rejects.toMatchObject({ code: 'SOLD_OUT' })
  await app.call('order', [['tea', 'tea']])
  expect(await app.call('list')).toEqual([{ name: 'tea', count: 3 }])
})

test('the tests in the guide to testing pass', async () => {
  const project = createProject({ ...readExamples('testing'), 'package.json': '{}' }, { packages: false })
  mkdirSync(project.path('node_modules'))
  symlinkSync(root, project.path('node_modules/kingpost'), 'junction')
  symlinkSync(join(root, 'node_modules/vitest'), project.path('node_modules/vitest'), 'junction')
  // Vitest would transform a linked package as if it were the user's own code.
  project.write({ 'vitest.config.mjs': 'export default { test: { server: { deps: { external: [/\\/dist\\//] } } } }' })

  const words = ['node_modules/vitest/vitest.mjs', 'run', '--reporter=json', '--maxWorkers=1', '--testTimeout=60000']
  const { stdout, stderr } = await launch(process.execPath, words, { cwd: project.folder }).finished
  expect(JSON.parse(stdout), stdout + stderr).toMatchObject({ success: true, numPassedTests: 4 })
})

test('the directive in the guide to plugins selects its text', async () => {
  const { url } = await serve({
    ...readExamples('plugins'),
    'page.tsx': 'export const home = () => <code x-data x-select-all>npm test</code>',
    'app.ts': `import { createApp } from 'kingpost'
      import { home } from './page.tsx'
      import { selectAll } from './select-all.ts'
      export default createApp({ pages: { '/': home }, plugins: [selectAll] })`,
  })
  const page = await open(url)

  const clickAndRead = async () => {
    await page.locator('code').click()
    return page.evaluate(() => String(getSelection()))
  }
  await expect.poll(clickAndRead, { timeout: 30_000 }).toBe('npm test')
})
