import { readFileSync } from 'node:fs'
import { inspect } from 'node:util'
import { beforeEach, describe, expect, test } from 'vitest'
import { createProject } from '../support/project.ts'
import { browse, button, eventually, redraw, repeatedIds, violationsIn } from '../ui/support.ts'
import { add, changeRows, errorsOf, field, fill, modes, probe, remove, submit, summaryOf } from './support.ts'

const source = readFileSync(new URL('rich-fields.tsx', import.meta.url), 'utf8')
const openPage = await browse(createProject({ 'app.tsx': source }).path('app.tsx'))
beforeEach(() => void probe.calls.splice(0))

const open = (path, hasScript = true) => openPage(path, { javaScriptEnabled: hasScript })

async function visit(page, path, locale) {
  await page.context().addCookies([{ name: 'locale', value: locale, url: new URL('/', page.url()).href }])
  await page.goto(path)
}

describe('money', () => {
  test('an untouched field saves exactly what it was given, in any currency and locale', async () => {
    let seed = 7
    const random = (limit) => {
      seed = (seed * 48_271) % 2_147_483_647
      return seed % limit
    }
    const digits = (most) => Array.from({ length: 1 + random(most) }, () => random(10)).join('')
    const signed = (most) => BigInt(digits(most)) * (random(4) ? 1n : -1n)
    const page = await open('/upload')

    for (const locale of ['en', 'de', 'fr', 'de-CH', 'ar-EG', 'hi', 'sv']) {
      const rows = Array.from({ length: 15 }, () => ({
        currency: ['EUR', 'JPY', 'KWD', 'HUF', 'CLF'][random(5)],
        units: Number(signed(15)),
        big: signed(30),
        text: `${random(4) ? '' : '-'}${digits(20)}${random(4) ? `.${digits(5)}` : ''}`,
      }))
      probe.values = { rows }
      await visit(page, '/amounts', locale)
      await submit(page)
      expect(probe.calls.pop(), locale).toEqual({ rows })
    }
  })

  test('what is typed is read as meant, or refused', async () => {
    const cases = [
      ['en', 'USD', { '19.99': 1999, '1,234.5': 123_450, $12: 1200, '-$0.07': -7, '.5': 50, '1.10 usd': 110 }],
      ['en', 'USD', { '1.005': 'must have at most 2 decimals', '12,50': 'must be an amount, written like 1234.00' }],
      ['en', 'USD', { '€5': /an amount/, '1e3': /an amount/, '-500.01': 'must be at least -500.00' }],
      ['de', 'EUR', { '1.234,56 €': 123_456, '1.234': 123_400, '1,234': /2 decimals/, 2000001: /at most 2000000,00/ }],
      ['ja', 'JPY', { '１２００': 1200, '1,200': 1200, '12.5': 'must have no decimals' }],
      ['de', 'KWD', { '1,234': 1234, '1.234': /could be/, '1,2345': /3 decimals/ }],
    ]
    const page = await open('/upload')

    for (const [locale, currency, results] of cases) {
      await visit(page, `/pay?currency=${currency}`, locale)
      for (const [price, expected] of Object.entries(results)) {
        await fill(page, { price })
        await submit(page)
        if (typeof expected === 'number') expect(probe.calls.pop(), price).toEqual({ price: expected, tip: null })
        else expect((await errorsOf(page)).price, price).toMatch(expected)
      }
    }
    expect([probe.calls, await page.locator('data').textContent()]).toEqual([[], '123,456\u00a0KWD'])
    expect(await violationsIn(page)).toEqual([])
  })

  describe.each(modes)('$mode', ({ hasScript }) => {
    test('rows follow the currency that the visitor chose', async () => {
      const page = await open('/convert', hasScript)
      await changeRows(page, hasScript, remove('lines.0'))
      await changeRows(page, hasScript, add('lines'))
      await fill(page, { 'lines.1.price': '7' })
      await field(page, 'currency').selectOption('JPY')
      await submit(page)
      expect(await summaryOf(page)).toContain('Price #1 must have no decimals')

      await field(page, 'currency').selectOption('KWD')
      await submit(page)
      expect(probe.calls).toEqual([{ currency: 'KWD', lines: [{ price: 2500 }, { price: 7000 }] }])
    })

    test('a form that an action gave still reads money after a failure', async () => {
      const page = await open('/alone', hasScript)
      await submit(page)
      for (const price of ['1.234', '12']) {
        await page.locator('form [name=price]').fill(price)
        await submit(page)
      }
      expect(probe.calls).toEqual([{ price: 1200 }])
    })
  })

  test('a string gets the decimals of its currency', async () => {
    const page = await open('/pay?currency=EUR')
    await fill(page, { price: '0', tip: '1,000.5' })
    await submit(page)
    expect(probe.calls).toEqual([{ price: 0, tip: '1000.50' }])
  })

  test('a control with its own call sends minor units', async () => {
    const page = await open('/alone')
    await field(page, 'price').fill('12')
    await field(page, 'price').blur()
    await eventually(() => probe.calls).toEqual([1200])
  })

  test('a plain number and an unknown currency are refused by name', async () => {
    const page = await open('/float')
    expect(inspect(probe.logged)).toContain('its type must be Int or bigint')
    await page.goto('/pay?currency=JYP')
    expect(inspect(probe.logged)).toContain('"JYP" is not a currency')
  })
})

