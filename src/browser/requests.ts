import { csrfHeader } from './cookies.ts'
import { goToSignIn, runEffects } from './effects.ts'
import { formSucceeded, showProblem } from './forms.ts'
import type { HtmxContext } from './htmx.ts'
import { reopenRegions } from './live.ts'
import { page, prepare } from './needs.ts'
import { readManifest } from './page.ts'
import { type Manifest, type Problem, zoneHeader } from './protocol.ts'
import { showToast } from './toasts.ts'
import { hasFiles, saveFile, upload } from './transfers.ts'
import { adoptHead } from './whole-pages.ts'

/** Every request of htmx's goes through `exchange`, which lets through only what is fit to be swapped in. */
export const requestHooks: object = {
  htmx_before_request(source: HTMLElement, { ctx }: { ctx: HtmxContext }) {
    Object.assign(ctx.request.headers, csrfHeader(), {
      'HX-Request': 'true',
      [zoneHeader]: Intl.DateTimeFormat().resolvedOptions().timeZone,
    })
    if (source !== document.body) source.ariaBusy = 'true'
    ctx.fetch = (url, init) => exchange(url, init, ctx).catch((error) => lost(error, ctx))
  },

  htmx_finally_request(source: HTMLElement, { ctx }: { ctx: HtmxContext }) {
    source.ariaBusy = null
    ctx.finish?.()
  },
}

/** htmx swaps nothing for this status. */
const nothing = (): Response => new Response(null, { status: 204 })

async function exchange(url: string, init: RequestInit, ctx: HtmxContext): Promise<Response> {
  const response = await (hasFiles(init.body) ? upload(url, init, ctx.sourceElement) : fetch(url, init))
  const isHtml = /^text\/html/.test(response.headers.get('content-type') ?? '')
  const isVisit = ctx.target === document.body && init.method === 'GET' && !ctx.isQuiet
  const isFile = response.headers.has('content-disposition')

  if (isVisit && (isFile || !isHtml)) return loadFully(response)
  if (isFile) await saveFile(response)
  if (isFile || response.status === 204) return response.status === 204 ? response : nothing()

  const text = await response.text()
  const { head } = new DOMParser().parseFromString(
    /^(<!doctype html>[\s\S]*?<\/head>|<meta name="kingpost"[^>]*>)/.exec(text)?.[0] ?? '',
    'text/html',
  )
  const manifest = isHtml ? readManifest(head) : undefined
  const isWhole = text.startsWith('<!')

  if (isVisit && (!manifest || (isWhole && manifest.version !== page.version))) return loadFully(response)
  if (
    !response.ok &&
    (!manifest || (isWhole && (ctx.target !== document.body || ctx.isQuiet))) &&
    !handlesStatus(ctx.sourceElement)
  ) {
    refused(/json/.test(response.headers.get('content-type') ?? '') ? JSON.parse(text) : {}, ctx)
    return nothing()
  }
  return manifest ? accept(text, response, manifest, ctx) : withText(response, text)
}

async function accept(text: string, response: Response, manifest: Manifest, ctx: HtmxContext): Promise<Response> {
  const source = ctx.sourceElement
  const isWhole = text.startsWith('<!')
  const html = await prepare(isWhole ? text : text.replace(/^<meta[^>]*>/, ''), manifest)
  const clear =
    source instanceof HTMLFormElement && source.matches('[hx-post]')
      ? formSucceeded(source, ctx.request.body)
      : undefined
  const isKept = manifest.keepsTarget && ctx.swap !== 'delete'

  if (isWhole && ctx.target === document.body) await adoptHead(html, manifest)
  ctx.finish = () => {
    clear?.()
    if (manifest.hasNewCookies) reopenRegions()
    runEffects(manifest.effects, source, ctx.request.headers['HX-History-Restore-Request'] !== undefined)
  }
  return isKept ? nothing() : withText(response, html)
}

function refused(problem: Problem, { sourceElement: source }: HtmxContext): void {
  if (problem.code === 'UNAUTHORIZED' && goToSignIn(source)) return
  if (source instanceof HTMLInputElement) source.checked = source.defaultChecked
  if (!showProblem(source, problem)) showToast(problem.detail ?? (page.texts?.failed as string), true)
}

function lost(error: Error, ctx: HtmxContext): Response {
  if (error.name === 'AbortError') throw error

  refused({ detail: page.texts?.offline as string }, ctx)
  return nothing()
}

function loadFully(response: Response): Response {
  if (!response.bodyUsed) response.body?.cancel()
  if (response.url === location.href.split('#')[0]) location.reload()
  else location.assign(response.url)
  return nothing()
}

function handlesStatus(source: Element): boolean {
  return source.getAttributeNames().some((name) => name.startsWith('hx-status'))
}

/** htmx reads the URL for the history. */
function withText(response: Response, text: string): Response {
  return Object.defineProperty(new Response(text, response), 'url', { value: response.url })
}
