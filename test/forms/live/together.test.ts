import { readFileSync } from 'node:fs'
import { beforeEach, describe, expect, test } from 'vitest'
import { createProject } from '../../support/project.ts'
import { browse, button, eventually, redraw } from '../../ui/support.ts'
import { add, errorsOf, field, fill, probe, remove } from '../support.ts'
import { holdResponse } from './support.ts'

const source = readFileSync(new URL('together.tsx', import.meta.url), 'utf8')
const open = await browse(createProject({ 'app.tsx': source }).path('app.tsx'))
beforeEach(() => void Object.assign(probe, { calls: [] }))

const openAsAnn = (path) =>
  open(path, {
    storageState: {
      cookies: [
        { name: 'user', value: 'ann', domain: 'localhost', path: '/' },
        { name: 'user', value: 'ann', domain: '127.0.0.1', path: '/' },
      ],
    },
  })
const wouldAsk = (page) => page.evaluate(() => !dispatchEvent(new Event('beforeunload', { cancelable: true })))
const shows = (page, selector, text) => eventually(() => page.locator(selector).textContent()).toBe(text)
const showsStep = (page, title) =>
  eventually(() => page.locator('[data-step]:not([data-inactive])').getAttribute('data-step')).toBe(title)

async function goToStep(page, title) {
  await button(page, 'Next').click()
  await showsStep(page, title)
}

async function submitAndSignIn(page, name) {
  await page.context().clearCookies({ name: 'user' })
  await button(page, name).click()
  await button(page, 'Sign in').click()
  await button(page, 'Sign in').waitFor({ state: 'detached' })
}

async function leaveAndGoBack(page) {
  await page.getByRole('link', { name: 'Leave' }).click()
  await page.getByText('Other').waitFor()
  await page.goBack()
}

describe('steps', () => {
  async function openJoin() {
    const page = await openAsAnn('/join')
    await button(page, 'Open').click()
    await fill(page, { name: 'Ann' })
    return page
  }

  test('wait for the redraw that adds the next step, and come back from a draft', async () => {
    const page = await openJoin()
    const held = await holdResponse(page, /_kingpost-redraw/)
    await field(page, 'plan').selectOption('paid')
    await held.arrived
    await Promise.all([page.waitForResponse(/check/), button(page, 'Next').click()])
    await held.release()
    await showsStep(page, 'Payment')

    await fill(page, { card: 'Gold' })
    await goToStep(page, 'Address')
    await fill(page, { city: 'Oslo' })
    await submitAndSignIn(page, 'Join')

    await goToStep(page, 'Payment')
    await goToStep(page, 'Address')
    await button(page, 'Join').click()
    await eventually(() => probe.calls).toEqual([{ name: 'Ann', plan: 'paid', card: 'Gold', city: 'Oslo' }])
    await eventually(() => wouldAsk(page)).toBe(false)
  })

  test('start again when their changes are discarded', async () => {
    const page = await openJoin()
    page.on('dialog', (dialog) => dialog.accept())
    await goToStep(page, 'Address')
    await page.keyboard.press('Escape')
    await button(page, 'Open').click()
    await showsStep(page, 'Account')
    expect([await field(page, 'name').inputValue(), await errorsOf(page), await wouldAsk(page)]).toEqual([
      '',
      {},
      false,
    ])
  })
})

// To leave a form with warnUnsaved is to discard its changes, so Back is tried without that prop.
test.each([
  ['a draft', (page) => submitAndSignIn(page, 'Send'), true],
  ['Back', leaveAndGoBack, false],
])("%s restores Alpine's models, and the fields that they reveal", async (_, goAway, warns) => {
  const page = await openAsAnn(`/gift?warns=${warns}`)
  page.on('dialog', (dialog) => dialog.accept())
  await shows(page, '#title', 'Parcel')
  expect(await wouldAsk(page)).toBe(false)

  await fill(page, { title: 'Book' })
  await field(page, 'isGift').check()
  await fill(page, { greeting: 'Enjoy' })
  await field(page, 'size').selectOption('l')
  await shows(page, '#size', 'l')
  await goAway(page)

  await shows(page, '#size', 'l')
  await shows(page, '#title', 'Book')
  expect(await wouldAsk(page)).toBe(warns)
  await button(page, 'Send').click()
  await eventually(() => probe.calls).toEqual([{ title: 'Book', isGift: true, greeting: 'Enjoy', size: 'l' }])
})