test('a preview shows the chosen images until the form is saved', async () => {
  const page = await open('/upload')
  const svg = Buffer.from('<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>')
  const file = (name, mimeType = 'image/svg+xml', buffer = svg) => ({ name, mimeType, buffer })
  const shown = () => page.locator('img:visible').evaluateAll((all) => all.map(({ alt }) => alt))
  expect(await shown()).toEqual(['Current image'])
  expect(await page.getByAltText('Current image').getAttribute('src')).toBe('/photo')

  await field(page, 'photo').setInputFiles(file('me.svg'))
  await field(page, 'scans').setInputFiles([file('a.svg'), file('b.txt', 'text/plain'), file('c.png', 'image/png')])
  await redraw(page)
  await eventually(shown).toEqual(['me.svg', 'a.svg'])
  expect(await page.getByAltText('a.svg').evaluate((image) => image.naturalWidth)).toBe(9)
  expect(await violationsIn(page)).toEqual([])

  await submit(page)
  expect([probe.calls, await shown()]).toEqual([[3], ['Current image']])
})

describe('a combobox', () => {
  const given = { team: [3, 99], tasks: [{ title: 'Plan', owner: 2, helpers: [1] }] }
  const box = (root, name) => root.getByRole('combobox', { name })
  const chips = (root) => root.locator('[data-chips]').first().locator('li').allTextContents()
  const row = (page, index) => page.locator(`[data-row="tasks.${index}"]`)

  async function choose(root, name, label) {
    await box(root, name).fill(label.toLowerCase())
    await root.getByRole('option', { name: label }).click()
  }

  test.each(modes)('saves what it was given, $mode', async ({ hasScript }) => {
    await submit(await open('/project', hasScript))
    expect(probe.calls).toEqual([given])
  })

  test('adds and removes values by keyboard, and keeps them through a morph', async () => {
    const page = await open('/project')
    expect([await chips(page), await box(page, 'Owner').inputValue()]).toEqual([['Grace', '99'], 'Alan'])

    await box(page, 'Team').press('Backspace')
    await page.keyboard.press('ArrowDown')
    await page.getByRole('option', { name: 'Grace', selected: true }).waitFor()
    for (const key of ['Enter', 'ArrowDown', 'Enter']) await page.keyboard.press(key)
    await redraw(page)
    expect(await chips(page)).toEqual(['Grace', 'Ada', 'Alan'])
    expect(await violationsIn(page)).toEqual([])

    await page.keyboard.press('Escape')
    await button(page, 'Remove Grace').press('Enter')
    await page.getByText('Removed: Grace').waitFor()
    await submit(page)
    expect([probe.calls, await chips(page)]).toEqual([[{ ...given, team: [1, 2] }], ['Ada', 'Alan']])
  })

  test('is required while empty, and shows the error of an item', async () => {
    const page = await open('/project')
    for (const _ of given.team) await box(page, 'Team').press('Backspace')
    expect(await box(page, 'Team').evaluate(({ validity }) => validity.valueMissing)).toBe(true)

    await choose(page, 'Team', 'Linus')
    await submit(page)
    expect([await errorsOf(page), await chips(page)]).toEqual([{ team: 'Team is busy' }, ['Linus']])
  })

  test('stays with its row when rows are added and removed', async () => {
    const page = await open('/project')
    for (const _ of [1, 2]) await page.locator(add('tasks')).click()
    await choose(row(page, 1), 'Owner', 'Grace')
    await page.locator(remove('tasks.0')).click()
    await choose(row(page, 0), 'Helpers', 'Linus')
    await choose(row(page, 1), 'Owner', 'Ada')
    for (const index of [0, 1]) await row(page, index).getByLabel('Title').fill(`Task ${index}`)
    expect([await repeatedIds(page), await violationsIn(page)]).toEqual([[], []])

    await submit(page)
    expect(probe.calls[0].tasks).toEqual([
      { title: 'Task 0', owner: 3, helpers: [4] },
      { title: 'Task 1', owner: 1, helpers: [] },
    ])
  })

  test('makes its own call with all its values, or with none', async () => {
    const page = await open('/alone')
    await button(page, 'Remove Ada').click()
    await eventually(() => probe.calls).toEqual([[]])
    await choose(page, 'Team', 'Grace')
    await eventually(() => probe.calls).toEqual([[], [3]])
    expect(await chips(page)).toEqual(['Grace'])
  })

  test('with no script, takes one more value, and keeps all of them after a failure', async () => {
    const page = await open('/project', false)
    const suggest = (name) =>
      page.locator(`input[name="${name}"]`).evaluate(({ list }) => [...list.options].at(-1).outerHTML)
    for (const name of ['team', 'tasks.0.owner', 'tasks.0.helpers'])
      expect(await suggest(name)).toBe('<option value="4">Linus</option>')
    await page.locator('select[name=team]').selectOption([])
    await page.locator('input[name=team]').fill('4')
    await submit(page)
    expect(await page.locator('select[name=team] :checked').allTextContents()).toEqual(['Linus'])
    expect(await page.locator('input[name=team]').inputValue()).toBe('')
  })
})
