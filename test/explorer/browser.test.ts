import { readFileSync } from 'node:fs'
import { beforeEach, expect, test } from 'vitest'
import { launchWatchedBrowser } from '../pages/support.ts'
import { violationsIn } from '../support/axe.ts'
import { calls, ticks } from './app.ts'
import { serveExplored } from './support.ts'

const site = await serveExplored({ docs: true, csrf: { token: true } })
const open = await launchWatchedBrowser()

beforeEach(() => void calls.splice(0))

const poll = (read) => expect.poll(read, { timeout: 20_000 })
const visit = (name, media) => open(`${site.url}/_kingpost/${name && `functions/${name}`}`, media)
const textOf = (page, name) => page.locator(`[data-part=${name}]`).textContent()
const press = (page, name) => page.getByRole('button', { name, exact: true }).click()
const section = (page, title) => page.locator(`section:has(> h2:text-is("${title}"))`).innerText()

/** Sends the form, and gives the status and the body that are shown. */
async function send(page) {
  await page.locator('[data-part=progress]').evaluate((progress) => progress.replaceChildren())
  await press(page, 'Send')
  await poll(() => textOf(page, 'progress')).toMatch(/ms$/)
  const status = await page.locator('[data-part=success]:visible, [data-part=failure]:visible').textContent()
  return [Number.parseInt(status, 10), await textOf(page, 'body')]
}

test('it loads nothing from another origin, and breaks none of its own policy', async () => {
  const page = await visit('products.search')
  await send(page)

  expect(page.loaded.filter((url) => !url.startsWith(site.url))).toEqual([])
  expect(page.faults).toEqual([])
})

test('search looks in names and descriptions, lasts from page to page, and Enter opens the first', async () => {
  const page = await visit('')
  const box = page.getByRole('searchbox')
  const listed = () => page.locator('aside [data-words]:visible > :first-child').allTextContents()

  await box.fill('nothing like it')
  expect(await page.getByText('No function matches').first().isVisible()).toBe(true)
  await box.fill('SHELF prod')
  expect(await page.locator('main li:visible a').allTextContents()).toEqual(['products.add'])

  await box.press('Enter')
  await page.waitForURL(/products\.add$/)
  await poll(listed).toEqual(['add'])
})

test('the search stays in sight when a long list is scrolled to the current function', async () => {
  const page = await visit('admin.whoAmI')
  await page.setViewportSize({ width: 1280, height: 400 })
  await page.reload()

  await poll(() => page.locator('aside nav').evaluate((list) => list.scrollTop)).toBeGreaterThan(100)
  expect((await page.getByRole('searchbox').boundingBox()).y).toBeGreaterThan(0)
})

test('a function shows its description as text, its types, guards and failures', async () => {
  const search = await visit('products.search')
  expect(await search.locator('main header').innerText()).toContain('It takes no <script>alert(1)</script> for markup.')
  expect(await section(search, 'Signature')).toContain('Promise<Product[]>')
  expect(await section(search, 'Input')).toMatch(/limit\s+number\s+optional\s+integer\s+minimum 1\s+maximum 50/)
  expect(await section(search, 'Types')).toContain('/** Shown on the shelf. @minLength 1 @maxLength 80 */')

  expect(await section(await visit('products.add'), 'Failures')).toMatch(
    /TITLE_TAKEN\s+409\s+With the data \{ title: string \}/,
  )
  expect(await section(await visit('admin.whoAmI'), 'Guards')).toMatch(
    /CSRF token.*Needed.*admin or owner.*100 calls in 1 min.*audit.*30 s/s,
  )
  expect(await (await visit('list')).getByRole('note').innerText()).toContain('Use products.search.')
})

test('the form makes the call, and leaves out an optional field that is blank', async () => {
  const page = await visit('products.search')
  await page.getByLabel('Limit').fill('5')

  const [status, body] = await send(page)
  expect([status, JSON.parse(body)[0].title, calls]).toEqual([200, 'Tent', [{ limit: 5 }]])
  expect(await textOf(page, 'curl')).toBe(`curl '${site.url}/api/products/search?limit=5'`)

  await page.getByLabel('Limit').fill('500')
  expect(await send(page)).toEqual([422, expect.stringContaining('limit must be at most 50')])
})

test('an optional boolean, list or object that is left alone is left out, and false can be chosen', async () => {
  const page = await visit('kinds.patch')
  await send(page)
  await page.getByLabel('Done').selectOption('No')
  await page.getByLabel('Notify').selectOption('No')
  await send(page)

  expect(calls).toEqual([
    [{}, true],
    [{ done: false }, false],
  ])
})

test('an unknown takes JSON or plain text, and JSON with a mistake is not sent as text', async () => {
  const page = await visit('kinds.anything')
  const field = page.getByRole('textbox', { name: 'Value' })
  for (const text of ['{"a": ["12"]}', '12', '"12"', 'null', 'two words']) {
    await field.fill(text)
    await send(page)
  }
  expect(calls.flat()).toEqual([{ a: ['12'] }, 12, '12', null, 'two words'])

  await field.fill('{a: 1}')
  await press(page, 'Send')
  expect(await page.getByRole('alert').innerText()).toBe('value is not valid JSON.')
})

