// This folder lets a test use an app's pages as a browser without JavaScript would. `createVisitor` keeps the cookies and
// follows redirects, `documents.ts` reads a page, and `submissions.ts` fills in a form and builds its request.

import type { FetchHandler } from '../fetch/fetch.ts'

/** What to enter, by field name. A checkbox takes a boolean, and a field with several choices or files takes a list. */
export type FormEntries = Record<string, FormEntry | readonly FormEntry[]>

export type FormEntry = string | number | bigint | boolean | Blob

export interface SubmitOptions {
  /** The text of the button to press. Default: the form's first submit button. */
  button?: string
  /** The id of the form. Default: the only form that has the button and the fields. */
  form?: string
}

/** A page that a visitor has reached, after any redirects. */
export interface VisitedPage {
  status: number
  /** The path and query. After a redirect to another site, which is not followed, this is the whole URL. */
  url: string
  html: string
  /** The text of the page, including its toasts and error summaries. */
  text: string
  /** The message that is shown beside each invalid field, by field name. */
  errors: Record<string, string>
  /** Fills in a form of this page, and submits it. The fields that you leave out keep their values. */
  submit(entries?: FormEntries, options?: SubmitOptions): Promise<VisitedPage>
}

export interface Visitor {
  open(path: string): Promise<VisitedPage>
}

const origin = 'http://localhost'
const maxRedirects = 20

/**
 * Creates a visitor who opens pages and submits forms, with no browser and no network. The visitor keeps cookies, and
 * sends `headers` with every request.
 *
 * @example const page = await createVisitor(app).open('/sign-up')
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
