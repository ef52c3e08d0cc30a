import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { violationsIn } from '../support/axe.ts'
import {
  add,
  changeRows,
  closeGate,
  errorsOf,
  field,
  fill,
  modes,
  poll,
  probe,
  sending,
  submit,
  summaryOf,
  useSite,
} from './support.ts'

const site = useSite()
const fileOf = (name, size) => ({ name, mimeType: 'text/plain', buffer: Buffer.alloc(size) })
const isSummaryDrawn = async (page) => (await page.locator('[data-summary]').boundingBox()).height > 1

describe.each(modes)('$mode', ({ hasScript }) => {
  test('a failure of the types shows by each field and in a summary that leads there, with the text kept', async () => {
    const page = await site.open('/order?lax=true', hasScript)
    const fullName = '"><b>Ada</b>'
    await fill(page, { fullName, email: 'ada@', password: 'hush', 'items.0.product': 'Tea', 'items.0.quantity': '10' })
    const reply = page.waitForResponse((each) => each.request().method() === 'POST')
    expect(await submit(page)).toBe(422)

    expect(await errorsOf(page)).toEqual({
      email: 'Email must be an email address',
      password: 'Password must have at least 8 characters',
      size: 'Size is required',
      day: 'Day is required',
      'payment.kind': 'Kind is required',
      'items.0.quantity': 'Quantity must be at most 9',
      terms: 'Terms is required',
    })
    expect(await summaryOf(page)).toHaveLength(8)
    expect(await page.locator('[aria-invalid=true]').count()).toBe(7)
    expect(await field(page, 'fullName').inputValue()).toBe(fullName)
    expect(await (await reply).text()).not.toContain('hush')

    await poll(() => page.locator('[data-summary]:focus').count()).toBe(1)
    await page.getByRole('link', { name: 'Day is required' }).click()
    await poll(() => page.locator(':focus').getAttribute('name')).toBe('day')
  })

  test("a validator's issues go to their field, and its bare refusal to the summary", async () => {
    const page = await site.open('/checked', hasScript)
    await fill(page, { low: '5', high: '1' })
    expect(await submit(page)).toBe(422)
    expect(await errorsOf(page)).toEqual({ high: 'High must be above the low' })

    await fill(page, { low: '13' })
    await submit(page)
    expect(await errorsOf(page)).toEqual({})
    expect(await summaryOf(page)).toEqual(['Please correct the following.', 'The form is not valid'])
  })

  test("a Zod schema's issues find their field behind a bound argument", async () => {
    const page = await site.open('/zod', hasScript)
    await fill(page, { nick: 'A', city: 'Bath' })
    expect(await submit(page)).toBe(422)
    expect(await errorsOf(page)).toEqual({ nick: 'Pick a longer one' })
    expect((await summaryOf(page))[1]).toBe('Nick: Pick a longer one')
  })

  test('with one field the summary is only announced, unless it has something of its own to say', async () => {
    const page = await site.open('/claim', hasScript)
    await fill(page, { name: 'taken' })
    expect(await submit(page)).toBe(422)
    expect(await errorsOf(page)).toEqual({ name: 'Name is taken' })
    expect(await page.getByRole('alert').textContent()).toContain('Name is taken')
    expect(await isSummaryDrawn(page)).toBe(false)

    await fill(page, { name: 'closed' })
    expect(await submit(page)).toBe(409)
    expect(await summaryOf(page)).toEqual(['We are closed.'])
    expect(await isSummaryDrawn(page)).toBe(true)
  })

  test('an unexpected error keeps the text, and its reason to itself', async () => {
    const page = await site.open('/claim', hasScript)
    await fill(page, { name: 'broken' })
    expect(await submit(page)).toBe(500)
    expect(await page.getByRole('alert').textContent()).toContain('Internal error')
    expect(await page.content()).not.toContain('private reason')
    expect(await field(page, 'name').inputValue()).toBe('broken')
  })

  test('of two like forms, only the one that was sent shows its errors, and a success clears them', async () => {
    const page = await site.open('/claims?kept=1', hasScript)
    const [first, second] = [page.locator('form').first(), page.locator('form').last()]
    await second.getByLabel('Name').fill('taken')
    await submit(page)
    expect([await errorsOf(first), await errorsOf(second)]).toEqual([{}, { name: 'Name is taken' }])
    expect(await first.getByLabel('Name').inputValue()).toBe('')

    await second.getByLabel('Name').fill('free')
    await submit(page)
    await page.getByText('Claimed.').waitFor()
    expect(await errorsOf(page)).toEqual({})
    expect(await second.getByLabel('Name').inputValue()).toBe('')
    expect(page.url()).toBe(`${site.url}/claims?kept=1`)
  })

  test('the second of two like forms can replace itself again and again', async () => {
    const page = await site.open('/counts', hasScript)
    await submit(page)
    await submit(page)
    expect(await page.getByLabel('Step').evaluateAll((all) => all.map(({ value }) => value))).toEqual(['1', '3'])
    expect(new Set(await page.locator('form').evaluateAll((all) => all.map(({ id }) => id))).size).toBe(2)
  })

  test('a filled form shows what the server has after a success', async () => {
    const page = await site.open('/retitle', hasScript)
    await fill(page, { copies: '5', title: `new ${hasScript}` })
    await sending(page, () => field(page, 'title').press('Enter'))
    await poll(() => field(page, 'title').inputValue()).toBe(`NEW ${hasScript}`.toUpperCase())
    expect(await field(page, 'copies').inputValue()).toBe('1')
  })

  test("fields may be named like a form's own properties", async () => {
    const page = await site.open('/sketch', hasScript)
    await page.getByLabel('Elements').fill('0')
    await page.getByLabel('Matches').fill('two')
    await submit(page)
    expect(await page.getByLabel('Elements').getAttribute('aria-invalid')).toBe('true')

    await page.getByLabel('Elements').fill('3')
    await submit(page)
    await page.getByText('Drawn').waitFor()
    expect(probe.calls).toEqual([{ elements: 3, parentNode: '', matches: 'two', children: '' }])
  })

  test('a result takes the place of the form, with its styles', async () => {
    const page = await site.open('/double', hasScript)
    await fill(page, { n: '4' })
    await submit(page)
    expect(await page.getByText('Twice that is 8').evaluate((p) => getComputedStyle(p).letterSpacing)).toBe('4px')
    expect(await page.locator('form').count()).toBe(0)
  })

  test('a result goes into its target, and the form is emptied', async () => {
    const page = await site.open('/answer', hasScript)
    await fill(page, { n: '4' })
    await submit(page)
    expect(await page.locator('section').textContent()).toBe('Twice that is 8')
    expect(await field(page, 'n').inputValue()).toBe('')
  })

  test('a toast shows after a redirect', async () => {
    const page = await site.open('/leave', hasScript)
    await fill(page, { reason: 'Done' })
    await page.getByRole('button').click()
    await page.getByText('Away').waitFor()
    await page.getByText('Goodbye.').waitFor()
  })

  test('a file is downloaded under its name', async () => {
    const page = await site.open('/report', hasScript)
    await submit(page)
    await fill(page, { year: '2026' })
    const [download] = await Promise.all([page.waitForEvent('download'), page.getByRole('button').click()])
    expect(download.suggestedFilename()).toBe('résumé 中.txt')
    expect(readFileSync(await download.path(), 'utf8')).toBe('year 2026')
    if (hasScript) await poll(() => errorsOf(page)).toEqual({})
  })

  test('files are uploaded, and one that is missing is named', async () => {
    const page = await site.open('/attach', hasScript)
    await fill(page, { title: 'Cats' })
    expect(await submit(page)).toBe(422)
    expect(await errorsOf(page)).toEqual({ photo: 'Photo is required' })

    await field(page, 'photo').setInputFiles(fileOf('cat.txt', 5))
    await field(page, 'others').setInputFiles([fileOf('a.txt', 1), fileOf('b.txt', 0)])
    await submit(page)
    expect(probe.calls).toEqual([{ title: 'Cats', size: 5, others: ['a.txt', 'b.txt'] }])
    expect(await field(page, 'photo').inputValue()).toBe('')
  })

  test('a form that an action gave shows its errors, rows and result where it is', async () => {
    const page = await site.open('/steps', hasScript)
    await fill(page, { name: 'Ada' })
    await submit(page)
    await changeRows(page, hasScript, add('pets'))
    await fill(page, { city: 'B', pin: 'hush', 'pets.0': 'hush' })
    expect(await submit(page)).toBe(422)

    expect(await errorsOf(page)).toEqual({ city: 'Where is Ada? must have at least 2 characters' })
    expect(await page.content()).not.toMatch(/hush|unplaced/)
    await fill(page, { city: 'Bath' })
    await submit(page, page.getByRole('button', { name: 'Finish' }))
    expect(await page.locator('main > p').allTextContents()).toEqual(['Ada of Bath, with 1', 'Below'])
  })

  test('controls that were written by hand are read, marked and kept', async () => {
    const page = await site.open('/by-hand', hasScript)
    await fill(page, { nick: 'A', about: 'Me', key: 'hush' })
    await field(page, 'tone').selectOption('cold')
    await field(page, 'isLoud').uncheck()
    expect(await submit(page)).toBe(422)
    expect(await page.content()).not.toContain('hush')

    await page.getByRole('link', { name: 'Nick must have at least 2 characters' }).click()
    expect(await page.locator('[aria-invalid=true]:focus').inputValue()).toBe('A')
    await fill(page, { nick: 'Ada', key: 'open' })
    await submit(page)
    expect(probe.calls).toEqual([{ nick: 'Ada', about: 'Me', tone: 'cold', isLoud: false, key: 'open' }])
  })

  test.each(['light', 'dark'])('a form with errors passes axe in %s', async (colorScheme) => {
    // Axe is a script itself, so here the page only lacks its own.
    const page = await site.open('/away', true, { colorScheme })
    if (!hasScript) await page.route('**/*.js', (route) => route.abort())

    await page.goto(`${site.url}/order?lax=true`)
    await submit(page)
    expect(await violationsIn(page)).toEqual([])

    await page.goto(`${site.url}/profile`)
    await fill(page, { name: '' })
    await submit(page)
    expect(await violationsIn(page)).toEqual([])
  })
})

