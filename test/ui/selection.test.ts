import { beforeEach, expect, test } from 'vitest'
import { browseApp, button, eventually, focused, violationsIn } from './support.ts'

const open = await browseApp('selection.tsx')
const remote = await open('/apart', { isShared: true })

const change = (added = [], removed = []) =>
  remote.request.post('/rpc', { data: { jsonrpc: '2.0', id: 1, method: 'change', params: { added, removed } } })
const box = (page, name) => page.getByRole('checkbox', { name: `Select ${name}`, exact: true })
const shows = (page, names) => eventually(() => page.locator('td:nth-child(2)').allTextContents()).toEqual(names)
const counts = (page, text) => eventually(() => page.locator('[data-select=count]').textContent()).toBe(text)
const follow = (page, name) => page.getByRole('link', { name, exact: true }).click()

beforeEach(() => change())

test('a selection follows its records through paging, sorting, Back and live updates', async () => {
  const page = await open('/')
  expect(await button(page, 'Send').isDisabled()).toBe(true)
  await box(page, 'Ben').check()
  await box(page, 'Cleo').check()
  expect(await box(page, 'all').evaluate((each) => each.indeterminate)).toBe(true)
  expect(await violationsIn(page)).toEqual([])

  await follow(page, 'Page 2')
  await box(page, 'Zoe').check()
  await counts(page, '3 selected (2 not shown)')
  await follow(page, 'Name')
  await shows(page, ['Åsa', 'Ben', 'Cleo'])
  await page.goBack()
  await shows(page, ['Dan', 'Eve', 'Zoe'])
  await counts(page, '3 selected (2 not shown)')

  await change(['Ada', 'Al', 'Amy'], [1002])
  await shows(page, ['Åsa', 'Cleo', 'Dan'])
  await counts(page, '2 selected (1 not shown)')
  await button(page, 'Send').click()
  await page.getByText('{"ids":[1006,1003],"note":""}').waitFor()
  await counts(page, '0 selected')
  expect(await focused(page)).toBe('Select all')
})

test('select-all takes the page, and then every matching row', async () => {
  const page = await open('/?filter.team=blue')
  await box(page, 'all').check()
  await counts(page, '3 selected')
  await button(page, 'Clear selection').click()
  await counts(page, '0 selected')

  await box(page, 'all').check()
  await button(page, 'Select all 4').click()
  await button(page, 'Archive').click()
  await page.getByText('Archived [1007,1001,1003,1005]').waitFor()
  await counts(page, '0 selected')
})

test.each([true, false])('a searchable table works inside a form (JavaScript: %s)', async (javaScriptEnabled) => {
  const page = await open('/', { javaScriptEnabled })
  await page.getByRole('searchbox').fill('eve')
  await page.keyboard.press('Enter')
  await shows(page, ['Eve'])
  expect(new URL(page.url()).searchParams.has('note')).toBe(false)

  await page.getByLabel('Note', { exact: true }).fill('Hi')
  if (!javaScriptEnabled) {
    await button(page, 'Send').click()
    await page.getByText('Please correct the following.').waitFor()
    expect(await page.getByRole('searchbox').inputValue()).toBe('eve')
  }
  await box(page, 'Eve').check()
  await button(page, 'Send').click()
  await page.getByText('{"ids":[1005],"note":"Hi"}').waitFor()
})

test.each([true, false])('a form elsewhere sends the selection (JavaScript: %s)', async (javaScriptEnabled) => {
  const page = await open('/apart', { javaScriptEnabled })
  await button(page, 'Archive').click()
  await page.getByText('Archived []').waitFor()
  await box(page, 'Dan').check()
  await button(page, 'Archive').click()
  await page.getByText('Archived [1004]').waitFor()
})

test.each([true, false])("a form's values select rows on every page (JavaScript: %s)", async (javaScriptEnabled) => {
  const page = await open('/filled', { javaScriptEnabled })
  expect(await box(page, 'Ben').isChecked()).toBe(true)
  await button(page, 'Archive').click()
  await page.getByText('Archived [1007,1002]').waitFor()
  if (!javaScriptEnabled) return

  await box(page, 'Ben').uncheck()
  await follow(page, 'Page 2')
  await box(page, 'Dan').check()
  await button(page, 'Archive').click()
  await page.getByText('Archived [1007,1004]').waitFor()
})

test('a form inside a form is refused', async () => {
  expect((await remote.request.get('/nested')).status()).toBe(500)
})

test('an export has the rows of the screen, in the order and the language of the visitor', async () => {
  const page = await open('/?sort=name&order=desc', { locale: 'sv' })
  await page.getByLabel('Team').selectOption('blue')
  await shows(page, ['Åsa', 'Finn', 'Eve'])
  const href = await page.getByRole('link', { name: 'Export' }).getAttribute('href')
  expect(await page.evaluate((url) => fetch(url).then((reply) => reply.text()), href)).toBe('Åsa,Finn,Eve,Cleo')

  expect(await page.locator('h1').textContent()).toBe('7 personer')
  await counts(page, 'Valda: 0')
})

test.each(['light', 'dark'])('prose takes the colours of the theme: %s', async (colorScheme) => {
  const page = await open('/', { colorScheme })
  const getStyle = (selector, name) => page.locator(selector).evaluate((each, key) => getComputedStyle(each)[key], name)

  expect(await getStyle('.prose h2', 'fontSize')).toBe('24px')
  expect(await getStyle('.prose > p', 'color')).toBe(await getStyle('body', 'color'))
  expect(await violationsIn(page)).toEqual([])
})
