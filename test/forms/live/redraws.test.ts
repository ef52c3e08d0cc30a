import { expect, test } from 'vitest'
import { violationsIn } from '../../support/axe.ts'
import { add, errorsOf, field, fill, poll, probe, remove, sending } from '../support.ts'
import { createFile, holdResponse, useLiveSite } from './support.ts'

const site = useLiveSite()
const press = (page, name) => page.getByRole('button', { name, exact: true }).click()
const readTotal = (page) => page.locator('[data-total]').textContent()
const readRegions = (page) => page.locator('[name=region] option:not([value=""])').allTextContents()
const readValues = (page, ...names) => Promise.all(names.map((name) => field(page, name).inputValue()))
// A query runs for each redraw, and the last redraw of one test may arrive during the next.
const countRuns = () => probe.events.filter((event) => /^openBy(Mutation|Form)/.test(event)).length

async function chooseCountry(page, country) {
  await field(page, 'country').selectOption(country)
  await poll(() => readRegions(page)).toEqual(country === 'US' ? ['Ohio', 'Texas'] : ['Berlin', 'Hessen'])
}

test.each([
  ['a page', '/order'],
  ['a cached page', '/cached'],
  ['a live region', '/live'],
  ["a page's dialog", '/dialog', 'In page'],
  ['a dialog from a mutation', '/open', 'By mutation'],
  ['markup from a query', '/open', 'By query'],
  ["another form's result", '/open', 'By form'],
])('a form in %s has dependent selects, derived prices and a total', async (_, path, opener) => {
  const page = await site.open(path)
  if (opener) await press(page, opener)

  await chooseCountry(page, 'US')
  await field(page, 'region').selectOption('Texas')
  await field(page, 'zone').selectOption('Texas')
  await chooseCountry(page, 'DE')
  expect(await readValues(page, 'region', 'zone')).toEqual(['', ''])

  await field(page, 'region').selectOption('Hessen')
  await page.locator(add('items')).click()
  await field(page, 'items.0.quantity').fill('2')
  await field(page, 'items.0.product').selectOption('jam')
  await poll(() => readTotal(page)).toBe('10')
  await press(page, 'Order')

  const items = [{ product: 'jam', quantity: 2, price: 5 }]
  await poll(() => probe.calls).toMatchObject([{ country: 'DE', region: 'Hessen', items }])
  await poll(() => readTotal(page).catch(() => '0')).toBe('0')
  if (opener === 'By mutation' || opener === 'By form') expect(countRuns()).toBe(1)
})

test('keeps the focus, the caret, files, passwords and text that is typed meanwhile', async () => {
  const page = await site.open('/order')
  await fill(page, { password: 'hunter2', memo: 'before' })
  await field(page, 'scan').setInputFiles(createFile('scan.png', 'bytes'))
  await page.getByRole('combobox', { name: 'Owner' }).click()
  await page.getByRole('option', { name: 'Ann' }).click()

  const held = await holdResponse(page, /_kingpost-redraw/)
  const response = page.waitForResponse(/_kingpost-redraw/)
  await field(page, 'country').selectOption('DE')
  await held.arrived
  await field(page, 'memo').fill('meanwhile')
  await field(page, 'note').pressSequentially('ac')
  await page.keyboard.press('ArrowLeft')
  await held.release()
  await poll(() => readRegions(page)).toEqual(['Berlin', 'Hessen'])
  await page.keyboard.type('b')

  expect(await readValues(page, 'note', 'memo', 'password', 'owner')).toEqual(['abc', 'meanwhile', 'hunter2', '7'])
  expect(await page.getByRole('combobox', { name: 'Owner' }).inputValue()).toBe('Ann')
  expect(await field(page, 'scan').evaluate(({ files }) => files[0].text())).toBe('bytes')
  expect(await (await response).text()).not.toContain('hunter2')
  expect(await violationsIn(page)).toEqual([])
})

test('gives the child function typed values, without those that break their type', async () => {
  const page = await site.open('/edit')
  await chooseCountry(page, 'DE')
  await fill(page, { due: '2027-01-05T10:00', 'items.0.quantity': '100' })
  await poll(() => readTotal(page)).toBe('0')

  expect(probe.values).toMatchObject({ country: 'DE', due: new Date('2027-01-05T15:00Z') })
  expect([probe.values.region, probe.values.items]).toEqual([undefined, [{ product: 'tea', price: 2 }]])
  expect(await field(page, 'items.0.quantity').inputValue()).toBe('100')
})

test('a derived value replaces a stored or typed value only when it changes, and follows its row', async () => {
  const page = await site.open('/edit')
  await field(page, 'items.0.quantity').fill('3')
  await poll(() => readTotal(page)).toBe('6')

  await page.locator(add('items')).click()
  await field(page, 'items.1.quantity').fill('1')
  await field(page, 'items.1.product').selectOption('jam')
  await poll(() => readTotal(page)).toBe('11')
  await field(page, 'items.1.price').fill('4')
  await page.locator(remove('items.0')).click()
  await poll(() => readTotal(page)).toBe('4')

  await field(page, 'items.0.product').selectOption('tea')
  await poll(() => readTotal(page)).toBe('3')
})

