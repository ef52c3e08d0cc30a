import { readFileSync } from 'node:fs'
import { afterEach, beforeAll, beforeEach, expect, vi } from 'vitest'
import { createGate } from '../../guards/support.ts'
import { launchBrowser } from '../../support/browser.ts'
import { serve } from '../../support/serve.ts'
import { probe } from '../support.ts'

/** Serves `app.tsx`, and keeps one tab with JavaScript and one without. */
export function useLiveSite() {
  const site = { open, faults: [] }
  const pages = new Map()

  beforeAll(async () => {
    vi.stubEnv('KINGPOST_SECRET', 'a secret that is long enough for these tests')
    const files = {
      'app.ts': `export { default } from './site.tsx'`,
      'site.tsx': readFileSync(new URL('app.tsx', import.meta.url), 'utf8'),
    }
    const [served, openPage] = await Promise.all([serve(files), launchBrowser()])
    Object.assign(site, served)
    site.browser = (await openPage('about:blank')).context().browser()
  })
  beforeEach(() => void Object.assign(probe, { calls: [], events: [] }))
  afterEach(() => expect(site.faults.splice(0)).toEqual([]))

  async function open(path, { hasScript = true, user = undefined } = {}) {
    if (!pages.has(hasScript)) {
      const page = await site.browser.newPage({ javaScriptEnabled: hasScript, timezoneId: 'America/New_York' })
      page.setDefaultTimeout(15_000)
      page.on('pageerror', (error) => site.faults.push(error.message))
      page.on('console', (line) => /Content Security|htmx:/.test(line.text()) && site.faults.push(line.text()))
      pages.set(hasScript, page)
    }
    const page = pages.get(hasScript)
    await Promise.all([page.context().clearCookies(), page.unrouteAll({ behavior: 'ignoreErrors' })])
    if (user) await page.context().addCookies([{ name: 'user', value: user, url: site.url }])
    await page.goto(site.url + path)
    return page
  }
  return site
}

/** Holds the response to the next request that matches. `arrived` resolves once the server has answered it. */
export async function holdResponse(page, pattern) {
  const [arrival, permission, delivery] = [createGate(), createGate(), createGate()]

  async function hold(route) {
    const response = await route.fetch()
    arrival.open()
    await permission.passed
    // The page may have aborted the request in the meantime.
    await route.fulfill({ response }).catch(() => {})
    delivery.open()
  }
  await page.route(pattern, hold, { times: 1 })

  async function release() {
    permission.open()
    await delivery.passed
    await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))))
  }
  return { arrived: arrival.passed, release }
}

export const createFile = (name, text) => ({ name, mimeType: 'image/png', buffer: Buffer.from(text) })
