import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { transitions } from 'kingpost/alpine'
import { animations, themes } from 'kingpost/css'
import * as kit from 'kingpost/ui'
import { expect, test } from 'vitest'
import { browse, button, eventually, violationsIn } from '../../test/ui/support.ts'

const open = await browse(join(import.meta.dirname, 'app.ts'))
const folder = join(import.meta.dirname, 'demos')
const files = readdirSync(folder)
  .filter((name) => name.endsWith('.tsx'))
  .map((name) => readFileSync(join(folder, name), 'utf8'))

const pathsIn = (page) => page.locator('aside nav a').evaluateAll((links) => links.map(({ pathname }) => pathname))

test('every demo is shown with its whole file, every component is in one, and no page is too wide for a phone', async () => {
  const page = await open('/', { viewport: { width: 360, height: 700 } })
  const sources = []

  for (const path of await pathsIn(page)) {
    await page.goto(path)
    sources.push(...(await page.locator('pre').allTextContents()))
    expect(await page.evaluate(() => document.documentElement.scrollWidth), path).toBe(360)
  }
  expect(sources.sort()).toEqual(files.toSorted())
  // The tables page of the manual shows applyTableQuery, which renders nothing.
  const components = Object.keys(kit).filter((name) => name !== 'applyTableQuery')
  expect(components.filter((name) => !new RegExp(`[<.]${name}\\b`).test(sources.join('')))).toEqual([])
})

test('no page has an axe violation, in light or in dark', { timeout: 180_000 }, async () => {
  const page = await open('/')

  for (const path of ['/', ...(await pathsIn(page))]) {
    await page.emulateMedia({ colorScheme: 'light' })
    await page.goto(path)
    // The colours of the source are the same on every page, and its many spans are most of axe's work.
    if (path !== '/tables') await page.locator('pre code').evaluateAll((all) => all.map((code) => code.remove()))
    expect(await violationsIn(page), path).toEqual([])

    await page.emulateMedia({ colorScheme: 'dark' })
    expect(await violationsIn(page, { runOnly: ['color-contrast'] }), `${path} in dark`).toEqual([])
  }
})

test('each theme can be chosen, and its tinted badges and alerts are legible', { timeout: 180_000 }, async () => {
  const page = await open('/basics')

  for (const [name, theme] of Object.entries(themes).reverse()) {
    await page.getByRole('button', { name: /^Theme/ }).click()
    await page.getByRole('menuitemcheckbox', { name }).click()
    await page.locator(`html[data-theme=${name}] [aria-label="Theme: ${name}"]`).waitFor()
    await page.locator('pre code').evaluateAll((all) => all.map((code) => code.remove()))

    for (const colorScheme of ['light', 'dark']) {
      await page.emulateMedia({ colorScheme })
      const primary = await page.evaluate(() => getComputedStyle(document.body).getPropertyValue('--primary'))
      expect(primary).toBe(theme[colorScheme].primary)
      expect(await violationsIn(page, { runOnly: ['color-contrast'] }), `${name} ${colorScheme}`).toEqual([])
    }
  }
})

test('every transition and animation has a button, which plays it', async () => {
  const page = await open('/transitions', { reducedMotion: 'no-preference' })
  const names = async () => (await page.locator('main button').allTextContents()).sort()
  expect(await names()).toEqual(Object.keys(transitions).sort())
  await button(page, 'zoom').click()
  await eventually(() => page.locator('[x-show]:visible').count()).toBe(Object.keys(transitions).length - 1)

  await page.getByRole('link', { name: 'Animations' }).click()
  await eventually(names).toEqual(animations.css.match(/(?<=@keyframes )[\w-]+/g).sort())
  await button(page, 'spin').click()
  await eventually(() => page.evaluate(() => document.getAnimations().map((each) => each.animationName))).toContain(
    'spin',
  )
})
