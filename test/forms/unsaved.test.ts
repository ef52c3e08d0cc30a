import { readFileSync } from 'node:fs'
import { beforeEach, describe, expect, test } from 'vitest'
import { createProject } from '../support/project.ts'
import { browse, button, eventually, redraw, violationsIn } from '../ui/support.ts'
import { add, closeGate, field, fill, probe, remove, submit } from './support.ts'

const source = readFileSync(new URL('unsaved.tsx', import.meta.url), 'utf8')
const openPage = await browse(createProject({ 'app.tsx': source }).path('app.tsx'))
beforeEach(() => void Object.assign(probe, { calls: [], gate: undefined }))

const setCookie = (page, name, value) =>
  page.context().addCookies([{ name, value: String(value), url: new URL('/', page.url()).href }])

/** Opens a page as Ann. `visitor.asked` lists the questions that she got, and `visitor.agrees` is her answer. */
async function open(path, { swaps = false, ...options } = {}) {
  const page = await openPage('/other', options)
  const visitor = { asked: [], agrees: false }
  page.on('dialog', (dialog) => {
    visitor.asked.push(dialog.type())
    return visitor.agrees ? dialog.accept() : dialog.dismiss()
  })
  await setCookie(page, 'user', 'ann')
  await setCookie(page, 'swaps', swaps)
  await page.goto(path)
  return { page, visitor }
}

const wouldAsk = (page) => page.evaluate(() => !dispatchEvent(new Event('beforeunload', { cancelable: true })))
const save = (page) => submit(page, button(page, 'Save'))
const follow = (page, name) => page.getByRole('link', { name }).click({ noWaitAfter: true })

async function signIn(page, name) {
  await page.waitForURL(/sign-in/)
  await field(page, 'name').fill(name)
  await button(page, 'Sign in').click()
  await page.waitForURL((url) => url.pathname !== '/sign-in')
  await button(page, 'Sign in').waitFor({ state: 'detached' })
}

describe.each([false, true])('where navigation() is %s', (swaps) => {
  test('a link, Back and a reload ask until the visitor agrees', async () => {
    const { page, visitor } = await open('/other', { swaps })
    await follow(page, 'To editor')
    await field(page, 'title').click()
    await fill(page, { title: 'Changed' })

    const attempts = [
      () => follow(page, 'To other'),
      () => page.evaluate(() => void setTimeout(() => history.back())),
      () => page.evaluate(() => void setTimeout(() => location.reload())),
    ]
    for (const [index, attempt] of attempts.entries()) {
      await attempt()
      await eventually(() => visitor.asked.length).toBe(index + 1)
      expect([await field(page, 'title').inputValue(), new URL(page.url()).pathname]).toEqual(['Changed', '/edit'])
    }

    visitor.agrees = true
    await follow(page, 'To other')
    await page.getByText('Other', { exact: true }).waitFor()
    expect(visitor.asked).toHaveLength(4)
  })

  test('a save that redirects does not ask', async () => {
    const { page, visitor } = await open('/edit', { swaps })
    await fill(page, { title: 'leave' })
    await button(page, 'Save').click()
    await page.waitForURL(/other/)
    expect(visitor.asked).toEqual([])
  })

  test('a draft survives the sign-in, with its rows and without its passwords', async () => {
    const { page, visitor } = await open('/edit', { swaps })
    await page.locator(remove('lines.0')).click()
    await page.locator(add('lines')).click()
    await fill(page, {
      title: 'Draft',
      password: 'hunter2',
      pin: 'hunter3',
      'lines.1.text': 'Ham',
      'lines.1.price': '3.5',
    })
    await field(page, 'pin').evaluate((input) => Object.assign(input, { type: 'text', autocomplete: 'off' }))
    await field(page, 'isPaid').uncheck()
    await field(page, 'scan').setInputFiles({ name: 'a.txt', mimeType: 'text/plain', buffer: Buffer.from('a') })
    for (const name of ['Owner', 'Tags']) {
      await page.getByRole('combobox', { name }).fill('g')
      await page.getByRole('option', { name: 'Grace' }).click()
    }

    await page.context().clearCookies({ name: 'user' })
    await button(page, 'Save').click()
    await page.waitForURL(/sign-in/)
    expect(await page.evaluate(() => JSON.stringify(sessionStorage))).toMatch(/^(?!.*hunter).*Draft/)
    await signIn(page, 'ann')

    await page.getByText('Your unsaved changes were restored. Choose the file again.').waitFor()
    expect(await page.getByRole('combobox', { name: 'Owner' }).inputValue()).toBe('Grace')
    expect(await page.locator('[data-chips] li').allTextContents()).toEqual(['Ada', 'Grace'])
    expect([visitor.asked, await wouldAsk(page), await violationsIn(page)]).toEqual([[], true, []])

    await save(page)
    const lines = [
      { id: 2, text: 'Jam', price: 250 },
      { text: 'Ham', price: 350 },
    ]
    expect(probe.calls).toMatchObject([{ id: 1, title: 'Draft', isPaid: false, owner: 2, tags: [1, 2], lines }])
    expect([await wouldAsk(page), await page.evaluate(() => JSON.stringify(sessionStorage))]).toEqual([
      false,
      expect.not.stringContaining('Draft'),
    ])
  })
})

