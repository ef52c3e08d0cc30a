import { fileURLToPath } from 'node:url'
import { createApp } from 'kingpost'
import { loadApp } from 'kingpost/node'
import { launchBrowser } from '../support/browser.ts'
import { atEnd } from '../support/project.ts'
import { callerOf } from '../support/serve.ts'

process.env.KINGPOST_SECRET ??= 'a secret for tests with more than 32 characters'

/** Serves a file of ./apps, with some of its options changed. It is compiled once, however many apps are made from it. */
export async function serveSite(name, changes = {}) {
  const entry = fileURLToPath(new URL(`apps/${name}.tsx`, import.meta.url))
  const { options } = await import(entry)
  const logged = []
  const keep = (fields, message) => logged.push(`${message} ${fields.err?.message ?? ''}`)
  const logger = { debug() {}, info() {}, warn: keep, error: keep }

  const module = { default: createApp({ ...options, logger, ...changes }) }
  const app = await loadApp(entry, { module })
  const { url } = await app.listen({ port: 0 })
  atEnd(() => app.close())
  return { app, url, logged, ...visitorOf(url) }
}

export function visitorOf(url) {
  const { send } = callerOf(url)
  return { send, get: (path, headers = {}) => send(path, { headers, redirect: 'manual' }) }
}

/** Gives a function that opens a URL. The page lists what it `loaded`, and its `faults`: errors and CSP violations. */
export async function launchWatchedBrowser() {
  const open = await launchBrowser()

  return async (url, media = {}) => {
    const page = Object.assign(await open('about:blank'), { loaded: [], faults: [] })
    page.setDefaultTimeout(20_000)
    page.on('request', (request) => page.loaded.push(request.url()))
    page.on('pageerror', (error) => page.faults.push(error.message))
    page.on('console', (message) => {
      const isFault = ['error', 'warning'].includes(message.type()) && !message.location().url.endsWith('favicon.ico')
      if (isFault) page.faults.push(message.text())
    })
    await page.emulateMedia(media)
    await page.goto(url)
    return page
  }
}

export const styleOf = (page, selector, property) =>
  page.$eval(selector, (element, name) => getComputedStyle(element).getPropertyValue(name), property)

export const bodyOf = ({ text }) => /<body[^>]*>(.*)<\/body>/s.exec(text)[1]
export const shownBy = ({ text }) => JSON.parse(/<output>(.*?)<\/output>/s.exec(text)[1].replaceAll('&quot;', '"'))
export const sheetOf = ({ text }) => /id="kingpost-sheet" href="([^"]+)"/.exec(text)[1]
export const nonceOf = ({ headers }) => /'nonce-([\w-]+)'/.exec(headers.get('content-security-policy'))[1]

export function policyOf({ headers }) {
  const directives = headers.get('content-security-policy').replace(/'nonce-[\w-]+'/g, 'NONCE')
  return Object.fromEntries(directives.split('; ').map((each) => [each.split(' ')[0], each.replace(/^\S+ ?/, '')]))
}