test('parameters may be named like the methods of a form', async () => {
  const page = await visit('kinds.clashing')
  await page.getByLabel('Matches').fill('a')
  await page.getByLabel('Get attribute').fill('b')
  await press(page, 'Add')
  await page.keyboard.type('3')
  await send(page)

  expect([calls, page.faults]).toEqual([[['a', 'b', [1, 3]]], []])
})

test('rows can be added, and a union shows the fields of its chosen member', async () => {
  const page = await visit('products.order')
  await press(page, 'Remove')
  await press(page, 'Add')
  await page.getByLabel('Id', { exact: true }).fill('7')
  await page.getByLabel('Count').fill('2')
  await page.getByLabel('Kind', { exact: true }).selectOption('invoice')

  await page.getByLabel('Email').fill('a@example.com')
  expect(await send(page)).toEqual([200, 'null'])
  expect(calls).toEqual([{ lines: [{ id: 7, count: 2 }], payment: { kind: 'invoice', email: 'a@example.com' } }])
})

test('the JSON follows the form until it is changed, and counts only while its tab is chosen', async () => {
  const page = await visit('convert?overload=2')
  const json = page.getByLabel('Arguments as JSON')
  await page.getByLabel('Text').fill('ff')
  await page.getByLabel('Radix').fill('16')
  await page.getByRole('tab', { name: 'JSON' }).click()
  await poll(async () => (await json.inputValue()).replace(/\s/g, '')).toBe('{"text":"ff","radix":16}')

  await json.fill('["11", 2]')
  expect(await send(page)).toEqual([200, '3'])
  await page.getByRole('tab', { name: 'Form' }).click()
  expect(await send(page)).toEqual([200, '255'])
  expect(await json.inputValue()).toBe('["11", 2]')
})

test("calls meet the function's guards, with the reader's cookies and headers", async () => {
  const page = await visit('admin.whoAmI')
  expect((await send(page))[0]).toBe(401)
  await page.context().addCookies([{ name: 'user', value: 'guest', url: site.url }])
  expect((await send(page))[0]).toBe(403)

  await page.locator('form summary').click()
  await page.getByLabel('Headers').fill('Authorization: Bearer admin')
  await page.reload()
  expect(await send(page)).toEqual([200, '"admin"'])

  await page.getByLabel('Headers').fill('Cookie: user=admin')
  await press(page, 'Send')
  expect(await page.getByRole('alert').innerText()).toContain('does not let a page set the header Cookie')
})

test('a stream is shown as it arrives, and Stop ends it on the server', async () => {
  const page = await visit('tick')
  const values = () =>
    page.locator('[data-part=events] li').evaluateAll((all) => all.map((each) => each.lastChild.data))
  await page.getByLabel('Until').fill('9')
  await press(page, 'Send')

  await poll(values).toEqual(['1'])
  ticks.next()
  await poll(values).toEqual(['1', '2'])

  await press(page, 'Stop')
  expect(await textOf(page, 'progress')).toBe('2 values, stopped')
  await poll(() => ticks.next() ?? ticks.open).toBe(0)

  // The whole reply is handed over in one piece, so the value and the failure are read together.
  await page.route('**/api/tick*', async (route) => route.fulfill({ response: await route.fetch() }))
  await page.getByLabel('Until').fill('1')
  await press(page, 'Send')
  await poll(() => ticks.next() ?? textOf(page, 'progress')).toBe('1 value, failed')
  expect(await textOf(page, 'body')).toContain('WORN_OUT')
})

test('a file is uploaded, and one that comes back can be saved', async () => {
  const upload = await visit('products.photo')
  await upload.getByLabel('Caption').fill('Tent')
  await upload
    .getByLabel('Photo')
    .setInputFiles({ name: 'é.txt', mimeType: 'text/plain', buffer: Buffer.from('hello') })
  expect([await send(upload), calls]).toEqual([[200, 'null'], [['Tent', 'é.txt', 'hello']]])

  const page = await visit('products.catalogue')
  await send(page)
  const [saved] = await Promise.all([page.waitForEvent('download'), page.getByText('Save the file').click()])
  expect([saved.suggestedFilename(), readFileSync(await saved.path(), 'utf8')]).toEqual(['catalogue.csv', 'id\n1\n'])
})

test('the code follows what is typed, and is copied', async () => {
  const page = await visit('kinds.text')
  await page.context().grantPermissions(['clipboard-read', 'clipboard-write'])
  await page.getByLabel('Text').fill("it's")
  await page.getByRole('tab', { name: 'TypeScript' }).click()
  await poll(() => textOf(page, 'typescript')).toContain("api.kinds.text('it\\'s')")

  expect(await textOf(page, 'fetch')).toContain("JSON.stringify({ text: 'it\\'s' })")
  expect(await textOf(page, 'python')).toContain(`json={"text": "it's"}`)

  await press(page, 'Copy as TypeScript')
  await poll(() => page.evaluate(() => navigator.clipboard.readText())).toBe(await textOf(page, 'typescript'))
  expect(calls).toEqual([])
})

test.each(['light', 'dark'])('axe finds nothing in %s, and nothing is wider than a phone', async (colorScheme) => {
  for (const name of ['', 'products.add', 'list']) {
    const page = await visit(name, { colorScheme, reducedMotion: 'reduce' })
    if (name) await send(page)
    await page.mouse.move(0, 0)

    expect(await violationsIn(page)).toEqual([])
    await page.setViewportSize({ width: 360, height: 800 })
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360)
  }
})
