import { describe, expect, test } from 'vitest'
import { browseApp, button, eventually, focused, press, redraw, repeatedIds, violationsIn } from './support.ts'

const open = await browseApp('overlays.tsx')
const modals = (page) => page.locator('dialog:modal').count()
const panels = (root) => root.getByRole('tabpanel').allTextContents()
const noScript = { javaScriptEnabled: false }

describe('a dialog', () => {
  test('takes the focus, gives it back on Escape, and closes from its backdrop', async () => {
    const page = await open('/dialogs')
    await button(page, 'Rename').focus()
    expect(await press(page, 'Enter', 'Tab', 'Tab', 'Tab')).toEqual(['Name', 'Cancel', 'Save', 'Shut'])
    expect(await violationsIn(page)).toEqual([])
    expect(await press(page, 'Escape')).toEqual(['Rename'])

    await page.keyboard.press('Enter')
    await page.getByRole('dialog', { name: 'Renaming' }).waitFor()
    await page.mouse.click(5, 5)
    expect(await modals(page)).toBe(0)
  })

  test('stays open with its text through a morph and a refusal, and closes when its form succeeds', async () => {
    const page = await open('/dialogs')
    await button(page, 'Rename').click()
    await page.keyboard.type('ab')
    await redraw(page)
    await page.keyboard.press('Enter')
    await page.locator(':modal [aria-invalid]').waitFor()

    await page.keyboard.press('End')
    await page.keyboard.type('c\n')
    await page.getByText('Renamed to abc').waitFor()
    expect([await modals(page), await focused(page)]).toEqual([0, 'Rename'])
  })

  test('stays open when the reply to its form is shown in it', async () => {
    const page = await open('/dialogs')
    await button(page, 'Key').click()
    await button(page, 'Make').click()
    await page.getByText('The key is 123').waitFor()
    expect(await modals(page)).toBe(1)
  })

  test('that an action returns opens by itself, outlasts a refresh, and is gone once closed', async () => {
    const page = await open('/dialogs')
    const editor = page.locator('dialog', { hasText: 'Editor' })

    for (const name of ['first', 'second']) {
      await button(page, 'Edit').click()
      await editor.waitFor()
      await redraw(page)
      expect([await modals(page), await repeatedIds(page)]).toEqual([1, []])

      await page.keyboard.type(`${name}\n`)
      await page.getByText(`Renamed to ${name}`).waitFor()
      await editor.waitFor({ state: 'detached' })
    }
  })

  test('that is removed on closing still gets the reply to its button', async () => {
    const page = await open('/dialogs')
    await button(page, 'Ask').click()
    await button(page, 'Continue').click()
    await page.getByText('Removed 9').waitFor()
    await page.locator('[role=alertdialog]').waitFor({ state: 'detached' })
  })

  test('that comes open with its page is modal, and a refresh does not bring it back', async () => {
    const page = await open('/welcome')
    expect(await modals(page)).toBe(1)
    await button(page, 'Shut').click()
    await redraw(page)
    expect(await page.getByRole('dialog').count()).toBe(0)
  })

  test('stays with its row when the row before it goes', async () => {
    const page = await open('/rows')
    await button(page, 'Open 2').click()
    await page.locator('#list').dispatchEvent('drop')
    await page.locator('#row-4').waitFor({ state: 'attached' })

    expect(await page.locator(':modal').textContent()).toContain('Row 2')
    await page.keyboard.press('Escape')
    await button(page, 'Open 4').click()
    expect(await page.locator(':modal').textContent()).toContain('Row 4')
  })

  test('opens, cancels and submits with no script', async () => {
    const page = await open('/dialogs', noScript)
    await button(page, 'Rename').click()
    await button(page, 'Cancel').click()
    expect(await modals(page)).toBe(0)

    await button(page, 'Rename').click()
    await page.keyboard.type('abc\n')
    await page.getByText('Renamed to abc').waitFor()
  })

  test('as a sheet, stands at the end of the line in either direction', async () => {
    const page = await open('/dialogs')
    await button(page, 'Sheet').click()
    const box = () => page.getByRole('dialog', { name: 'Aside' }).boundingBox()
    expect(await box()).toEqual({ x: 1280 - 384, y: 0, width: 384, height: 720 })

    await page.evaluate(() => Object.assign(document, { dir: 'rtl' }).dir)
    expect((await box()).x).toBe(0)
  })
})

