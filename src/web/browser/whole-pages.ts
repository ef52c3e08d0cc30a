import { prepareHead } from './head.ts'
import { htmx, type SwapContext } from './htmx.ts'
import { page, prepare } from './needs.ts'
import { holdAlpine, holdScripts, runScripts } from './page-scripts.ts'
import { isFile, isHtml, ownHeaders, type Rendered, readRendered } from './replies.ts'

/** A page of Kingpost's, at the address where its redirects ended. */
export interface Fetched extends Rendered {
  url: URL
  status: number
  /** Its rules and scripts have been loaded, and it can take the place of this page. */
  isSwappable: boolean
}

const maxRedirects = 10

/** The page that is going in. One that it has overtaken stops. */
let latest: Fetched | undefined

/** Nothing, where it is for the browser to show: a file, another server's page, or a lost connection. */
export async function fetchPage(url: URL, signal: AbortSignal, redirects = 0): Promise<Fetched | undefined> {
  try {
    const headers = { ...ownHeaders(), 'HX-Request-Type': 'full', 'HX-Current-URL': location.href, accept: 'text/html' }
    const response = await fetch(url, { headers, signal, mode: 'same-origin' })
    if (isFile(response) || !isHtml(response)) return void response.body?.cancel()

    const rendered = readRendered(await response.text())
    if (!rendered) return undefined

    const fetched = { ...rendered, url: new URL(url.hash, response.url), status: response.status, isSwappable: false }
    const redirect = rendered.manifest.effects.find((effect) => effect.kind === 'redirect')
    if (!redirect)
      return fits(rendered)
        ? { ...fetched, html: await prepare(rendered.html, rendered.manifest), isSwappable: true }
        : fetched

    const next = new URL(redirect.url, response.url)
    next.hash ||= url.hash
    return next.origin === location.origin && redirects < maxRedirects
      ? await fetchPage(next, signal, redirects + 1)
      : { ...fetched, url: next }
  } catch {
    return undefined
  }
}

/** `arrive` runs as soon as the markup is in, before it is painted. */
export async function replacePage(fetched: Fetched, animates: boolean, arrive: () => void): Promise<void> {
  latest = fetched
  const head = await prepareHead(fetched)
  if (latest !== fetched) return

  const { scripts } = head
  let releaseAlpine: (() => void) | undefined

  function adjust(fragment: DocumentFragment): void {
    scripts.push(...holdScripts(fragment))
    if (scripts.length > 0) releaseAlpine = holdAlpine()
  }

  try {
    await inTransition(animates, async () => {
      head.finish()
      await swapBody(fetched, { swap: 'outerSync', adjust })
      arrive()
    })
    await runScripts(scripts)
  } finally {
    releaseAlpine?.()
  }
}

export async function morphPage(fetched: Fetched): Promise<void> {
  latest = fetched
  const head = await prepareHead(fetched)
  if (latest !== fetched) return

  head.finish()
  await swapBody(fetched, { swap: 'innerMorph', isQuiet: true })
  await runScripts(head.scripts)
}

/** After a reload, a page without this script could not follow Back. A toast is sent only once, and is worth that risk. */
function fits({ isWhole, manifest: { version, scripts, effects } }: Rendered): boolean {
  return isWhole && version === page.version && ('actions' in scripts || effects.length > 0)
}

function swapBody({ html }: Fetched, how: Pick<SwapContext, 'swap' | 'isQuiet' | 'adjust'>): Promise<void> {
  return htmx.swap({ text: html, target: document.body, sourceElement: document.body, ...how })
}

/** It does not wait for the animation, so the new page works while it fades in. */
function inTransition(animates: boolean, update: () => Promise<void>): Promise<void> {
  const isStill = !animates || document.hidden || matchMedia('(prefers-reduced-motion: reduce)').matches
  if (isStill || !document.startViewTransition) return update()

  const transition = document.startViewTransition(update)
  // A later transition skips this one, which is no fault.
  transition.ready.catch(() => {})
  return transition.updateCallbackDone
}