test('a double click and a second Enter make one call', async () => {
  const page = await site.open('/rename', true)
  const open = closeGate()
  await fill(page, { title: 'Once' })
  await sending(page, async () => {
    await page.getByRole('button').dblclick()
    await field(page, 'title').press('Enter')
    open()
  })
  await poll(() => field(page, 'title').inputValue()).toBe('')
  expect(probe.calls).toEqual([[7, { title: 'Once' }]])
})

test.each([
  ['an empty form', '/rename'],
  ['a filled form', '/retitle'],
])('text typed into %s while it is on its way stays', async (_, path) => {
  const page = await site.open(path, true)
  const open = closeGate()
  await fill(page, { title: 'Sent' })
  await sending(page, async () => {
    await page.getByRole('button').click()
    await fill(page, { title: 'Next' })
    await page.locator('h1').click()
    open()
  })
  await page.locator('.htmx-request').waitFor({ state: 'detached' })
  expect(await field(page, 'title').inputValue()).toBe('Next')
})

test('added rows, their text and their errors outlast a refresh', async () => {
  const page = await site.open('/plan', true)
  const stamp = await page.locator('output').textContent()
  for (const list of ['days', 'days.0.tasks']) await page.locator(add(list)).click()
  await fill(page, { 'days.0.tasks.0': 'A' })
  await submit(page)

  await page.getByRole('button', { name: 'Refresh' }).click()
  await poll(() => page.locator('output').textContent()).not.toBe(stamp)
  expect(await field(page, 'days.0.tasks.0').inputValue()).toBe('A')
  expect(await errorsOf(page)).toEqual({ 'days.0.tasks.0': 'Tasks must have at least 2 characters' })
})