test('a popover stays through a morph, and closes on Cancel, on success and when the focus leaves', async () => {
  const page = await open('/dialogs')
  const popover = page.getByRole('dialog', { name: 'Quick' })
  await button(page, 'Quick').focus()
  await press(page, 'Enter', 'Tab')
  await redraw(page)
  expect(await violationsIn(page)).toEqual([])
  expect(await press(page, 'Tab', 'Enter', 'Enter', 'Tab')).toEqual(['Cancel', 'Quick', 'Quick', 'Name'])

  await page.keyboard.type('abc\n')
  await page.getByText('Renamed to abc').waitFor()
  expect(await popover.isVisible()).toBe(false)
  expect((await press(page, 'Enter', 'Tab', 'Tab', 'Tab', 'Tab')).at(-1)).toBe('Sheet')
  expect(await popover.isVisible()).toBe(false)
})

describe('a menu', () => {
  test('follows the arrows, Home, End and letters, past what is disabled', async () => {
    const page = await open('/parts')
    await button(page, 'More').focus()
    const trail = await press(page, 'Enter', 'ArrowDown', 'End', 'ArrowDown', 'ArrowUp', 'Home', 'd')
    expect(trail).toEqual(['Cut', 'Copy', 'Delete', 'Cut', 'Delete', 'Cut', 'Delete'])

    await redraw(page)
    expect(await violationsIn(page)).toEqual([])
    expect(await press(page, 'ArrowUp', 'Escape', 'ArrowUp', 'Tab')).toEqual(['Copy', 'More', 'Delete', 'Hinted'])
    expect(await page.getByRole('menu').count()).toBe(0)
  })

  test('closes when an item calls, and can open a confirmation that calls only if agreed to', async () => {
    const page = await open('/parts')
    await button(page, 'More').focus()
    expect(await press(page, 'ArrowUp', 'Enter')).toEqual(['Delete', 'Cancel'])
    expect(await violationsIn(page)).toEqual([])
    expect(await press(page, 'Enter', 'Space', 'Space')).toEqual(['More', 'Cut', 'More'])
    await page.getByText('Removed 1').waitFor()
    expect(await page.getByText('Removed 2').count()).toBe(0)

    await press(page, 'ArrowUp', 'Enter', 'Tab', 'Enter')
    await page.getByText('Removed 2').waitFor()
    expect(await modals(page)).toBe(0)
  })

  test.each([
    ['with anchor positioning', undefined],
    ['without it', 'CSS.supports = () => false'],
  ])('stands under its button %s, in either direction', async (_, before) => {
    for (const dir of ['ltr', 'rtl']) {
      const page = await open(`/parts?dir=${dir}`, { before })
      await button(page, 'More').click()
      await redraw(page)
      const [anchor, menu] = [await button(page, 'More').boundingBox(), await page.getByRole('menu').boundingBox()]
      const start = ({ x, width }) => (dir === 'rtl' ? x + width : x)

      expect(start(menu)).toBeCloseTo(start(anchor), 0)
      expect(menu.y).toBeCloseTo(anchor.y + anchor.height + 6, 0)
    }
  })
})

test('a tooltip shows for the focus and the pointer, can be pointed at, and goes on Escape', async () => {
  const page = await open('/parts')
  const tooltip = page.getByRole('tooltip', { name: 'A hint' })
  await press(page, 'Tab', 'Tab')
  await tooltip.waitFor()
  expect(await violationsIn(page)).toEqual([])
  expect(await press(page, 'Escape')).toEqual(['Hinted'])
  expect(await tooltip.isVisible()).toBe(false)

  await page.keyboard.press('Tab')
  await page.clock.install()
  await button(page, 'Hinted').hover()
  await tooltip.hover()
  await page.clock.runFor(1000)
  expect(await tooltip.isVisible()).toBe(true)
  await page.mouse.move(0, 0)
  await tooltip.waitFor({ state: 'hidden' })
})

