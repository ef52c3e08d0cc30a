import fc from 'fast-check'
import { beforeEach, expect, test } from 'vitest'
import { browseApp, button, eventually, repeatedIds } from './support.ts'

const open = await browseApp('identity.tsx')
const remote = await open('/saved', { isShared: true })

async function rpc(method, params) {
  const reply = await remote.request.post('/rpc', { data: { jsonrpc: '2.0', id: 1, method, params } })
  return (await reply.json()).result
}

beforeEach(() => rpc('takeSaved'))

/** Runs in the page. Types, chooses and opens everything of one record, and returns the state of the whole page. */
function touchAndRead(touched) {
  const all = (selector) => [...document.querySelectorAll(selector)]
  const getId = (element) => element.closest('[data-id]').dataset.id
  const getKind = (element) => element.closest('[data-kind]').dataset.kind
  const isTouched = (element) => getId(element) === String(touched)
  const texts = all('[data-id] :is(input:not([type=hidden], [type=checkbox]), textarea)')
  const [folds, menus, boxes] = [all('details'), all('[data-menu]'), all('[data-select=row]')]
  const options = all('[data-choice] :is(option:not([value=""]), input:not([type=hidden]))')

  for (const field of texts.filter(isTouched)) field.value = `note ${touched}`
  for (const fold of folds.filter(isTouched)) fold.open = true
  for (const box of boxes.filter(isTouched)) if (!box.checked) box.click()
  for (const option of options.filter(({ value }) => value === String(touched)))
    option[option.matches('option') ? 'selected' : 'checked'] = true
  // Only one menu can be open at a time.
  menus.filter(isTouched)[touched % 3]?.showPopover()

  return [
    ...texts.filter(({ value }) => value).map((field) => [getKind(field), getId(field), field.value]),
    ...folds.filter((fold) => fold.open).map((fold) => [getKind(fold), getId(fold)]),
    ...menus.filter((menu) => menu.matches(':popover-open')).map((menu) => [getKind(menu), getId(menu)]),
    ...boxes.filter(({ checked }) => checked).map((box) => ['selection', getId(box)]),
    ...options
      .filter((each) => each.selected || each.checked)
      .map((each) => [each.closest('[data-choice]').dataset.choice, each.value]),
  ].sort()
}

test.each(['/live', '/refreshed'])(
  'state stays with its record as records arrive, leave and move: %s',
  async (path) => {
    const step = fc.tuple(fc.shuffledSubarray([1, 2, 3, 4, 5], { minLength: 1 }), fc.nat())
    await rpc('show', [[1]])
    const page = await open(path)
    let before = []

    for (const [ids, pick] of fc.sample(step, { seed: 16, numRuns: 20 })) {
      const version = await rpc('show', [ids])
      if (path === '/refreshed') await page.locator('#redraw').dispatchEvent('redraw')
      await page.waitForFunction((wanted) => document.querySelector(`[data-version="${wanted}"]`), version)

      const remaining = before.filter(([kind, id]) => (kind.startsWith('first') ? [ids[0]] : ids).includes(Number(id)))
      expect(await page.evaluate(touchAndRead, 0), `after ${ids}`).toEqual(remaining)
      before = await page.evaluate(touchAndRead, ids[pick % ids.length])
      expect(before.length).toBeGreaterThanOrEqual(15)
    }
    expect(await repeatedIds(page)).toEqual([])
    expect(await page.locator('[id^=kp-]').count()).toBe(0)
  },
)

test('a menu that is open while a row arrives deletes its own row', async () => {
  await rpc('show', [[1, 2, 3]])
  const page = await open('/live')
  await button(page.locator('tr[data-id="2"]'), 'More').click()
  await page.locator(`[data-version="${await rpc('show', [[4, 1, 2, 3]])}"]`).waitFor()
  await page.getByRole('menuitem').click()
  await eventually(() => rpc('takeSaved')).toEqual(['removed 2'])
})

test.each([false, true])('new options do not inherit a choice (numbered values: %s)', async (numbered) => {
  const page = await open(`/editor?numbered=${numbered}`)
  await page.getByLabel('Region').selectOption({ label: 'Texas' })
  await page.getByLabel('Country').selectOption('DE')
  await eventually(() => page.getByLabel('Region').textContent()).toContain('Berlin')
  expect(await page.getByLabel('Region').inputValue()).toBe('')
})

test('another record in the same place starts blank, and a debounced save goes to the first', async () => {
  const page = await open('/editor')
  await page.getByLabel('Note').fill('for one')
  await page.getByLabel('Draft').fill('draft of one')
  await button(page, 'Open 2').click()
  await eventually(() => page.locator('[name=id]').inputValue()).toBe('2')
  expect([await page.getByLabel('Note').inputValue(), await page.getByLabel('Draft').inputValue()]).toEqual(['', ''])
  await eventually(() => rpc('takeSaved')).toEqual(['1 draft of one'])

  const note = page.getByRole('dialog').getByLabel('Note')
  await button(page, 'Edit 1').click()
  await note.fill('for one')
  await page.keyboard.press('Escape')
  await button(page, 'Edit 2').click()
  expect(await note.inputValue()).toBe('')
})

test('a link waits for a debounced save, and Back restores everything but passwords', async () => {
  const page = await open('/draft')
  await page.getByLabel('Name').fill('Ada')
  await page.getByLabel('Password').fill('hunter2')
  await page.getByLabel('Code').fill('revealed')
  await page.getByLabel('Code').evaluate((field) => field.setAttribute('type', 'text'))
  await page.getByLabel('News').check()
  await page.getByLabel('Size').selectOption('l')
  await button(page, 'Add').click()
  await page.keyboard.type('first tag')
  await page.getByLabel('Draft').fill('Dear Ben')
  await page.getByRole('link', { name: 'Swap' }).click()
  await page.getByText('Saved: 1 Dear Ben').waitFor()

  await page.goBack()
  await eventually(() => page.getByLabel('Draft').inputValue()).toBe('Dear Ben')
  const sent = await page.locator('form').evaluate((form) => Object.fromEntries(new FormData(form)))
  expect(sent).toMatchObject({ name: 'Ada', password: '', news: 'true', size: 'l', 'tags.0': 'first tag' })
  expect(await page.getByLabel('Code').inputValue()).toBe('')
  expect(await rpc('takeSaved')).toEqual(['1 Dear Ben'])
})

test('Back restores a choice whose options come from a redraw', async () => {
  const page = await open('/address')
  await page.getByLabel('Country').selectOption('DE')
  await page.getByLabel('Region').selectOption('Berlin')
  await page.getByRole('link', { name: 'Swap' }).click()
  await page.getByText('Saved:').waitFor()
  await page.goBack()
  await eventually(() => page.getByLabel('Region').inputValue()).toBe('Berlin')
})

test('a full page load sends a debounced save too', async () => {
  const page = await open('/draft')
  await page.getByLabel('Draft').fill('Goodbye')
  await page.getByRole('link', { name: 'Load' }).click()
  await eventually(() => rpc('takeSaved')).toEqual(['1 Goodbye'])
})