test('an upload shows its progress below the input that has a file', async () => {
  const page = await site.open('/attach', true)
  const open = closeGate()
  await fill(page, { title: 'Cats' })
  await field(page, 'photo').setInputFiles(fileOf('cat.txt', 2_000_000))
  await sending(page, async () => {
    await page.getByRole('button', { name: 'Submit' }).click()
    await poll(() => page.locator('progress:visible').evaluateAll((all) => all.map((bar) => bar.position))).toEqual([1])
    open()
  })
  expect(await page.locator('progress:visible').count()).toBe(0)
})

test("text from another site's form is not shown in ours", async () => {
  const { text } = await site.send('/claim')
  const body = new URLSearchParams({ _form: /name="_form" value="([^"]+)"/.exec(text)[1], name: 'planted' })
  const reply = await site.send(`/claim${/<form[^>]* action="([^"]+)"/.exec(text)[1]}`, {
    method: 'POST',
    body,
    headers: { 'sec-fetch-site': 'cross-site' },
  })
  expect(reply.status).toBe(403)
  expect(reply.text).not.toContain('planted')
})

test('a form that an action gave is not drawn again from a changed description', async () => {
  const page = await site.open('/steps', false)
  await fill(page, { name: 'Ada' })
  await submit(page)

  const [id, sketch] = (await field(page, '_form').inputValue()).split(' ')
  const [payload, signature] = sketch.split('.')
  const changed = Buffer.from(Buffer.from(payload, 'base64url').toString().replace('Where', 'Planted'))
  await field(page, '_form').evaluate(
    (input, value) => Object.assign(input, { value }),
    `${id} ${changed.toString('base64url')}.${signature}`,
  )
  expect(await submit(page)).toBe(422)
  expect(await page.content()).not.toContain('Planted')
})
