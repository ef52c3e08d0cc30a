import { readFileSync } from 'node:fs'
import { afterEach, beforeAll, beforeEach, expect, vi } from 'vitest'
import { launchBrowser } from '../support/browser.ts'
import { serve } from '../support/serve.ts'
import { probe } from './support.ts'

/** Serves `values-site.tsx`, and returns a function that opens one of its pages. Tabs are reused. */
export function useValuesSite() {
  const pages = new Map()
  const faults = []
  const site = {}

  beforeAll(async () => {
    vi.stubEnv('KINGPOST_SECRET', 'a secret that is long enough for these tests')
    const source = readFileSync(new URL('values-site.tsx', import.meta.url), 'utf8')
    const files = { 'app.ts': "export { default } from './site.tsx'", 'site.tsx': source }
    const [served, openPage] = await Promise.all([serve(files), launchBrowser()])
    Object.assign(site, served)
    site.browser = (await openPage('about:blank')).context().browser()
  })
  beforeEach(() => void Object.assign(probe, { calls: [], gate: undefined, refusals: 0 }))
  afterEach(() => expect(faults.splice(0)).toEqual([]))

  return async function open(path, javaScriptEnabled = true, locale = 'en-US', timezoneId = 'America/New_York') {
    const key = [javaScriptEnabled, locale, timezoneId].join()
    if (!pages.has(key)) {
      const page = await site.browser.newPage({ javaScriptEnabled, locale, timezoneId })
      page.setDefaultTimeout(10_000)
      page.on('pageerror', (error) => faults.push(error.message))
      page.on('console', (line) => /Content Security|htmx:/.test(line.text()) && faults.push(line.text()))
      pages.set(key, page)
    }
    await pages.get(key).goto(site.url + path)
    return pages.get(key)
  }
}

export const saveButton = (page) => page.locator('form > button[type=submit]:not([name])')
