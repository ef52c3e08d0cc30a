import type { Page } from 'playwright-core'
import { beforeAll, describe, expect, test } from 'vitest'
import { browseApp, button, eventually, focused, press, redraw, repeatedIds, violationsIn } from './support.ts'

const open = await browseApp('arrivals.tsx')
const phone = { viewport: { width: 400, height: 1100 } }
const names = (page) => page.locator('td:first-child').allTextContents()

/** Each starts on a page that lacks the components, and so their scripts. */
const arrivals = [
  { way: "an action's swap", path: '/replaced', bring: (page) => button(page, 'Fetch').click() },
  { way: 'a swapped navigation', path: '/', bring: (page) => page.getByRole('link', { name: 'Go' }).click() },
  { way: 'a live morph', path: '/live', meanwhile: redraw },
]

const drawer = (root, link) => async (page, meanwhile) => {
  await button(page.locator(root), 'Menu').focus()
  expect(await press(page, 'Enter', 'Tab', 'Tab')).toEqual(['Menu', 'Close', link])
  await meanwhile()
  expect(await page.locator('nav:popover-open').count()).toBe(1)
  expect(await press(page, 'Escape')).toEqual(['Menu'])
  expect(await page.getByRole('link', { name: link }).count()).toBe(0)
}

const modal = (name, field) => async (page, meanwhile) => {
  await button(page, name).focus()
  expect(await press(page, 'Enter', 'a')).toEqual([field, field])
  await meanwhile()
  expect(await page.locator(':modal input').inputValue()).toBe('a')
  expect(await press(page, 'Tab', 'Escape')).toEqual(['Close', name])
}

/** Each uses a component by keyboard, and calls `meanwhile` when it is open or changed. */
const uses = {
  navbar: drawer('header', 'In the bar'),
  sidebar: drawer('aside', 'At the side'),
  dialog: modal('Dialog', 'In the dialog'),
  sheet: modal('Sheet', 'In the sheet'),

  async tabs(page, meanwhile) {
    await page.getByRole('tab', { name: 'One' }).press('ArrowRight')
    await meanwhile()
    expect(await page.getByRole('tab', { selected: true }).textContent()).toBe('Two')
    expect(await press(page, 'Tab')).toEqual(['Second'])
  },
  async accordion(page, meanwhile) {
    await page.getByText('Lower').press('Space')
    await meanwhile()
    expect(await page.locator('details[open]').allTextContents()).toEqual(['LowerBelow'])
  },
  async menu(page, meanwhile) {
    await button(page, 'More').focus()
    expect(await press(page, 'ArrowDown', 'ArrowDown')).toEqual(['Wrap', 'Cut'])
    await meanwhile()
    expect(await press(page, 'Enter')).toEqual(['More'])
    await page.getByText('It is cut').waitFor()
  },
  async combobox(page, meanwhile) {
    const field = page.getByRole('combobox', { name: 'Fruit' })
    await field.fill('ap')
    await eventually(() => page.getByRole('listbox').getByRole('option').count()).toBe(2)
    await meanwhile()
    await press(page, 'ArrowDown', 'Enter')
    expect([await field.inputValue(), await page.locator('[name=fruit]').inputValue()]).toEqual(['Apricot', 'Apricot'])
  },
  async confirm(page, meanwhile) {
    await button(page, 'Delete').press('Enter')
    await meanwhile()
    expect(await press(page, 'Tab', 'Enter')).toEqual(['Continue', 'Delete'])
    await page.getByText('It is deleted').waitFor()
  },
  async popover(page, meanwhile) {
    await button(page, 'Popover').press('Enter')
    await meanwhile()
    expect(await press(page, 'Tab', 'Escape')).toEqual(['In the popover', 'Popover'])
    expect(await page.getByRole('dialog').count()).toBe(0)
  },
  async tooltip(page, meanwhile) {
    await button(page, 'Popover').press('Tab')
    await meanwhile()
    expect(await page.getByRole('tooltip').allTextContents()).toEqual(['A tip'])
    await page.keyboard.press('Escape')
    expect(await page.getByRole('tooltip').count()).toBe(0)
  },
  async toast(page, meanwhile) {
    const toast = page.getByRole('alert').filter({ hasText: 'It failed' })
    await button(page, 'Toast').press('Enter')
    await meanwhile()
    expect(await focused(page)).toBe('Toast')
    await button(toast, 'Dismiss').press('Enter')
    expect(await toast.count()).toBe(0)
  },
  async switch(page, meanwhile) {
    const wanted = !(await page.getByRole('switch').isChecked())
    await page.getByRole('switch').press('Space')
    await page.getByText(`Alerts: ${wanted}`).waitFor()
    await meanwhile()
    expect(await page.getByRole('switch').isChecked()).toBe(wanted)
  },
  async slider(page, meanwhile) {
    await page.getByRole('slider').press('End')
    await meanwhile()
    await page.keyboard.press('ArrowLeft')
    expect(await page.locator('output').textContent()).toBe('9')
  },
  async table(page, meanwhile) {
    const steps = [
      [() => page.getByRole('link', { name: 'Name' }).press('Enter'), ['a', 'b']],
      [() => page.getByRole('link', { name: 'Next page' }).press('Enter'), ['c']],
      [() => page.getByRole('combobox', { name: 'Kind' }).press('ArrowDown'), ['a', 'c']],
      [() => page.getByRole('searchbox').press('c'), ['c']],
    ]
    for (const [step, shown] of steps) {
      await step()
      await eventually(() => names(page)).toEqual(shown)
    }
    await meanwhile()
    expect([await names(page), await focused(page)]).toEqual([['c'], 'Search'])
    expect(new URL(page.url()).search).toBe('?search=c&filter.kind=text&sort=name&order=asc')
  },
}

describe.each(arrivals)('after $way', ({ path, bring, meanwhile }) => {
  let page: Page

  beforeAll(async () => {
    page = await open(path, { ...phone, isShared: true })
    await page.evaluate(() => Object.assign(window, { isFirstLoad: true }).isFirstLoad)
    await bring?.(page)
    await page.locator('#drawn').waitFor()
    return () => page.close()
  })

  test.each(Object.keys(uses))('the keyboard works the %s', async (name) => {
    await uses[name](page, () => meanwhile?.(page))
    expect([await page.evaluate(() => window.isFirstLoad), await repeatedIds(page)]).toEqual([true, []])
  })
})

describe.each(['light', 'dark'])('in %s', (colorScheme) => {
  let page: Page

  beforeAll(async () => {
    page = await open('/everything', { ...phone, colorScheme, isShared: true })
    return () => page.close()
  })

  test.each(Object.keys(uses))('axe finds nothing while the visitor uses the %s', async (name) => {
    await uses[name](page, async () => expect(await violationsIn(page)).toEqual([]))
  })
})

test('a table that its page does not draw stays, and the console says why it cannot be sorted', async () => {
  const page = await open('/')
  await button(page, 'Fetch').click()
  const warning = page.waitForEvent('console', (line) => line.text().includes('table'))
  await page.getByRole('link', { name: 'Name' }).click()

  expect((await warning).text()).toMatch(/does not render the table "Files"/)
  expect(await names(page)).toEqual(['b', 'c'])
})
