import { describe, expect, test } from 'vitest'
import {
  add,
  changeRows,
  errorsOf,
  field,
  fill,
  modes,
  poll,
  probe,
  remove,
  sending,
  submit,
  summaryOf,
  useSite,
} from './support.ts'

const site = useSite()

async function fillOrder(page) {
  await fill(page, { fullName: 'Ada', email: 'ada@example.com', password: 'long enough', day: '2026-12-25' })
  await fill(page, { 'items.0.product': 'Tea', 'items.0.quantity': '2' })
  await field(page, 'size').selectOption('Extra large')
  await field(page, 'payment.kind').selectOption('Cash')
  await field(page, 'terms').check()
}

const attributesOf = (page, name) =>
  field(page, name)
    .first()
    .evaluate((control) => Object.fromEntries([...control.attributes].map(({ name, value }) => [name, value])))

test('a form draws its controls, labels and rules from the types', async () => {
  const page = await site.open('/order', false)

  expect(await page.getByLabel('Full name').getAttribute('name')).toBe('fullName')
  expect(await attributesOf(page, 'fullName')).toMatchObject({ required: '', minlength: '2', maxlength: '40' })
  expect(await attributesOf(page, 'items.0.quantity')).toMatchObject({
    role: 'spinbutton',
    min: '1',
    max: '9',
    step: '1',
  })
  expect(await attributesOf(page, 'coupon')).toMatchObject({ pattern: '^[A-Z]{3}$' })
  expect((await field(page, 'size').locator('option').allTextContents()).sort()).toEqual(['', 'Extra large', 'Small'])
  expect(await page.getByText('We send the receipt here.').isVisible()).toBe(true)

  const types = { email: 'email', phone: 'tel', password: 'password', day: 'date', toppings: 'checkbox' }
  for (const [name, type] of Object.entries(types)) expect(await attributesOf(page, name)).toMatchObject({ type })
  expect(await page.locator('[required]').evaluateAll((all) => all.map(({ name }) => name))).toEqual([
    ...['fullName', 'email', 'password', 'size', 'day', 'payment.kind', 'items.0.product', 'items.0.quantity', 'terms'],
  ])
})

test('a name decides the type only by whole words, and a pattern is given only where it means the same', async () => {
  const page = await site.open('/kinds', false)
  for (const name of ['secretary', 'headphones']) expect(await attributesOf(page, name)).toMatchObject({ type: 'text' })
  expect(await attributesOf(page, 'dashed')).not.toHaveProperty('pattern')

  for (const [text, isValid] of Object.entries({ a1b: true, ab: false })) {
    await fill(page, { hasDigit: text })
    expect(await field(page, 'hasDigit').evaluate((input) => input.validity.valid)).toBe(isValid)
  }
})

test('a password manager is told whether a password is known or new', async () => {
  const page = await site.open('/passwords', false)
  const purposes = await page.locator('[type=password]').evaluateAll((all) => all.map((each) => each.autocomplete))
  expect(purposes).toEqual(['current-password', 'new-password', 'current-password', 'new-password'])
})

test('a field that the function does not take is an error that lists the names', async () => {
  expect((await site.send('/misnamed')).status).toBe(500)
  expect(probe.logged.err.message).toMatch(/signIn has a field nmae.*name, password/)
})

test('a huge index is refused, and is not drawn', async () => {
  const page = await site.open('/plan', false)
  await changeRows(page, false, add('days'))
  await field(page, 'days.0.isFree').evaluate((box) =>
    Object.assign(box, { name: 'days[999999999].isFree', checked: true }),
  )

  expect(await submit(page)).toBe(422)
  expect(await errorsOf(page)).toEqual({ days: 'Days has an index above 9999' })
  expect(await page.locator('[data-row]').count()).toBe(1)
})

