import { readFileSync } from 'node:fs'
import { afterEach, beforeAll, beforeEach, expect, vi } from 'vitest'
import { launchBrowser } from '../support/browser.ts'
import { serve } from '../support/serve.ts'

/** What the functions of `site.tsx` were given, and a promise that they wait for. */
export const probe = { calls: [], gate: undefined }
globalThis.probe = probe

export const modes = [
  { mode: 'with a script', hasScript: true },
  { mode: 'with no script', hasScript: false },
]

const german = {
  Weight: 'Gewicht',
  Submit: 'Senden',
  Title: 'Titel',
  'is required': 'fehlt',
  'must have at least {0} characters': 'braucht mindestens {0} Zeichen',
  'Please correct the following.': 'Bitte korrigieren.',
}

/** Serves `site.tsx` for a test file, with more options for `createApp` given as source. */
export function useSite(options = '') {
  const site = { faults: [], open }
  const pages = new Map()

  beforeAll(async () => {
    vi.stubEnv('KINGPOST_SECRET', 'a secret that is long enough for these tests')
    const app = `
      import { createApp, type Context } from 'kingpost'
      import { actions, api, layout, pages } from './site.tsx'
      const german: Record<string, string> = ${JSON.stringify(german)}
      const locale = (ctx: Context) => (ctx.user ? 'de' : (ctx.header('accept-language')?.split(',')[0] ?? 'en'))
      const quiet = () => {}
      export default createApp({
        api, actions, pages, layout, locale,
        translate: (text, ctx) => (locale(ctx).startsWith('de') ? german[text] : undefined),
        timeZone: 'Europe/Berlin',
        authenticate: (ctx) => (ctx.header('x-user') ? { id: 'greta' } : undefined),
        logger: { debug: quiet, info: quiet, warn: quiet, error: (entry) => (globalThis as any).probe.logged = entry },
        ${options}
      })`
    const files = { 'app.ts': app, 'site.tsx': readFileSync(new URL('site.tsx', import.meta.url), 'utf8') }
    const [served, openPage] = await Promise.all([serve(files), launchBrowser()])
    Object.assign(site, served)
    site.browser = (await openPage('about:blank')).context().browser()
  })

  beforeEach(() => void Object.assign(probe, { calls: [], gate: undefined }))
  afterEach(() => expect(site.faults.splice(0)).toEqual([]))

  /** A new tab costs more than most tests, so there is one for each set of options. */
  async function open(path, hasScript, contextOptions = {}) {
    const options = { javaScriptEnabled: hasScript, locale: 'en-US', ...contextOptions }
    const key = JSON.stringify(options)
    if (!pages.has(key)) pages.set(key, await createPage(options))

    const page = pages.get(key)
    await Promise.all([page.context().clearCookies(), page.unrouteAll()])
    await page.goto(site.url + path)
    return page
  }

  async function createPage(options) {
    const page = await site.browser.newPage(options)
    page.setDefaultTimeout(15_000)
    page.on('pageerror', (error) => site.faults.push(error.message))
    page.on('console', (line) => /Content Security|htmx:/.test(line.text()) && site.faults.push(line.text()))
    return page
  }
  return site
}

/** Does something that sends a form, and gives the status once the page has taken in the reply. */
export async function sending(page, act) {
  const loaded = new Promise((resolve) => page.once('load', resolve))
  const [reply] = await Promise.all([page.waitForResponse((each) => each.request().method() === 'POST'), act()])

  if (reply.request().isNavigationRequest()) await loaded
  else await page.locator('[aria-busy], .htmx-request').waitFor({ state: 'detached' })
  return reply.status()
}

export function submit(page, button = page.locator('button[type=submit]:not([name])').last()) {
  return sending(page, () => button.click())
}

/** Presses a button that adds or removes a row. */
export function changeRows(page, hasScript, selector) {
  const press = () => page.locator(selector).click()
  return hasScript ? press() : sending(page, press)
}

export const add = (list) => `[name=_add][value="${list}"]`
export const remove = (row) => `[name=_remove][value="${row}"]`
export const field = (page, name) => page.locator(`[name="${name}"]`)
export const poll = (read) => expect.poll(read, { timeout: 15_000 })

export async function fill(page, texts) {
  for (const [name, text] of Object.entries(texts)) await field(page, name).fill(text)
}

/** The text of each error that shows beside a field, by the field's name. */
export function errorsOf(within) {
  return within
    .locator('[data-error]:visible')
    .evaluateAll((notes) => Object.fromEntries(notes.map((note) => [note.dataset.error, note.textContent])))
}

export function summaryOf(within) {
  return within.locator('[data-summary]:not([hidden]) :is(p, li)').allTextContents()
}

/** Holds every function until what it gives is called. */
export function closeGate() {
  let open = () => {}
  probe.gate = new Promise((resolve) => {
    open = resolve
  })
  return open
}
