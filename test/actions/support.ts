import { once } from 'node:events'
import { readdirSync, readFileSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { afterEach, expect, onTestFinished, vi } from 'vitest'
import { launchBrowser } from '../support/browser.ts'
import { startServer } from '../support/command.ts'
import { atEnd, createProject } from '../support/project.ts'
import { callerOf } from '../support/serve.ts'

export const secret = 's'.repeat(32)
export const eventually = (look) => vi.waitFor(look, { timeout: 15_000, interval: 15 })
export const until = (read) => expect.poll(read, { timeout: 15_000, interval: 15 })

/** A project with the files of the folder `app`. */
export function copyApp(more = {}) {
  const folder = new URL('app/', import.meta.url)
  const files = readdirSync(folder).map((name) => [name, readFileSync(new URL(name, folder), 'utf8')])
  return createProject({ ...Object.fromEntries(files), ...more })
}

/** Runs that app in a process of its own, under the strict policy unless `env.CSP` says otherwise. */
export async function startApp(project, env = {}) {
  const server = await startServer(project, ['start', 'app.tsx'], {
    env: { KINGPOST_SECRET: secret, CSP: 'strict', ...env },
  })
  const caller = callerOf(server.url)
  return Object.assign(server, caller, { api: async (name, ...values) => (await caller.rpc(name, values)).result })
}

/** The app behind a proxy, and a browser. Each test begins with the app's state reset. */
export async function startSite(env = {}) {
  const project = copyApp()
  const [first, newPage] = await Promise.all([startApp(project, env), startBrowser()])
  const site = { project, server: first, isBroken: false, isOffline: false }
  const proxy = await startProxy(site)

  afterEach(async () => {
    Object.assign(site, { isBroken: false, isOffline: false })
    await site.server.api('reset')
  })

  return Object.assign(site, {
    url: proxy.url,
    cut: proxy.cut,
    silence: proxy.silence,
    newPage,
    api: (...call) => site.server.api(...call),
    ran: () => site.server.api('ran'),

    async open(path) {
      const page = await newPage()
      await page.goto(proxy.url + path)
      await page.waitForFunction(() => !window.htmx || !document.querySelector('[hx-post]:not([data-htmx-powered])'))
      return page
    },

    async restart(moreEnv = {}) {
      await site.server.stop()
      site.server = await startApp(project, { ...env, ...moreEnv })
    },
  })
}

/** Gives a function that opens a blank page. Its test fails on any uncaught error or violation of the policy. */
export async function startBrowser() {
  const open = await launchBrowser()
  // Making one takes longer than most tests do.
  const spare = []

  return async () => {
    const page = spare.pop() ?? (await open('about:blank'))
    const faults = []
    page.setDefaultTimeout(15_000)
    page.on('pageerror', (error) => faults.push(error.message ?? error))
    page.on(
      'console',
      (message) => /Content Security Policy|^Alpine|^htmx:.*error/.test(message.text()) && faults.push(message.text()),
    )

    onTestFinished(async () => {
      await page.goto('about:blank')
      await Promise.all([page.context().clearCookies(), page.emulateMedia({ colorScheme: null, reducedMotion: null })])
      for (const event of ['pageerror', 'console', 'dialog', 'websocket', 'request']) page.removeAllListeners(event)
      spare.push(page)
      expect(faults).toEqual([])
    })
    return Object.assign(page, {
      shows: (selector, text) => until(() => page.locator(selector).allTextContents()).toEqual([text].flat()),
      press: (name) => page.getByText(name, { exact: true }).click(),
      focused: () => page.evaluate(() => document.activeElement.id || document.activeElement.localName),
      settled: () => page.waitForFunction(() => !document.querySelector('[aria-busy]')),
      path: () => page.url().replace(/^http:\/\/[^/]+/, ''),
    })
  }
}

/** A headless page is never hidden, so it is told that it is. */
export function setHidden(page, hidden) {
  return page.evaluate((value) => {
    Object.defineProperty(document, 'hidden', { value, configurable: true })
    document.dispatchEvent(new Event('visibilitychange'))
  }, hidden)
}

/** Keeps the site's address through a restart, and fails as a proxy or a network would. */
async function startProxy(site) {
  const sockets = new Map()
  const badGateway =
    'HTTP/1.1 502 Bad Gateway\r\ncontent-type: text/html\r\nconnection: close\r\n\r\n<h1>Bad gateway</h1>'

  const proxy = createServer((client) => {
    const upstream = connect(new URL(site.server.url).port, '127.0.0.1')
    sockets.set(client, upstream)
    client.on('data', (bytes) => {
      if (site.isOffline) client.destroy()
      else if (site.isBroken) client.end(badGateway)
      else upstream.write(bytes)
    })
    client.on('error', () => {}).on('close', () => sockets.delete(client) && upstream.destroy())
    upstream.on('error', () => client.destroy()).pipe(client)
  })
  await once(proxy.listen(0, '127.0.0.1'), 'listening')

  const cut = () => {
    for (const socket of sockets.keys()) socket.destroy()
  }
  const silence = () => {
    for (const upstream of sockets.values()) upstream.unpipe()
  }
  atEnd(() => proxy.close() && cut())
  return { url: `http://127.0.0.1:${proxy.address().port}`, cut, silence }
}