describe.each(modes)('$mode', ({ hasScript }) => {
  const rows = (page, selector) => changeRows(page, hasScript, selector)

  test('what was left alone is false, empty, null or missing, as its type says', async () => {
    const page = await site.open('/order', hasScript)
    await fillOrder(page)
    await submit(page)

    expect(probe.calls).toEqual([
      {
        ...{ fullName: 'Ada', email: 'ada@example.com', phone: '', password: 'long enough', size: 'extraLarge' },
        ...{ toppings: [], day: '2026-12-25', payment: { kind: 'cash' }, items: [{ product: 'Tea', quantity: 2 }] },
        ...{ remarks: null, isGift: false, terms: true },
      },
    ])
  })

  test('an optional object that was begun must be finished', async () => {
    const page = await site.open('/order', hasScript)
    await fillOrder(page)
    await fill(page, { 'billing.street': 'High Street' })
    await page.getByLabel('Basil').check()
    expect(await submit(page)).toBe(422)
    expect(await errorsOf(page)).toEqual({ 'billing.city': 'City is required' })

    await fill(page, { 'billing.city': 'Bath', password: 'long enough' })
    await submit(page)
    expect(probe.calls).toMatchObject([
      { billing: { street: 'High Street', city: 'Bath', isCompany: false, version: 1 }, toppings: ['basil'] },
    ])
  })

  test('a tagged union shows and sends only the fields of the chosen member, and Enter submits', async () => {
    const page = await site.open('/order', hasScript)
    const shown = () => page.locator('[name^="payment."]:visible').evaluateAll((all) => all.map(({ name }) => name))
    await fillOrder(page)
    expect(await shown()).toEqual(['payment.kind'])

    await field(page, 'payment.kind').selectOption('Invoice')
    expect(await shown()).toEqual(['payment.kind', 'payment.days'])
    await fill(page, { 'payment.days': '30' })
    await field(page, 'payment.kind').selectOption('Card')
    expect(await shown()).toEqual(['payment.kind', 'payment.number'])

    await fill(page, { 'payment.number': '4242' })
    await sending(page, () => field(page, 'fullName').press('Enter'))
    expect(probe.calls.map(({ payment }) => payment)).toEqual([{ kind: 'card', number: '4242' }])
  })

  test('bigints, URLs, tuples, records, sets and untagged unions arrive as their types', async () => {
    const page = await site.open('/kinds', hasScript)
    await rows(page, add('ids'))
    await fill(page, { big: '12345678901234567890', site: 'https://example.com/', at: '09:30', 'ids.0': '4' })
    await fill(page, { extra: '{"a": 1}', 'contact.fax': '555', secretary: 'Bo', headphones: 'On' })
    await page.getByLabel('Point #1').fill('1.5')
    await page.getByLabel('Point #2').fill('-2')
    await field(page, 'level').selectOption('2.5')
    await submit(page)

    expect(probe.calls).toEqual([
      {
        ...{ big: 12345678901234567890n, site: new URL('https://example.com/'), at: '09:30', point: [1.5, -2] },
        ...{ maybe: null, level: 2.5, extra: { a: 1 }, ids: new Set([4]), contact: { fax: '555' } },
        ...{ secretary: 'Bo', headphones: 'On' },
      },
    ])
  })

  test('rows are added up to the limit and removed, and their issues follow them', async () => {
    const page = await site.open('/order?lax=true', hasScript)
    await fillOrder(page)
    await rows(page, add('items'))
    await poll(() => page.locator('[data-row="items.1"]:focus-within').count()).toBe(1)
    await rows(page, add('items'))
    expect(await page.locator(add('items')).isDisabled()).toBe(true)

    await fill(page, { 'items.1.product': 'Jam', 'items.1.quantity': '1', 'items.2.product': 'Bun' })
    await rows(page, remove('items.0'))
    expect(probe.calls).toEqual([])
    await fill(page, { password: 'long enough' })
    await submit(page)
    expect(await errorsOf(page)).toEqual({ 'items.1.quantity': 'Quantity is required' })
    expect((await summaryOf(page))[1]).toBe('Quantity #2 is required')

    await page.getByLabel('Quantity').last().fill('3')
    await fill(page, { password: 'long enough' })
    await submit(page)
    expect(probe.calls[0].items).toEqual([
      { product: 'Jam', quantity: 1 },
      { product: 'Bun', quantity: 3 },
    ])
    await poll(() => page.locator('[data-row^=items]').count()).toBe(1)
  })

  test('rows inside rows keep their order, also when one sends nothing', async () => {
    const page = await site.open('/plan', hasScript)
    for (const list of ['days', 'days', 'days', 'days.2.tasks', 'days.2.tasks']) await rows(page, add(list))
    await field(page, 'days.2.isFree').check()
    await fill(page, { 'days.2.tasks.0': 'Rest', 'days.2.tasks.1': 'Read' })
    await rows(page, remove('days.0'))
    await rows(page, remove('days.1.tasks.0'))
    await rows(page, add('days.1.tasks'))
    await submit(page)
    expect(await errorsOf(page)).toEqual({ 'days.1.tasks.1': 'Tasks is required' })

    await fill(page, { 'days.1.tasks.1': 'Swim' })
    await submit(page)

    const days = [
      { isFree: false, tasks: [] },
      { isFree: true, tasks: ['Read', 'Swim'] },
    ]
    expect(probe.calls).toEqual([{ days }])
  })

  test('a type that holds itself is drawn three levels deep, and then as JSON', async () => {
    const page = await site.open('/tree', hasScript)
    await rows(page, add('kids'))
    await rows(page, add('kids.0.kids'))
    await fill(page, { label: 'Oak', 'kids.0.label': 'Bough', 'kids.0.kids.0.label': 'Twig' })
    await fill(page, { 'kids.0.kids.0.kids': '[{"label": "Leaf", "kids": []}]' })
    await submit(page)

    const tree = ['Leaf', 'Twig', 'Bough', 'Oak'].reduce((kids, label) => [{ label, kids }], [])
    expect(probe.calls).toEqual(tree)
  })

  test('several parameters are fields, a blank number is missing, and no field overrides a bound argument', async () => {
    const page = await site.open('/move', hasScript)
    expect(await field(page, 'id').count()).toBe(0)
    await page.locator('form').evaluate((form) => form.insertAdjacentHTML('afterbegin', '<input name="id" value="8">'))
    await fill(page, { x: '0' })
    await submit(page)
    expect(probe.calls).toEqual([[7, 0, undefined]])
  })

  test('placed fields send back the values that they were filled with, but for a password', async () => {
    const page = await site.open('/profile', hasScript, { timezoneId: 'Asia/Tokyo' })
    expect(await page.content()).not.toContain('stored-pin')
    expect(await page.getByLabel('Joined').textContent()).toMatch(hasScript ? /12:04\sPM$/ : /4:04\sAM Europe\/Berlin$/)
    await submit(page)

    expect(probe.calls).toEqual([
      {
        ...{ id: 7, name: 'Ada', mail: 'ada@example.com', tel: '555', pin: '', age: 0, born: new Date('1815-12-10') },
        ...{ wakes: '07:30:15', bio: '\nTwo\nlines', team: 2, languages: ['en'], days: ['mon'], isPublic: true },
        ...{
          code: 'fixed',
          plan: 'paid',
          joined: new Date('2020-01-02T03:04:00Z'),
          links: [{ url: 'one' }, { url: 'two' }],
        },
      },
    ])
  })

  test('placed fields that were emptied stay empty through a failure', async () => {
    const page = await site.open('/profile', hasScript)
    await rows(page, remove('links.0'))
    await field(page, 'languages').selectOption([])
    await page.getByLabel('mon').uncheck()
    await field(page, 'isPublic').uncheck()
    await page.getByLabel('Free').check()
    await fill(page, { age: '' })
    expect(await submit(page)).toBe(422)
    expect(await errorsOf(page)).toEqual({ age: 'Age is required' })
    expect(await field(page, 'code').inputValue()).toBe('fixed')

    await fill(page, { age: '36' })
    await submit(page)
    expect(probe.calls).toMatchObject([
      { id: 7, languages: [], days: [], isPublic: false, plan: 'free', links: [{ url: 'two' }] },
    ])
  })

  test('numbers, labels and messages follow the locale', async () => {
    const page = await site.open('/measure', hasScript, { locale: 'de-DE' })
    expect(await page.getByLabel('Gewicht').inputValue()).toBe('1,5')

    await fill(page, { weight: '' })
    await submit(page, page.getByRole('button', { name: 'Senden' }))
    expect(await summaryOf(page)).toEqual(['Bitte korrigieren.', 'Gewicht fehlt'])
    await fill(page, { weight: '1.234' })
    await submit(page)
    expect((await errorsOf(page)).weight).toContain('could be 1234 or 1,234')

    await fill(page, { weight: '1.002,5' })
    await submit(page)
    expect(probe.calls).toEqual([{ weight: 1002.5 }])
  })

  test('a comma is refused by name where the locale has a point', async () => {
    const page = await site.open('/measure', hasScript)
    await field(page, 'weight').fill('2,5')
    expect(await submit(page)).toBe(422)
    expect(await errorsOf(page)).toEqual({ weight: 'Weight must be a number, written like 1234.5' })
  })

  test("messages are in the user's own language", async () => {
    const page = await site.open('/guarded', hasScript, { extraHTTPHeaders: { 'x-user': 'greta' } })
    await fill(page, { title: 'A' })
    await submit(page)
    expect(await errorsOf(page)).toEqual({ title: 'Titel braucht mindestens 2 Zeichen' })
  })

  test("a date-time is in the visitor's zone if a script can tell it, and else in the app's", async () => {
    const page = await site.open('/meet', hasScript, { timezoneId: 'America/New_York' })
    expect(await field(page, 'at').inputValue()).toBe(hasScript ? '2026-07-01T08:00' : '2026-07-01T14:00')
    expect(await page.locator('noscript p').isVisible()).toBe(!hasScript)

    await fill(page, { at: hasScript ? '2026-03-08T02:30' : '2026-03-29T02:30' })
    await submit(page)
    expect(await errorsOf(page)).toEqual({ at: 'At is a time that the clocks skip on that day' })

    await fill(page, { at: '2026-01-15T09:00' })
    await submit(page)
    expect(probe.calls).toEqual([{ at: new Date(hasScript ? '2026-01-15T14:00Z' : '2026-01-15T08:00Z') }])
  })
})
