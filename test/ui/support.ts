import { readFileSync } from 'node:fs'
import { loadApp } from 'kingpost/node'
import { afterEach, expect } from 'vitest'
import { launchBrowser } from '../support/browser.ts'
import { atEnd, createProject } from '../support/project.ts'

export { violationsIn } from '../support/axe.ts'

const pages = []
const complaints = []

// Every test thereby checks that no script threw, and that the policy refused nothing.
afterEach(async () => {
  await Promise.all(pages.splice(0).map((page) => page.close()))
  expect(complaints.splice(0)).toEqual([])
})

/** Serves a file of apps/. It gives a function that opens a path, with Playwright's options for a page. */
export function browseApp(name) {
  const source = readFileSync(new URL(`apps/${name}`, import.meta.url), 'utf8')
  return browse(createProject({ 'app.tsx': source }).path('app.tsx'))
}

export async function browse(entry) {
  process.env.KINGPOST_SECRET ??= 'a secret that is only for the tests of the kit'
  const [app, openBlank] = await Promise.all([loadApp(entry), launchBrowser()])
  const { url } = await app.listen({ port: 0 })
  atEnd(() => app.close())
  const browser = (await openBlank('about:blank')).context().browser()

  return async (path, { before, isShared, ...options } = {}) => {
    const page = await browser.newPage({ reducedMotion: 'reduce', baseURL: url, ...options })
    if (!isShared) pages.push(page)
    page.setDefaultTimeout(10_000)
    page.on('pageerror', (error) => complaints.push(error.message))
    page.on('console', (line) => /Content Security Policy|^htmx/.test(line.text()) && complaints.push(line.text()))

    if (before) await page.addInitScript(before)
    await page.goto(path)
    return page
  }
}

export const button = (root, name) => root.getByRole('button', { name, exact: true })

export const eventually = (read) => expect.poll(read, { timeout: 10_000, interval: 20 })

export const focused = (page) =>
  page.evaluate(() => {
    const element = document.activeElement
    return element.ariaLabel ?? (element.labels?.[0] ?? element).textContent.trim()
  })

/** Presses each key, and gives what had the focus after each. */
export async function press(page, ...keys) {
  const trail = []
  for (const key of keys) {
    await page.keyboard.press(key)
    trail.push(await focused(page))
  }
  return trail
}

/** Has the server draw the page again, with no click that would close what is open. */
export async function redraw(page) {
  const before = await page.locator('#drawn').textContent()
  await page.locator('#redraw').dispatchEvent('redraw')
  await eventually(() => page.locator('#drawn').textContent()).not.toBe(before)
}

export const repeatedIds = (page) =>
  page.evaluate(() =>
    [...document.querySelectorAll('[id]')].map(({ id }) => id).filter((id, index, ids) => ids.indexOf(id) !== index),
  )
