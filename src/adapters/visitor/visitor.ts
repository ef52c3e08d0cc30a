// This folder lets a test use an app's pages as a browser without JavaScript would. `createVisitor` keeps the cookies and
// follows redirects, `documents.ts` reads a page, and `submissions.ts` fills in a form and builds its request.

import type { FetchHandler } from '../fetch/fetch.ts'

/**
 * What to enter, by field name.
 *
 * | Control | Entry |
 * |---|---|
 * | Text, a number or a date | The text that a person would type. A number is written as in JavaScript. |
 * | A select or radio buttons | The value of an option |
 * | A checkbox | `true` or `false` |
 * | Checkboxes, or a select or combobox for several values | A list of values |
 * | A file input | A `File`, or a list of files |
 * | A row of a list | Names with an index, such as `items.1.quantity`. Missing rows are added. |
 */
export type FormEntries = Record<string, FormEntry | readonly FormEntry[]>

/** One value for a field. */
export type FormEntry = string | number | bigint | boolean | Blob

/** Chooses the form and the button that `submit` uses. */
export interface SubmitOptions {
  /** The text of the button to press. To redraw a form, press `Update`. Default: the form's first submit button. */
  button?: string
  /** The id of the form. Default: the only form that has the button and the fields. */
  form?: string
}

/** A page that a visitor has reached, after any redirects. */
export interface VisitedPage {
  /** The HTTP status of the last response. */
  status: number
  /** The path and query. After a redirect to another site, which is not followed, this is the whole URL. */
  url: string
  /** The HTML of the page. */
  html: string
  /** The text of the page, including its toasts and error summaries. */
  text: string
  /** The message that is shown beside each invalid field, by field name. */
  errors: Record<string, string>
  /**
   * Fills in a form of this page, and submits it. The fields that you leave out keep their values. Throws for a field
   * that is missing, disabled or hidden, and for an option that the form does not offer. The browser's own validation
   * does not run, so you see the server's errors.
   */
  submit(entries?: FormEntries, options?: SubmitOptions): Promise<VisitedPage>
}

/** A visitor without JavaScript, who keeps cookies and follows redirects within the app. */
export interface Visitor {
  /** Requests a page, such as `/orders?page=2`. */
  open(path: string): Promise<VisitedPage>
}

const origin = 'http://localhost'
const maxRedirects = 20

/**
 * Creates a visitor who opens pages and submits forms, with no browser and no network. The visitor keeps cookies, and
 * sends `headers` with every request.
 *
 * @example
 * ```ts
 * import { createVisitor, loadApp } from 'kingpost/node'
 *
 * const app = await loadApp('app.tsx', { dev: true })
 * const page = await createVisitor(app).open('/sign-up')
 * const { errors } = await page.submit({ email: 'ann@example.com' })
 * ```
 */
export function createVisitor(
  app: { fetch: FetchHandler },
  options: { headers?: Record<string, string> } = {},
): Visitor {
  const cookies = new Map<string, string>()

  async function send(url: URL, init: RequestInit, redirects = 0): Promise<VisitedPage> {
    const headers = new Headers({ accept: 'text/html', ...options.headers })
    if (cookies.size > 0) headers.set('cookie', [...cookies.values(), headers.get('cookie') ?? []].flat().join('; '))

    const response = await app.fetch(new Request(url, { ...init, headers }))
    const [html, location] = [await response.text(), response.headers.get('location')]
    for (const line of response.headers.getSetCookie()) storeCookie(line, cookies)
    if (location === null || response.status < 300 || response.status >= 400) return toPage(response.status, url, html)

    const next = new URL(location, url)
    if (next.origin !== origin) return toPage(response.status, next, html)
    if (redirects >= maxRedirects) throw new Error(`${url.pathname} redirects more than ${maxRedirects} times.`)
    return send(next, response.status >= 307 ? init : {}, redirects + 1)
  }

  async function toPage(status: number, url: URL, html: string): Promise<VisitedPage> {
    // The HTML parser is loaded only by the tests that need it.
    const [{ readPage }, { buildSubmission }] = await Promise.all([
      import('./documents.ts'),
      import('./submissions.ts'),
    ])
    return {
      status,
      url: url.origin === origin ? url.pathname + url.search : url.href,
      html,
      ...readPage(html),
      submit: async (entries = {}, choice = {}) => send(...buildSubmission(html, url, entries, choice)),
    }
  }

  return { open: async (path) => send(new URL(path, origin), {}) }
}

function storeCookie(line: string, cookies: Map<string, string>): void {
  const name = line.replace(/=.*/, '')
  const expires = Date.parse(/;\s*expires=([^;]*)/i.exec(line)?.[1] ?? '')

  if (/;\s*max-age=(0|-)/i.test(line) || expires <= Date.now()) cookies.delete(name)
  else cookies.set(name, line.replace(/;.*/, ''))
}
