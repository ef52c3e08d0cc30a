import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { violationsIn } from '../support/axe.ts'
import { closeGate, errorsOf, field, modes, poll, probe, sending, submit, summaryOf } from './support.ts'
import { saveButton, useValuesSite } from './values-support.ts'

const open = useValuesSite()

/** An amount as a person writes it: with either decimal separator, and perhaps with a slip of the finger. */
const typedNumber = fc
  .record({
    whole: fc.integer({ min: -99_999, max: 99_999 }).filter(Boolean),
    fraction: fc.constantFrom('', '5', '50', '05', '1255'),
    notation: fc.constantFrom('en', 'de', 'fr'),
    useGrouping: fc.boolean(),
    slip: fc.constantFrom('', '', '', '', 'k', 'o5', '-3', ' 1/2'),
  })
  .map(({ whole, fraction, notation, useGrouping, slip }) => {
    const meant = Number(`${whole}.${fraction}`)
    // Without decimals, 1,234 is a valid number in both notations, and only the page's locale can decide.
    const options = { useGrouping: useGrouping && fraction !== '', minimumFractionDigits: fraction.length }
    const text = meant.toLocaleString(notation, options).replace(/\s/g, ' ') + slip
    return { text, notation, meant: slip ? undefined : meant }
  })

describe.each(modes)('$mode', ({ hasScript }) => {
  test.each(['en', 'de'])('a typed number is saved as it was meant, or visibly refused, in %s', async (locale) => {
    const names = ['generated', 'whole', 'kit', 'plain']
    const cases = fc.sample(typedNumber, { seed: locale.charCodeAt(0) + Number(hasScript), numRuns: 8 })
    const comma = names.map(() => ({ text: '12,50', notation: 'de', meant: 12.5 }))

    for (const [index, { text, notation, meant }] of [...comma, ...cases].entries()) {
      const name = names[index % names.length]
      const page = await open('/numbers', hasScript, locale)
      await field(page, name).focus()
      await page.keyboard.insertText(text)
      const status = await sending(page, () => page.keyboard.press('Enter'))

      const mustBeRead = meant !== undefined && notation === locale && (name !== 'whole' || Number.isInteger(meant))
      if (mustBeRead || status !== 422) expect(probe.calls.splice(0), text).toEqual([{ [name]: meant ?? 'refused' }])
      else {
        expect([probe.calls, await field(page, name).inputValue()], text).toEqual([[], text])
        expect(await page.locator('[data-summary] li').isVisible(), text).toBe(true)
      }
    }
  })

  test("a number input keeps its limits, and the numbers of options and sliders are not read as the locale's", async () => {
    const page = await open('/limits', hasScript, 'de')
    expect(await field(page, 'size').inputValue()).toBe('1,125')
    await field(page, 'rate').selectOption('1.125')
    await field(page, 'share').press('ArrowRight')

    const refusals = { '0,5': 'at least 1', 4: 'at most 3', '1,3': 'a multiple of 0.25' }
    for (const [text, words] of Object.entries(refusals)) {
      await field(page, 'size').fill(text)
      await submit(page, saveButton(page))
      expect(await errorsOf(page)).toEqual({ size: `Size must be ${words}` })
    }
    await field(page, 'size').fill('1,125')
    await submit(page, saveButton(page))
    expect(probe.calls).toEqual([{ size: 1.125, rate: 1.125, share: 1.125 }])
  })

  test("Enter sends the first submit button's value, and a click sends only that button's", async () => {
    for (const press of [(page) => field(page, 'title').press('Enter'), (page) => page.getByText('Publish').click()]) {
      const page = await open('/buttons', hasScript)
      await field(page, 'title').fill('Tea')
      await sending(page, () => press(page))
    }
    expect(probe.calls.map(({ intent }) => intent)).toEqual(['draft', 'publish'])
  })

  test("a kit control's texts are translated, and its options are not", async () => {
    const page = await open('/texts', hasScript, 'eo')
    const html = await page.content()
    const texts = 'Name Hint Placeholder Select Choose Radio Error Switch Slider Combobox Empty Label'.split(' ')
    expect(texts.filter((text) => !html.includes(`«${text}»`))).toEqual([])
    expect(html).not.toMatch(/«Data|««/)
  })
})

