import { expect, test } from 'vitest'
import { violationsIn } from '../../support/axe.ts'
import { errorsOf, field, fill, poll, probe, sending } from '../support.ts'
import { createFile, useLiveSite } from './support.ts'

const site = useLiveSite()
const press = (page, name) => page.getByRole('button', { name, exact: true }).click()
const readSteps = (page) => page.locator('[data-step]:visible > legend').allTextContents()
const readFocus = (page) => page.evaluate(() => document.activeElement.dataset.step ?? document.activeElement.name)
const expectStep = (page, text) => poll(() => readSteps(page)).toEqual([text])

async function goToLastStep(page, name) {
  await fill(page, { name, password: 'hunter2' })
  await press(page, 'Next')
  await field(page, 'plan').selectOption('free')
  await press(page, 'Next')
  await field(page, 'email').fill('a@example.com')
}

test('validates each step before the next, in the browser and then on the server', async () => {
  const page = await site.open('/join')
  await press(page, 'Next')
  expect(await readFocus(page)).toBe('name')

  await fill(page, { name: 'admin', password: 'hunter2' })
  await page.keyboard.press('Enter')
  await poll(() => errorsOf(page)).toEqual({ name: 'Name is taken' })
  expect(await readSteps(page)).toEqual(['Step 1 of 3 Account'])
  expect(await violationsIn(page)).toEqual([])

  await field(page, 'name').fill('ann')
  await page.keyboard.press('Enter')
  await expectStep(page, 'Step 2 of 3 Plan')
  expect([await readFocus(page), await errorsOf(page), probe.calls]).toEqual(['Plan', {}, []])
  expect(await page.locator('[aria-current=step]').textContent()).toBe('Plan')
})

test('keeps earlier steps, goes back, follows a redraw that adds a step, and submits once', async () => {
  const page = await site.open('/join')
  await field(page, 'photo').setInputFiles(createFile('me.png', 'bytes'))
  await goToLastStep(page, 'ann')
  await press(page, 'Back')
  await field(page, 'plan').selectOption('paid')
  await expectStep(page, 'Step 2 of 4 Plan')

  await press(page, 'Next')
  await field(page, 'card').fill('4242')
  await press(page, 'Next')
  await press(page, 'Join')
  await expectStep(page, 'Step 1 of 3 Account')
  expect(probe.calls).toMatchObject([{ name: 'ann', password: 'hunter2', email: 'a@example.com', card: '4242' }])
  expect(probe.calls[0].photo.size).toBe(5)
})

test('shows the step that holds an error', async () => {
  const page = await site.open('/join')
  await goToLastStep(page, 'late')
  await press(page, 'Join')
  await expectStep(page, 'Step 1 of 3 Account')
  expect([await errorsOf(page), await readFocus(page)]).toEqual([{ name: 'Name was just taken' }, 'name'])

  await goToLastStep(page, 'ann')
  await field(page, 'password').evaluate((input) => Object.assign(input, { value: '' }))
  await press(page, 'Join')
  await expectStep(page, 'Step 1 of 3 Account')
  await poll(() => readFocus(page)).toBe('password')
})

test('shows all steps as one form without JavaScript', async () => {
  const page = await site.open('/join', { hasScript: false })
  expect(await page.locator('button:visible').allTextContents()).toEqual(['Join', 'Update'])

  await fill(page, { name: 'ann', password: 'hunter2', email: 'a@example.com' })
  await field(page, 'plan').selectOption('free')
  await sending(page, () => press(page, 'Join'))
  expect(probe.calls).toMatchObject([{ name: 'ann', plan: 'free' }])
})