test('Back that the browser does not let a page cancel is undone', async () => {
  const { page, visitor } = await open('/other', { swaps: true })
  await follow(page, 'To editor')
  await fill(page, { title: 'Changed' })
  const session = await page.context().newCDPSession(page)
  const { entries, currentIndex } = await session.send('Page.getNavigationHistory')

  for (const count of [1, 2, 3]) {
    await session.send('Page.navigateToHistoryEntry', { entryId: entries[currentIndex - 1].id })
    await eventually(() => visitor.asked.length).toBe(count)
    await eventually(
      async () => (await session.send('Runtime.evaluate', { expression: 'location.pathname' })).result.value,
    ).toBe('/edit')
  }
  expect(await field(page, 'title').inputValue()).toBe('Changed')
})

test('Back and Forward do not bring discarded changes back', async () => {
  const { page, visitor } = await open('/other', { swaps: true })
  await follow(page, 'To editor')
  visitor.agrees = true
  const ways = [
    [() => follow(page, 'To other'), () => page.goBack()],
    [() => page.goForward(), () => page.goBack()],
    [() => page.goBack(), () => page.goForward()],
  ]
  for (const [leave, comeBack] of ways) {
    await page.locator(add('lines')).click()
    await fill(page, { title: 'Changed' })
    await leave()
    await page.getByText('Other', { exact: true }).waitFor()
    await comeBack()
    await field(page, 'title').waitFor()
    await page.evaluate(() => navigation.transition?.finished)
    expect([await field(page, 'title').inputValue(), await page.locator('[data-row]').count()]).toEqual(['First', 2])
    expect(await wouldAsk(page)).toBe(false)
  }
})

test('Back brings the choices of comboboxes back in a form that does not ask', async () => {
  const { page } = await open('/unguarded', { swaps: true })
  for (const name of ['Owner', 'Tags']) {
    await page.getByRole('combobox', { name }).fill('g')
    await page.getByRole('option', { name: 'Grace' }).click()
  }
  await follow(page, 'To other')
  await page.getByText('Other', { exact: true }).waitFor()
  await page.goBack()

  await eventually(() => page.locator('[data-chips] li').allTextContents()).toEqual(['Ada', 'Grace'])
  expect(await page.getByRole('combobox', { name: 'Owner' }).inputValue()).toBe('Grace')
  await save(page)
  expect(probe.calls).toMatchObject([{ owner: 2, tags: [1, 2] }])
})

test('only changes that are neither undone nor saved count', async () => {
  const { page } = await open('/edit')
  const changes = [
    [() => fill(page, { title: 'Other' }), () => fill(page, { title: 'First' })],
    [() => field(page, 'isPaid').uncheck(), () => field(page, 'isPaid').check()],
    [() => page.locator(add('lines')).click(), () => page.locator(remove('lines.2')).click()],
    [
      () => fill(page, { title: 'bad' }).then(() => save(page)),
      () => fill(page, { title: 'Good' }).then(() => save(page)),
    ],
    [() => fill(page, { password: 'secret' }), () => save(page)],
    [() => button(page, 'Remove Ada').click(), () => save(page)],
  ]
  expect(await wouldAsk(page)).toBe(false)

  for (const [change, undo] of changes) {
    await change()
    await redraw(page)
    expect(await wouldAsk(page), String(change)).toBe(true)
    await undo()
    expect(await wouldAsk(page), String(undo)).toBe(false)
  }

  const openGate = closeGate()
  await button(page, 'Save').click()
  await fill(page, { title: 'Typed during the save' })
  openGate()
  await page.locator('[aria-busy]').waitFor({ state: 'detached' })
  expect(await wouldAsk(page)).toBe(true)
})

describe('a draft goes back only to its own', () => {
  async function expire(page, name, user = 'ann') {
    await page.context().clearCookies({ name: 'user' })
    await button(page, name).click()
    await signIn(page, user)
  }

  test('record and user', async () => {
    const { page } = await open('/edit')
    await fill(page, { title: 'Draft' })
    await setCookie(page, 'record', 2)
    await expire(page, 'Save')
    expect(await field(page, 'title').inputValue()).toBe('First')

    await setCookie(page, 'record', 1)
    await page.reload()
    expect(await field(page, 'title').inputValue()).toBe('Draft')
    await expire(page, 'Save', 'bob')
    expect([
      await field(page, 'title').inputValue(),
      await page.evaluate(() => JSON.stringify(sessionStorage)),
    ]).toEqual(['First', expect.not.stringContaining('Draft')])
  })

  test.each([
    ['Note 1', 'Note 2', ''],
    ['Text a', 'Text b', 'b'],
  ])('dialog, which an action gave for %s', async (own, other, otherText) => {
    const { page } = await open('/overlays')
    const text = page.getByRole('dialog').getByLabel('Text')
    await button(page, own).click()
    await text.fill('Draft')
    await expire(page, 'Save note')

    await button(page, other).click()
    expect(await text.inputValue()).toBe(otherText)
    await page.keyboard.press('Escape')
    await page.locator('[data-added]').waitFor({ state: 'detached' })
    await button(page, own).click()
    await eventually(() => text.inputValue()).toBe('Draft')
  })
})

