import { prepareHead } from './head.ts'
import { htmx, type SwapContext } from './htmx.ts'
import { loadAssets, pageManifest } from './page-assets.ts'
import { extractScripts, pauseAlpine, runScripts } from './page-scripts.ts'
import { createRequestHeaders, isFile, isHtml, type ParsedMarkup, parseMarkup } from './responses.ts'

/** A page that Kingpost rendered. `url` is its final URL, after redirects. */
export interface FetchedPage extends ParsedMarkup {
  url: URL
  status: number
  /** True if the page's CSS and scripts have been loaded, and the page can replace the current page. */
  isSwappable: boolean
}

const maxRedirects = 10

/** The page that is being swapped in. A swap of an earlier page stops when this changes. */
let latest: FetchedPage | undefined

/**
 * Fetches a page and follows its redirects. Returns undefined when the browser should handle the URL itself: for a
 * file, another server's page, or a network error.
 */
export async function fetchPage(url: URL, signal: AbortSignal, redirects = 0): Promise<FetchedPage | undefined> {
  try {
    const headers = {
      ...createRequestHeaders(),
      'HX-Request-Type': 'full',
      'HX-Current-URL': location.href,
      accept: 'text/html',
    }
    const response = await fetch(url, { headers, signal, mode: 'same-origin' })
    if (isFile(response) || !isHtml(response)) return void response.body?.cancel()

    const rendered = parseMarkup(await response.text())
    if (!rendered) return undefined

    const fetched = { ...rendered, url: new URL(url.hash, response.url), status: response.status, isSwappable: false }
    const redirect = rendered.manifest.effects.find((effect) => effect.kind === 'redirect')
    if (!redirect) {
      if (!canSwapPage(rendered)) return fetched
      return { ...fetched, html: await loadAssets(rendered.html, rendered.manifest), isSwappable: true }
    }

    const next = new URL(redirect.url, response.url)
    next.hash ||= url.hash
    if (next.origin !== location.origin || redirects >= maxRedirects) return { ...fetched, url: next }
    return await fetchPage(next, signal, redirects + 1)
  } catch {
    return undefined
  }
}

/** Replaces the current page. `afterSwap` runs as soon as the markup is inserted, before the browser paints it. */
export async function replacePage(fetched: FetchedPage, animates: boolean, afterSwap: () => void): Promise<void> {
  latest = fetched
  const head = await prepareHead(fetched)
  if (latest !== fetched) return

  const { scripts } = head
  let resumeAlpine: (() => void) | undefined

  function editFragment(fragment: DocumentFragment): void {
    scripts.push(...extractScripts(fragment))
    if (scripts.length > 0) resumeAlpine = pauseAlpine()
  }

  try {
    await runInTransition(animates, async () => {
      head.finish()
      await swapBody(fetched, { swap: 'outerSync', editFragment })
      afterSwap()
    })
    await runScripts(scripts)
  } finally {
    resumeAlpine?.()
  }
}

export async function morphPage(fetched: FetchedPage): Promise<void> {
  latest = fetched
  const head = await prepareHead(fetched)
  if (latest !== fetched) return

  head.finish()
  await swapBody(fetched, { swap: 'innerMorph', isQuiet: true })
  await runScripts(head.scripts)
}

/**
 * Whether a page can be swapped in. The page must include the `actions` script, or else Back would not work after a
 * reload. A page with effects is worth that risk, because a toast is sent only once.
 */
function canSwapPage({ isFullPage: isWhole, manifest: { version, scripts, effects } }: ParsedMarkup): boolean {
  return isWhole && version === pageManifest.version && ('actions' in scripts || effects.length > 0)
}

function swapBody(
  { html }: FetchedPage,
  options: Pick<SwapContext, 'swap' | 'isQuiet' | 'editFragment'>,
): Promise<void> {
  return htmx.swap({ text: html, target: document.body, sourceElement: document.body, ...options })
}

/** Runs `update` in a view transition. It does not wait for the animation, so the new page works while it fades in. */
function runInTransition(animates: boolean, update: () => Promise<void>): Promise<void> {
  const skipsAnimation = !animates || document.hidden || matchMedia('(prefers-reduced-motion: reduce)').matches
  if (skipsAnimation || !document.startViewTransition) return update()

  const transition = document.startViewTransition(update)
  // `ready` rejects if a later transition skips this transition, which is not an error.
  transition.ready.catch(() => {})
  return transition.updateCallbackDone
}