test('ignores a late response, and holds a submit until the latest one is shown', async () => {
  const page = await site.open('/edit')
  const late = await holdResponse(page, /_kingpost-redraw/)
  await field(page, 'country').selectOption('DE')
  await late.arrived
  await field(page, 'country').selectOption('US')
  await field(page, 'items.0.quantity').fill('4')
  await poll(() => readTotal(page)).toBe('8')
  await late.release()
  expect(await readValues(page, 'country', 'region')).toEqual(['US', 'Texas'])

  const slow = await holdResponse(page, /_kingpost-redraw/)
  await field(page, 'items.0.product').selectOption('jam')
  await slow.arrived
  await press(page, 'Order')
  await slow.release()
  await poll(() => probe.calls).toMatchObject([{ items: [{ product: 'jam', quantity: 4, price: 5 }] }])
})

test("works with the kit's controls, money, and lists that reuse their values", async () => {
  const page = await site.open('/trip')
  expect(await readValues(page, 'fare', 'cost', 'code')).toEqual(['10', '12.50', 'us'])
  await chooseCountry(page, 'DE')
  await poll(() => readValues(page, 'region', 'city', 'fare', 'cost')).toEqual(['', '', '20', '20.50'])

  await press(page, 'Book')
  await poll(() => probe.calls).toEqual(
    [{ country: 'DE', guide: 'Retired', fare: 20, cost: 2050, code: 'de' }].map((input) =>
      expect.objectContaining(input),
    ),
  )
  expect(['region', 'port', 'city'].filter((name) => probe.calls[0][name])).toEqual([])
})

test('survives a refresh of its page', async () => {
  const page = await site.open('/edit')
  await chooseCountry(page, 'DE')
  await field(page, 'region').selectOption('Hessen')
  await Promise.all([page.waitForResponse(/_kingpost-redraw/), press(page, 'Refresh')])
  expect(await readValues(page, 'country', 'region')).toEqual(['DE', 'Hessen'])
})

test.each([['/private/order'], ['/private/open', 'By query'], ['/private/open', 'By mutation']])(
  'passes the guards of %s %s, and shows a refusal',
  async (path, opener) => {
    const page = await site.open(path, { user: 'ann' })
    if (opener) await press(page, opener)
    await chooseCountry(page, 'US')

    await page.context().clearCookies({ name: 'user' })
    await field(page, 'country').selectOption('DE')
    await page.getByText('Sign in first.').waitFor()
    expect(await readRegions(page)).toEqual(['Ohio', 'Texas'])
  },
)

test('tells the visitor and the developer if the process does not have the form', async () => {
  const page = await site.open('/open')
  await press(page, 'By mutation')
  await field(page, '_kingpost-source').evaluate((input) =>
    Object.assign(input, { value: 'memory of-another-process' }),
  )
  await field(page, 'country').selectOption('DE')

  await page.getByText('This page is out of date. Reload it.').waitFor()
  expect(probe.events.join()).toMatch(/warn .*query\(\)/)
})

test.each([['/order'], ['/open', 'By form']])('has an Update button without JavaScript: %s', async (path, opener) => {
  const page = await site.open(path, { hasScript: false })
  const send = (name) => sending(page, () => press(page, name))
  if (opener) await send(opener)

  await field(page, 'country').selectOption('DE')
  await send('Add')
  await field(page, 'items.0.product').selectOption('jam')
  await fill(page, { 'items.0.quantity': '3' })
  expect(await send('Update')).toBe(200)
  expect(await readTotal(page)).toBe('15')
  expect([await readRegions(page), await errorsOf(page)]).toEqual([['Berlin', 'Hessen'], {}])
  expect(await readValues(page, 'items.0.price')).toEqual(['5'])

  await fill(page, { 'items.0.price': '4', 'items.0.quantity': '2' })
  await field(page, 'region').selectOption('Berlin')
  await send('Update')
  expect([await readTotal(page), probe.calls]).toEqual(['8', []])
  await send('Order')
  expect(probe.calls).toMatchObject([{ region: 'Berlin', items: [{ product: 'jam', quantity: 2, price: 4 }] }])
})

test('a derived value follows its row when a row is removed without JavaScript', async () => {
  const page = await site.open('/edit', { hasScript: false })
  for (const index of [1, 2]) {
    await sending(page, () => press(page, 'Add'))
    await field(page, `items.${index}.product`).selectOption('tea')
    await fill(page, { [`items.${index}.quantity`]: '1' })
  }
  await sending(page, () => press(page, 'Update'))

  await field(page, 'items.1.product').selectOption('jam')
  await fill(page, { 'items.2.price': '9' })
  await sending(page, () => page.locator('[name=_remove][value="items.0"]').click())
  expect([await readValues(page, 'items.0.price', 'items.1.price'), await readTotal(page)]).toEqual([['5', '9'], '14'])
})
