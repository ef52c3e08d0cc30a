import { join } from 'node:path'
import { expect, test } from 'vitest'
import { launchBrowser } from '../../test/support/browser.ts'
import { launch } from '../../test/support/command.ts'
import { root } from '../../test/support/project.ts'
import { startVite } from '../../test/vite/support.ts'

const cwd = import.meta.dirname
const built = await launch('npm', ['run', 'build'], { cwd, env: { NODE_ENV: 'production' } }).finished
expect(built.code, built.stdout + built.stderr).toBe(0)

const server = launch(process.execPath, [join(root, 'bin/kingpost.js'), 'start', 'app.ts', '--port', '0'], { cwd })
const [url] = await server.waitFor(/http:\/\/127\.0\.0\.1:\d+(?=")/)
const page = await (await launchBrowser())(url)

const poll = (locator) => expect.poll(() => locator.allTextContents(), { timeout: 20_000 })
const titles = () => poll(page.locator('li strong'))
const totals = () => poll(page.locator('dd'))
const press = (name) => page.getByRole('button', { name, exact: true }).click()

async function add(title, pages) {
  await page.getByLabel('Title').fill(title)
  await page.getByLabel('Author').fill('Jane Austen')
  await page.getByLabel('Pages').fill(pages)
  await press('Add')
}

test('its types hold', async () => {
  const checked = await launch(process.execPath, [join(root, 'node_modules/typescript/bin/tsc')], { cwd }).finished
  expect(checked).toMatchObject({ code: 0, stdout: '' })
})

test('shows the books, with their dates', async () => {
  await totals().toEqual(['4', '1', '145'])
  await page.getByText(/finished Mar 1[45], 2026/).waitFor()
})

test('keeps a list for each set of genres', async () => {
  await press('poetry')
  await titles().toEqual(['Leaves of Grass'])
  await press('fiction')
  await titles().toEqual(['Leaves of Grass', 'Middlemarch'])
  await press('poetry')
  await titles().toEqual(['Middlemarch'])
})

test('a mutation brings the list and the totals up to date', async () => {
  await add('Emma', '474')
  await titles().toEqual(['Emma', 'Middlemarch'])

  await page.getByLabel('Finished Emma').click()
  await totals().toEqual(['5', '2', '619'])

  await press('Remove Emma')
  await titles().toEqual(['Middlemarch'])
  await totals().toEqual(['4', '1', '145'])
})

test('shows a typed failure, and what is wrong with an input', async () => {
  await add('middlemarch', '1')
  await poll(page.getByRole('alert')).toEqual(['Middlemarch by George Eliot is already on the list.'])

  await add('Persuasion', '0')
  await poll(page.getByRole('alert')).toEqual([expect.stringMatching(/pages must be at least 1/)])
})

test("Vite's development server serves the page and the API", async () => {
  const { url } = await startVite({ folder: cwd, path: (name) => join(cwd, name) })
  await page.goto(url)
  await totals().toEqual(['4', '1', '145'])
})
