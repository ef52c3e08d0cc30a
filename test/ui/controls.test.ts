import { describe, expect, test } from 'vitest'
import { browseApp, button, eventually, focused, press, redraw, violationsIn } from './support.ts'

const open = await browseApp('controls.tsx')
const modes = [
  ['with a script', true],
  ['with no script', false],
]
const field = (page, name) => page.getByLabel(name, { exact: true }).filter({ visible: true }).first()
const fruit = (page) => page.getByRole('combobox', { name: 'Fruit' })
const options = (page) => page.getByRole('listbox', { name: 'Fruit' }).getByRole('option').allTextContents()

describe('controls in a Form', () => {
  test.each(modes)('give the function typed values %s', async (_, javaScriptEnabled) => {
    const page = await open('/form', { javaScriptEnabled })
    await field(page, 'Title').fill('Lunch')
    await field(page, 'Notes').fill('Soon')
    await field(page, 'Size').selectOption('large')
    await field(page, 'Slow').press('ArrowDown')
    await field(page, 'Gift').press('Space')
    await page.getByRole('switch', { name: 'Urgent' }).press('Space')
    await page.getByRole('slider').press('ArrowRight')
    await field(page, 'Fruit').fill(javaScriptEnabled ? 'ban' : 'BAN')
    if (javaScriptEnabled) await page.getByRole('option', { name: 'Banana' }).click()
    await button(page, 'Order').click()

    expect(JSON.parse(await page.locator('#result:not(:empty)').textContent())).toEqual({
      ...{ title: 'Lunch', notes: 'Soon', size: 'large', extras: [], speed: 2 },
      ...{ isGift: false, isUrgent: true, amount: 6, fruit: 'BAN' },
    })
    await eventually(() => field(page, 'Fruit').inputValue()).toBe('')
  })

  test('show a refusal beside the control, and keep what was set through it and a morph', async () => {
    const page = await open('/form')
    await page.getByRole('slider').press('End')
    await fruit(page).fill('ban')
    await page.getByRole('option', { name: 'Banana' }).click()
    await field(page, 'Title').fill('ab')
    await page.keyboard.press('Enter')
    await page.locator('[data-error=title]', { hasText: /^Title must/ }).waitFor()
    await redraw(page)

    expect([await focused(page), await field(page, 'Title').getAttribute('aria-invalid')]).toEqual(['Title', 'true'])
    expect([await page.locator('output').textContent(), await fruit(page).inputValue()]).toEqual(['10', 'Banana'])
    expect(await violationsIn(page)).toEqual([])
  })
})

test('a switch calls by itself, both ways', async () => {
  const page = await open('/alone')
  for (const state of [true, false]) {
    await page.getByRole('switch').press('Space')
    await page.getByText(`Alerts: ${state}`).waitFor()
  }
})

describe('a combobox', () => {
  const active = (page) => fruit(page).evaluate((input) => input.ariaActiveDescendantElement?.textContent)

  test('searches with its text alone, follows the keys, and stays open through a morph', async () => {
    const page = await open('/form')
    await field(page, 'Title').fill('Private')
    await page.evaluate(() =>
      addEventListener('htmx:before:request', ({ detail }) => {
        window.sent ??= [...detail.ctx.request.body.keys()]
      }),
    )
    await fruit(page).fill('ap')
    await eventually(() => options(page)).toEqual(['Apple', 'Apricot'])
    expect(await page.evaluate(() => window.sent)).toEqual(['_bound', 'text'])

    await page.keyboard.press('ArrowDown')
    await redraw(page)
    expect([await active(page), await fruit(page).getAttribute('aria-expanded')]).toEqual(['Apricot', 'true'])
    expect(await violationsIn(page)).toEqual([])

    await page.keyboard.press('Enter')
    expect([await fruit(page).inputValue(), await options(page)]).toEqual(['Apricot', []])
    expect(await page.locator('[name=fruit]').inputValue()).toBe('APR')
  })

  test('opens on its choice, calls on a new one, and drops text that was never chosen', async () => {
    const page = await open('/alone')
    await fruit(page).press('ArrowDown')
    await eventually(() => active(page)).toBe('Banana')
    await press(page, 'ArrowDown', 'Enter')
    await page.getByText('Picked "APP"').waitFor()

    await fruit(page).fill('zzz')
    await page.getByText('No results.').waitFor()
    expect(await violationsIn(page)).toEqual([])
    await press(page, 'Escape', 'Shift+Tab')
    await page.getByText('Picked ""').waitFor()
    expect(await fruit(page).inputValue()).toBe('')
  })
})

describe('a table', () => {
  const names = (page, name = 'Files') => page.getByRole('table', { name }).locator('td:first-child').allTextContents()
  const link = (root, name) => root.getByRole('link', { name, exact: true })
  const files = (...numbers) => numbers.map((number) => `file ${number}`)

  test.each(modes)('sorts, pages and filters %s, and keeps the rest of the address', async (_, javaScriptEnabled) => {
    const page = await open('/table?folder=docs&sort=name', { javaScriptEnabled })
    const drawn = await page.locator('#drawn').textContent()
    await link(page, 'Name').click()
    await eventually(() => names(page)).toEqual(files(12, 11, 10, 9, 8))
    await link(page, 'Next page').click()
    await page.getByText('6 to 10 from 12').waitFor()

    await page.getByRole('searchbox').fill('1')
    await page.getByRole('combobox', { name: 'Kind' }).selectOption('image')
    if (!javaScriptEnabled) await button(page, 'Apply').click()
    await eventually(() => names(page)).toEqual(files(10, 1))

    const query = Object.fromEntries(new URL(page.url()).searchParams)
    expect(query).toEqual({ folder: 'docs', search: '1', 'filter.kind': 'image', sort: 'name', order: 'desc' })
    expect(await page.locator('[aria-sort=descending]').textContent()).toBe('Name')
    expect((await page.locator('#drawn').textContent()) === drawn).toBe(javaScriptEnabled)
  })

  test('keeps the focus through its swaps, and goes back with the history', async () => {
    const page = await open('/table?page=2')
    await link(page, 'Next page').press('Enter')
    await eventually(() => names(page)).toEqual(files(11, 12))
    expect(await focused(page)).toBe('Next page')
    expect(await violationsIn(page)).toEqual([])

    await page.goBack()
    await eventually(() => names(page)).toEqual(files(6, 7, 8, 9, 10))
    await page.getByRole('searchbox').fill('file 1')
    await eventually(() => names(page)).toEqual(files(1, 10, 11, 12))
    await page.keyboard.type('9')
    await eventually(() => names(page)).toEqual(['No results.'])
    expect(new URL(page.url()).search).toBe('?search=file+19')
  })

  test('leaves the state of another on its page alone', async () => {
    const page = await open('/tables')
    for (const name of ['Own', 'Shared']) {
      await link(page.getByRole('navigation', { name }), 'Page 2').click()
      await eventually(() => names(page, name)).toEqual(files(11, 12))
    }
    expect(new URL(page.url()).search).toBe('?own.page=2&shared.page=2')
    expect(await violationsIn(page)).toEqual([])
  })
})
