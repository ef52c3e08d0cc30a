import { describe, expect, test } from 'vitest'
import { launchWatchedBrowser, serveSite, styleOf } from './support.ts'

const [{ url }, open] = await Promise.all([serveSite('corners'), launchWatchedBrowser()])
const page = await open('about:blank')
const browser = page.context().browser()
const poll = (read) => expect.poll(read, { timeout: 15_000 })

describe('a form', () => {
  test.each([true, false])('fills controls of its author from values (script: %s)', async (javaScriptEnabled) => {
    const visitor = await browser.newPage({ javaScriptEnabled, timezoneId: 'Asia/Tokyo' })
    await visitor.goto(`${url}/profile`)
    await visitor.fill('[name=bio]', `${await visitor.inputValue('[name=bio]')} on`)
    await visitor.click('text=Save')

    expect(JSON.parse(await visitor.textContent('#result:not(:empty)'))).toEqual({
      name: 'Ada',
      own: 'its own',
      bio: 'Counts on',
      size: 'large',
      plan: 'paid',
      tags: ['b'],
      isPublic: true,
      isListed: true,
      price: 2.5,
      at: '2030-01-02T03:04:00.000Z',
    })
    await visitor.close()
  })

  test('with no script says which file must be chosen again', async () => {
    const visitor = await browser.newPage({ javaScriptEnabled: false })
    await visitor.goto(`${url}/attachments`)
    await visitor.setInputFiles('[name=scan]', { name: 'a.txt', mimeType: 'text/plain', buffer: Buffer.from('a') })
    await visitor.click('text=Submit')
    await visitor.waitForSelector('text=No room.')

    expect(await visitor.locator('div:has(> [type=file])').allInnerTexts()).toEqual([
      expect.stringContaining('Choose the file again.'),
      expect.not.stringContaining('again'),
    ])
    await visitor.close()
  })

  test('with no script leaves the page a class that its result also made', async () => {
    const visitor = await browser.newPage({ javaScriptEnabled: false })
    await visitor.goto(`${url}/ruler?width=37`)
    await visitor.click('text=Submit')
    await visitor.waitForSelector('text=Measured')

    expect([await styleOf(visitor, '#result p', 'width'), await styleOf(visitor, 'hr', 'width')]).toEqual([
      '148px',
      '148px',
    ])
    await visitor.close()
  })

  test('whose children are null draws itself, with its button', async () => {
    await page.goto(`${url}/childless`)
    expect([await page.locator('input:visible').count(), await page.locator('button').allInnerTexts()]).toEqual([
      5,
      ['Submit'],
    ])
  })

  test('can have fields named like its own properties', async () => {
    await page.goto(`${url}/hotel`)
    for (const text of ['1', '2']) {
      for (const field of await page.locator('input:visible').all()) await field.fill(text)
      await page.click('button')
      await page.waitForSelector(`#result:text("${Array(5).fill(text).join(' ')}")`)
      await page.waitForSelector('form:not([aria-busy]) button:text("Again")')
    }
    expect([await page.locator('input:visible').count(), page.faults]).toEqual([5, []])
  })

  test("draws a checkbox like the kit's", async () => {
    await page.goto(`${url}/attachments`)
    for (const property of ['appearance', 'border-top-color', 'border-top-left-radius'])
      expect(await styleOf(page, '[name=agrees]', property)).toBe(await styleOf(page, '[name=kit]', property))
  })
})

test('shapes that an action gives are drawn, as its result and as an update', async () => {
  const widthOf = (id) => page.evaluate(`document.getElementById('${id}')?.getBBox?.().width`)
  await page.goto(`${url}/seats`)

  await page.click('#seat')
  await poll(() => widthOf('seat')).toBe(30)
  expect([await page.title(), await page.textContent('#seat title')]).toEqual(['Hall', 'Seat'])

  await page.click('button')
  await poll(() => widthOf('stage')).toBe(30)
  expect(page.faults).toEqual([])
})

describe('Alpine', () => {
  test.each([
    [' Java\tScript:void 0', 'about:invalid#blocked'],
    ['data:text/html,hi', 'about:invalid#blocked'],
    ['/next?a=b', '/next?a=b'],
    ['blob:http://localhost/1', 'blob:http://localhost/1'],
  ])('binds the URL %j as %s', async (given, bound) => {
    await page.goto(`${url}/links?url=${encodeURIComponent(given)}`)
    await poll(() => page.$$eval('a', (all) => all.map((each) => each.getAttribute('href')))).toEqual([bound, bound])
  })

  test('runs a directive with no x-data around it', async () => {
    await page.goto(`${url}/bare`)
    await page.evaluate("addEventListener('pressed', () => { window.presses = (window.presses ?? 0) + 1 })")
    await page.click('button')
    expect(await page.evaluate('window.presses')).toBe(1)
  })
})