test('Back keeps a derived price that the visitor overwrote, until its product changes', async () => {
  const page = await open('/order')
  await field(page, 'lines.0.product').selectOption('jam')
  await shows(page, '#total', 'jam 500')
  await fill(page, { 'lines.0.price': '4.44' })
  await shows(page, '#total', 'jam 444')
  await leaveAndGoBack(page)

  await shows(page, '#total', 'jam 444')
  await field(page, 'lines.0.product').selectOption('tea')
  await shows(page, '#total', 'tea 300')
})

test('live validation follows money and a combobox in rows', async () => {
  const page = await open('/order')
  const listErrors = async () => Object.keys(await errorsOf(page))
  await page.locator(add('lines')).click()
  await field(page, 'lines.1.product').selectOption('jam')
  await shows(page, '#total', 'tea 300,jam 500')
  await fill(page, { 'lines.1.price': '0.50' })
  await page.getByRole('combobox', { name: 'Owner' }).last().focus()
  await eventually(listErrors).toEqual(['lines.1.price'])
  expect((await errorsOf(page))['lines.1.price']).toContain('1.00')

  await page.locator(remove('lines.0')).click()
  await eventually(listErrors).toEqual(['lines.0.price', 'lines.0.owner'])
  await fill(page, { 'lines.0.price': '1.50' })
  await page.getByRole('combobox', { name: 'Owner' }).fill('g')
  await page.getByRole('option', { name: 'Grace' }).click()
  await eventually(listErrors).toEqual([])
  await button(page, 'Order').click()
  await eventually(() => probe.calls).toEqual([{ lines: [{ product: 'jam', price: 150, owner: 7 }] }])
})

test('a lone dialog or accordion item stays open only while one of its records does', async () => {
  const page = await open('/records')
  async function show(ids) {
    await page.context().addCookies([{ name: 'ids', value: ids, url: page.url() }])
    await redraw(page)
    return page.locator('[open] :is(summary, h2)').allTextContents()
  }
  for (const title of await page.locator('summary').all()) await title.click()
  await button(page, 'Calls').click()

  expect(await show('2-1')).toEqual(['Calls', 'Forms', 'Links', 'Inbox (2)'])
  expect(await show('2')).toEqual(['Calls', 'Forms', 'Links', 'Inbox (2)'])
  expect(await show('3')).toEqual(['Inbox (3)'])
  await button(page, 'Calls').click()
  await button(page, 'Delete').click()
  await eventually(() => probe.calls).toEqual([3])
})

test('a plain form loads only the main script, and its parameters may start with an underscore', async () => {
  const page = await open('/names?_note=a')
  expect(await page.locator('script[src]').count()).toBe(1)
  await fill(page, { _money: 'b', _redraw: 'c' })
  await button(page, 'Save').click()
  await eventually(() => probe.calls).toEqual([['a', 'b', 'c']])
})

test('a form in memory is redrawn only for its own session', async () => {
  const [ann, bob] = await Promise.all(['Ann', 'Bob'].map((name) => open(`/cart?name=${name}`)))
  for (const page of [ann, bob]) await button(page, 'Cart').click()
  const key = await field(ann, '_kingpost-source').inputValue()
  await field(bob, '_kingpost-source').evaluate((input, value) => Object.assign(input, { value }), key)

  const readStatus = async (page) =>
    (await Promise.all([page.waitForResponse(/redraw/), fill(page, { _note: 'x' })]))[0].status()
  expect(await Promise.all([ann, bob].map(readStatus))).toEqual([200, 403])
})