describe('a form that redraws', () => {
  const total = (page, text) => page.locator('data', { hasText: text }).waitFor({ state: 'attached' })

  async function openOrder() {
    const opened = await open('/order')
    const { page } = opened
    await button(page, 'Order').click()
    await page.getByRole('combobox', { name: 'Owner' }).fill('g')
    await page.getByRole('option', { name: 'Grace' }).click()
    await field(page, 'country').selectOption('DE')
    await field(page, 'region').selectOption('Hessen')
    await field(page, 'product').selectOption('2')
    await total(page, '€20.00')
    return opened
  }

  test('gets its saved values back, and not derived ones, when its changes are discarded', async () => {
    const { page, visitor } = await openOrder()
    expect(await page.getByRole('combobox', { name: 'Owner' }).inputValue()).toBe('Grace')
    visitor.agrees = true
    await page.keyboard.press('Escape')
    await total(page, '€1.98')

    await button(page, 'Order').click()
    expect([await page.getByRole('combobox', { name: 'Owner' }).inputValue(), await wouldAsk(page)]).toEqual([
      'Ada',
      false,
    ])
    await button(page, 'Save').click()
    await eventually(() => probe.calls).toEqual([{ country: 'US', region: 'Texas', product: 1, price: 99, owner: 1 }])
  })

  test('derives the prices that a redraw after the end of the session could not', async () => {
    const { page } = await open('/quote')
    await page.context().clearCookies({ name: 'user' })
    for (const row of [0, 1]) await field(page, `items.${row}.product`).selectOption('2')
    await fill(page, { 'items.1.price': '7' })
    await page.waitForLoadState('networkidle')
    await button(page, 'Save').click()
    await signIn(page, 'ann')

    await eventually(() => field(page, 'items.0.price').inputValue()).toBe('1000')
    await button(page, 'Save').click()
    const items = [
      { product: 2, price: 1000 },
      { product: 2, price: 7 },
      { product: 1, price: 99 },
    ]
    await eventually(() => probe.calls).toEqual([{ items }])
  })

  test('gets a draft back with its dependent choice and its overwritten price', async () => {
    const { page } = await openOrder()
    await fill(page, { price: '7.77' })
    await field(page, 'price').blur()
    await total(page, '€15.54')
    await page.context().clearCookies({ name: 'user' })
    await button(page, 'Save').click()
    await signIn(page, 'ann')

    await total(page, '€15.54')
    await button(page, 'Save').click()
    await eventually(() => probe.calls).toEqual([{ country: 'DE', region: 'Hessen', product: 2, price: 777, owner: 2 }])
    await eventually(() => wouldAsk(page)).toBe(false)
  })
})

describe('closing', () => {
  test.each(['Dialog', 'Sheet', 'Note 1', 'Popover', 'Menu'])(
    '%s asks, and discards only if the visitor agrees',
    async (name) => {
      const { page, visitor } = await open('/overlays', { viewport: { width: 700, height: 1100 } })
      const overlay = page.locator(':modal, :popover-open:is([data-popover], [data-drawer])')
      const text = overlay.locator('[name=title], [name=text]')
      await button(page, name).click()
      const initial = await text.inputValue()
      await text.fill('Changed')

      const pressEscape = () => page.keyboard.press('Escape')
      const ways = [pressEscape, pressEscape, pressEscape, () => page.mouse.click(name === 'Sheet' ? 2 : 698, 1098)]
      if (name !== 'Popover') ways.push(() => button(overlay, 'Close').click())
      for (const [index, close] of ways.entries()) {
        await close()
        await eventually(() => visitor.asked.length).toBe(index + 1)
        expect(await text.inputValue()).toBe('Changed')
      }

      visitor.agrees = true
      await pressEscape()
      await overlay.waitFor({ state: 'detached' })
      await eventually(() => wouldAsk(page)).toBe(false)
      await button(page, name).click()
      expect([await text.inputValue(), visitor.asked.length]).toEqual([initial, ways.length + 1])
    },
  )

  test('puts removed rows back, and does not ask after a save', async () => {
    const { page, visitor } = await open('/overlays')
    await button(page, 'Dialog').click()
    await page.locator(remove('lines.0')).click()
    visitor.agrees = true
    await page.keyboard.press('Escape')

    await button(page, 'Dialog').click()
    await fill(page, { title: 'Saved' })
    await save(page)
    await page.locator(':modal').waitFor({ state: 'detached' })
    expect([probe.calls[0].lines.map(({ id }) => id), visitor.asked, await wouldAsk(page)]).toEqual([
      [1, 2],
      ['confirm'],
      false,
    ])
  })
})