test('a refusal of a hidden field is visible, whatever hides the field', async () => {
  const kinds = ['accordion', 'details', 'tabs', 'dialog', 'popover', 'hidden']
  const nested = fc.sample(fc.array(fc.constantFrom(...kinds), { minLength: 2, maxLength: 3 }), { seed: 3, numRuns: 6 })

  for (const hiders of [...kinds.map((kind) => [kind]), ...nested]) {
    for (const isServers of [false, true]) {
      probe.drawn = { hiders }
      const page = await open(`/hidden?taken=${isServers}`)
      await saveButton(page).click()
      const shown = hiders.includes('hidden') ? '[data-summary]:has(li)' : '[name=name]'
      const count = () => page.locator(`${shown}:focus:visible`).count()
      await expect.poll(count, { timeout: 5000, message: `${hiders}, ${isServers}` }).toBe(1)
    }
  }
  expect(probe.calls).toEqual([])
})

test.each(['accordion', 'details', 'tabs'])('without a script, an invalid field in %s is shown', async (hider) => {
  probe.drawn = { hiders: [hider] }
  const page = await open('/hidden', false)
  await saveButton(page).click()
  await poll(() => field(page, 'name').evaluate((input) => input.checkVisibility())).toBe(true)
})

test.each([true, false])('a form that redirects to a slow page is sent once (swapped: %s)', async (boost) => {
  const page = await open(`/create?to=/slow&boost=${boost}`)
  const openGate = closeGate()
  // The browser answers no questions from outside while it loads a page, so the page repeats the submit itself.
  const repeated = page.waitForEvent('console', (line) => line.text() === 'repeated')
  await page.evaluate(() => {
    const button = document.querySelector('button')
    const repeat = () => {
      button.click()
      button.form.requestSubmit()
      fetch('/numbers').then(() => console.info('repeated'))
    }
    addEventListener('htmx:finally:request', () => setTimeout(repeat), { once: true })
    button.click()
  })
  await repeated
  openGate()
  await page.getByText('Arrived').waitFor()
  expect(probe.calls).toHaveLength(1)
})

test('a form that redirects to a download can be changed and sent again', async () => {
  const page = await open('/create?to=/numbers&boost=false')
  const headers = { 'content-disposition': 'attachment; filename=a.txt' }
  await page.route('**/numbers', (route) => route.fulfill({ headers, body: 'text' }))
  for (const count of [1, 2]) {
    await Promise.all([page.waitForEvent('download'), saveButton(page).click()])
    await field(page, 'to').dispatchEvent('input')
    expect(probe.calls).toHaveLength(count)
  }
  await page.unrouteAll()
})

test('a half-typed date is refused, and is not sent as a blank', async () => {
  const page = await open('/limits')
  await field(page, 'day').pressSequentially('12')
  await saveButton(page).click()
  await poll(() => page.locator('[name=day]:focus').count()).toBe(1)

  await field(page, 'day').fill('2026-12-25')
  await submit(page, saveButton(page))
  expect(probe.calls).toMatchObject([{ day: new Date('2026-12-25') }])
})

test("outside a form, the browser's own number input is refused if it dropped a character", async () => {
  const page = await open('/alone')
  await field(page, 'size').pressSequentially('12,50')
  await field(page, 'size').press('Enter')
  expect(await field(page, 'size').evaluate((input) => input.validationMessage)).toMatch(/decimal point/)

  await field(page, 'size').selectText()
  await page.keyboard.type('12.5')
  await sending(page, () => page.keyboard.press('Enter'))
  expect(probe.calls).toEqual([12.5])
})

test('a number input is a spin button with arrow keys', async () => {
  const page = await open('/limits', true, 'de')
  const size = page.getByRole('spinbutton', { name: 'Size' })
  const texts = []
  for (const key of ['ArrowUp', 'ArrowUp', 'ArrowDown', 'ArrowDown', 'ArrowDown']) {
    await size.press(key)
    texts.push(await size.inputValue())
  }
  expect(texts).toEqual(['1,25', '1,5', '1,25', '1', '1'])
  expect((await violationsIn(page)).filter((each) => /^(aria|label)/.test(each))).toEqual([])
})

test('an error names a kit control by its translated label', async () => {
  const page = await open('/texts', true, 'eo')
  await submit(page, saveButton(page))
  expect((await summaryOf(page))[1]).toContain('«Name»')
})