describe('tabs', () => {
  test('follow the arrows in the direction of the text, with one stop for Tab', async () => {
    const page = await open('/parts')
    await page.getByRole('tab', { name: 'One' }).focus()
    const trail = await press(page, 'ArrowRight', 'End', 'ArrowRight', 'ArrowLeft', 'Home', 'Tab')
    expect(trail).toEqual(['Two', 'Three', 'One', 'Three', 'One', 'First'])

    await page.goto('/parts?dir=rtl')
    await page.getByRole('tab', { name: 'One' }).press('ArrowLeft')
    expect(await panels(page)).toEqual(['Second'])
  })

  test("keep the visitor's choice through a morph, until the server names another", async () => {
    const page = await open('/parts')
    await page.getByRole('tab', { name: 'Two' }).click()
    await redraw(page)
    expect([await panels(page), await focused(page)]).toEqual([['Second'], 'Two'])

    await page.evaluate(() => history.replaceState(null, '', '?tab=three'))
    await redraw(page)
    expect(await panels(page)).toEqual(['Third'])
  })

  test('reveal a field that stops their form', async () => {
    const page = await open('/hidden')
    await button(page, 'Save').click()
    expect(await focused(page)).toBe('Name')
  })

  test('show every panel with no script', async () => {
    expect(await panels(await open('/parts', noScript))).toEqual(['First', '', 'Second', 'Third'])
  })
})

test('an accordion has one item open, and keeps it through a morph', async () => {
  const page = await open('/parts')
  await page.getByText('Lower').press('Enter')
  await redraw(page)
  expect(await page.locator('details[open]').allTextContents()).toEqual(['LowerBelow'])
})

test('fragments bring their scripts, and like components in them work apart', async () => {
  const page = await open('/toasts')
  for (const index of [0, 1]) {
    await button(page, 'Another').press('Enter')
    await page.locator('section').nth(index).waitFor()
  }
  const [first, second] = await page.locator('section').all()
  expect(await repeatedIds(page)).toEqual([])

  await second.getByRole('tab', { name: 'Two' }).click()
  await second.getByText('Lower').click()
  await button(second, 'More').click()
  expect([await panels(first), await panels(second)]).toEqual([['First'], ['Second']])
  expect(await page.locator('details[open]').allTextContents()).toEqual(['UpperAbove', 'LowerBelow'])
  expect(await second.getByRole('menu').count()).toBe(1)
})

test('the browser raises a toast from a button and from an event', async () => {
  const page = await open('/toasts')
  await button(page, 'Press').click()
  await button(page, 'Dispatch').click()
  expect(await page.getByRole('alert').textContent()).toBe('<b>No</b>')
  await page.getByText('Copied').waitFor()
})

test('a toast over a dialog can be dismissed, lasts through a morph, and outlasts the dialog', async () => {
  const page = await open('/toasts')
  await button(page, 'Open').click()
  await button(page, 'Try').click()
  await redraw(page)
  expect(await violationsIn(page)).toEqual([])
  await button(page, 'Dismiss').click()
  expect([await page.getByRole('alert').count(), await modals(page)]).toEqual([0, 1])

  await button(page, 'Try').click()
  expect(await press(page, 'Tab', 'Tab', 'Escape')).toEqual(['Shut', 'Dismiss', 'Open'])
  await page.locator('#kingpost-toasts').getByRole('button').click()
  expect(await page.getByRole('alert').count()).toBe(0)
})

test('a navbar marks the current page, and on a phone has its links behind a button', async () => {
  const page = await open('/links?sort=name', { viewport: { width: 375, height: 700 } })
  const links = () => page.getByRole('link').allTextContents()
  expect(await page.locator('[aria-current=page]').allTextContents()).toEqual(['Here'])
  expect(await links()).toEqual([])

  await button(page, 'Menu').click()
  expect(await violationsIn(page)).toEqual([])
  await page.getByRole('link', { name: 'Top' }).click()
  expect(await links()).toEqual([])

  await button(page, 'Menu').click()
  await page.setViewportSize({ width: 1000, height: 700 })
  await eventually(() => page.locator('nav:popover-open').count()).toBe(0)
  expect(await links()).toEqual(['Here', 'There', 'Top'])
})
