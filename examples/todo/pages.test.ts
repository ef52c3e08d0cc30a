import { readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import axe from 'axe-core'
import Database from 'libsql'
import { expect, test } from 'vitest'
import { secret, startBrowser, until } from '../../test/actions/support.ts'
import { startServer } from '../../test/support/command.ts'
import { createProject, root } from '../../test/support/project.ts'
import { hashPassword } from './passwords.ts'

const password = 'correct horse'
const project = createProject()

// The app starts on a file from before there were attachments.
new Database(project.path('todo.db')).exec(`
  CREATE TABLE users (id INTEGER PRIMARY KEY AUTOINCREMENT, email TEXT NOT NULL UNIQUE COLLATE NOCASE, password_hash TEXT NOT NULL) STRICT;
  CREATE TABLE todos (id INTEGER PRIMARY KEY AUTOINCREMENT, owner INTEGER NOT NULL, title TEXT NOT NULL, done INTEGER NOT NULL DEFAULT 0, created_at TEXT NOT NULL, UNIQUE (owner, title)) STRICT;
  INSERT INTO users VALUES (1, 'old@example.com', '${await hashPassword(password)}');
  INSERT INTO todos VALUES (7, 1, 'From before', 0, '2026-01-02T03:04:05.000Z');
  PRAGMA user_version = 2`)

const env = { TODO_DATABASE: project.path('todo.db'), KINGPOST_SECRET: secret }
const [{ url }, newPage] = await Promise.all([
  startServer(project, ['start', `${root}examples/todo/app.ts`], { env }),
  startBrowser(),
])
const titles = 'li label:has([type=checkbox])'
const button = (page, name) => page.getByRole('button', { name, exact: true })

async function openAs(name, how, todos = []) {
  const page = await newPage()
  await page.request.post(`${url}/api/account/${how}`, { data: { email: `${name}@example.com`, password } })
  for (const title of todos) await page.request.post(`${url}/api/todos/add`, { data: { title } })

  const isLive = page.waitForEvent('websocket').then((socket) => socket.waitForEvent('framereceived'))
  await page.goto(url)
  await isLive
  return page
}

async function submit(page, fields) {
  for (const [label, text] of Object.entries(fields)) await page.getByLabel(label, { exact: true }).fill(text)
  await page.keyboard.press('Enter')
}

async function download(page, element) {
  const [file] = await Promise.all([page.waitForEvent('download'), element.click()])
  return [file.suggestedFilename(), readFileSync(await file.path(), 'utf8')]
}

test('a visitor signs up, out and in, and comes back to the page that they wanted', async () => {
  const page = await newPage()
  await page.goto(url)
  await page.press('Make an account')
  await page.shows('h1', 'Make an account')
  await submit(page, { Email: 'ada@example.com', Password: password })
  await page.shows('h1, #kingpost-toasts > *', ['Your todos', 'Welcome!'])

  await page.press('Sign out')
  await page.shows('h1', 'Sign in')
  await page.goto(`${url}/?filter=done`)
  await submit(page, { Email: 'ada@example.com', Password: 'wrong horse' })
  await page.getByText('The address or the password is wrong.').waitFor()
  await submit(page, { Password: password })
  await page.shows('[aria-current=page]', 'done')
})

test('todos are added, ticked, filtered, renamed and removed, and a second browser stays in step', async () => {
  const [page, other] = [await openAs('bob', 'signUp'), await openAs('bob', 'signIn')]
  const bothShow = (selector, texts) => Promise.all([page, other].map((each) => each.shows(selector, texts)))
  const draft = page.getByLabel('New todo')

  for (const title of ['Milk', 'Eggs']) {
    await submit(page, { 'New todo': title })
    await until(() => draft.inputValue()).toBe('')
  }
  await bothShow(titles, ['Milk', 'Eggs'])
  await submit(page, { 'New todo': 'Milk' })
  await page.shows('[data-error]:visible', 'That is already on the list.')

  await page.getByLabel('Milk', { exact: true }).check()
  await bothShow('label:has(:checked)', 'Milk')
  await other.getByLabel('Milk', { exact: true }).uncheck()
  await other.getByLabel('Eggs', { exact: true }).check()
  await bothShow('label:has(:checked)', 'Eggs')

  await other.press('open')
  await other.shows(titles, 'Milk')
  await other.goBack()
  await other.shows(titles, ['Milk', 'Eggs'])

  await button(page, 'Edit Milk').click()
  await submit(page, { Title: 'Eggs' })
  await page.shows('li [data-error]', 'That is already on the list.')
  await button(other, 'Remove Eggs').click()
  await page.shows(titles, [])
  await submit(page, { Title: 'Oat milk' })
  await bothShow(titles, 'Oat milk')

  await button(page, 'Edit Oat milk').click()
  await button(page, 'Cancel').click()
  await page.shows(titles, 'Oat milk')
})

test('a database of version 2 opens, and its todos take files and are exported', async () => {
  const page = await openAs('old', 'signIn', ['=1+1'])
  const file = { name: 'résumé 中.pdf', mimeType: 'application/pdf', buffer: Buffer.from('content') }
  await page.getByLabel('Attach a file to From before').setInputFiles(file)
  await page.shows('#kingpost-toasts > *', 'Attached.')

  expect(await download(page, page.getByText(file.name))).toEqual([file.name, 'content'])
  expect(await download(page, button(page, 'Export'))).toEqual([
    'todos.csv',
    expect.stringMatching(/"From before",false,2026-01-02T03:04:05.000Z\r\n"'=1\+1",false/),
  ])

  const stranger = await openAs('eve', 'signUp')
  expect((await stranger.request.get(`${url}/todos/7/file`)).status()).toBe(404)
})

test('with scripts off, a visitor still signs up, adds, filters and signs out', async () => {
  const browser = (await newPage()).context().browser()
  const page = await browser.newPage({ javaScriptEnabled: false })
  await page.goto(`${url}/sign-up`)
  await submit(page, { Email: 'dee@example.com', Password: password })
  await submit(page, { 'New todo': 'Milk' })
  await page.getByText('1 left to do').waitFor()

  await page.getByRole('link', { name: 'done' }).click()
  await page.getByText('Nothing here yet.').waitFor()
  await button(page, 'Sign out').click()
  await page.waitForURL('**/sign-in')
})

test('all the JavaScript of the main page is at most 50 kB gzipped', async () => {
  const page = await openAs('cy', 'signUp', ['Milk'])
  const scripts = await page.evaluate(() => {
    const loaded = performance.getEntriesByType('resource').filter(({ name }) => /\.js\b/.test(name))
    const inline = [...document.scripts].map(({ text }) => text)
    return Promise.all([...loaded.map(async ({ name }) => (await fetch(name)).text()), ...inline.filter(Boolean)])
  })
  const size = scripts.reduce((sum, script) => sum + gzipSync(script).length, 0)

  expect(size).toBeGreaterThan(10_000)
  expect(size).toBeLessThanOrEqual(50_000)
})

test.each(['light', 'dark'])(
  'axe finds nothing in the %s theme, and nothing overflows a phone',
  async (colorScheme) => {
    const page = await openAs(colorScheme, 'signUp', ['Milk', 'Eggs', 'Long'.repeat(50)])
    await page.setViewportSize({ width: 320, height: 640 })
    await page.emulateMedia({ colorScheme, reducedMotion: 'reduce' })

    async function check() {
      await page.settled()
      await page.evaluate(axe.source)
      const { violations } = await page.evaluate('axe.run()')
      expect(violations.map(({ id, nodes }) => [id, nodes[0].html])).toEqual([])
      expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(320)
    }

    await page.getByLabel('Milk', { exact: true }).check()
    await page
      .getByLabel('Attach a file to Milk')
      .setInputFiles({ name: 'a.txt', mimeType: 'text/plain', buffer: Buffer.from('a') })
    await page.getByText('a.txt').waitFor()
    await button(page, 'Edit Eggs').click()
    await submit(page, { Title: 'Milk' })
    await page.shows('li [data-error]', 'That is already on the list.')
    await check()

    await page.press('Sign out')
    await page.shows('h1', 'Sign in')
    await check()
  },
)
