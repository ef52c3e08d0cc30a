// Client-side navigation with the Navigation API. A boosted link fetches the next page and swaps it in, and anything
// that cannot be swapped falls back to a full page load.
import { flushDebouncedCalls } from './debounced-calls.ts'
import { runEffects } from './effects.ts'
import { focusPage } from './focus.ts'
import { formEvents } from './form-events.ts'
import { type FetchedPage, fetchPage, morphPage, replacePage } from './full-pages.ts'
import { htmx, type SwapDetail } from './htmx.ts'
import { announceLeave, blockTraversal } from './leaving.ts'
import { pageManifest } from './page-assets.ts'
import { showToast } from './toasts.ts'

/** Without the Navigation API, every navigation is a full page load. */
const canSwap = 'navigation' in window && 'sourceElement' in NavigateEvent.prototype

/** Aborts the request for the next page. Only the latest navigation counts. */
let visitController: AbortController | undefined
let refreshController: AbortController | undefined

/** True when Back or Forward has changed the URL, and the page has not been swapped yet. */
let isTraversalPending = false

/**
 * These hooks turn off htmx's own boost. With that boost, a slow response can replace a later page, and Back shows the
 * wrong page after a jump to an anchor.
 */
export const navigationHooks: object = {
  htmx_before_init: (element: Element) =>
    !(element.matches('a, form') && hasNoHtmxAttributes(element) && isBoosted(element)),

  // With `history` on, htmx rewrites the current history entry after every swap, which cancels a pending navigation.
  htmx_before_swap(source: Element, { ctx: { push, replace, hx } }: SwapDetail) {
    const historySettings = [push, replace, hx?.pushurl, hx?.replaceurl, source.getAttribute('hx-boost')]
    htmx.config.history = historySettings.some((each) => each && each !== 'false')
  },
}

export function watchNavigation(): void {
  htmx.config.history = false
  if (!canSwap) return void addEventListener('popstate', ({ state }) => state?.htmx && location.reload())

  navigation.addEventListener('navigate', onNavigate)
}

/**
 * Navigates to a URL. The page is swapped if a link at the position of `source` would swap it, or else fully loaded.
 */
export function goTo(address: string, source: Element): void {
  const url = new URL(address, location.href)
  if (canSwap && url.origin === location.origin && isBoosted(source.isConnected ? source : document.body))
    visit(url, source, 'auto')
  else loadFullPage(url, 'auto')
}

export function isNavigating(): boolean {
  return visitController !== undefined
}

export async function refreshPage(): Promise<void> {
  const url = new URL(location.href)
  refreshController?.abort()
  refreshController = new AbortController()

  const { signal } = refreshController
  const fetched = await fetchPage(url, signal)
  if (signal.aborted) return

  if (!fetched || fetched.status >= 500) showToast(pageManifest.texts?.failed as string, true)
  else if (!fetched.isSwappable) loadFullPage(fetched.url, 'replace')
  else if (fetched.url.href !== url.href) await visit(fetched.url, document.body, 'replace')
  else {
    await morphPage(fetched)
    runEffects(fetched.manifest.effects, document.body)
  }
}

/** The browser has already handled modifier keys, links to other windows, downloads and prevented clicks. */
function onNavigate(event: NavigateEvent): void {
  const { destination, info, sourceElement: source } = event
  const isTraversal = event.navigationType === 'traverse'
  if (isTraversal && event.canIntercept && !event.hashChange && !isTraversalPending && blockTraversal(event)) return
  if (isTraversal || !destination.sameDocument) cancelVisit()
  if (!isTraversalPending) dispatchEvent(new Event(formEvents.remember))
  if (!event.canIntercept) return

  if (info?.isSwappable) intercept(event, async () => info)
  else if (isTraversal && (isTraversalPending || !event.hashChange))
    intercept(event, () => restorePage(new URL(destination.url)))
  // A POST is left to the browser. A response that cannot be swapped is requested again, and a POST must not repeat.
  else if (source && !destination.sameDocument && !event.formData && event.downloadRequest === null) {
    if (!isBoosted(source)) return
    // The URL changes only after the next page has arrived.
    event.preventDefault()
    visit(new URL(destination.url), source, 'auto')
  }
}

async function visit(url: URL, source: Element, history: NavigationHistoryBehavior): Promise<void> {
  if (!announceLeave(url, false)) return
  const { signal, fetched } = await fetchNext(url, source)
  if (signal.aborted) return

  if (fetched?.isSwappable) navigation.navigate(fetched.url, { history, info: fetched })
  else loadFullPage(fetched?.url ?? url, history)
}

/** Fetches a page from the history again, so that it shows current data. */
async function restorePage(url: URL): Promise<FetchedPage | undefined> {
  isTraversalPending = true
  const { signal, fetched } = await fetchNext(url)
  if (signal.aborted) return undefined
  if (!fetched?.isSwappable) return void location.reload()

  if (fetched.url.href === url.href) return fetched
  return void navigation.navigate(fetched.url, { history: 'replace', info: fetched })
}

async function fetchNext(
  url: URL,
  source?: Element,
): Promise<{ signal: AbortSignal; fetched: FetchedPage | undefined }> {
  cancelVisit()
  visitController = new AbortController()

  const { signal } = visitController
  showPending(source, true)
  signal.onabort = () => showPending(source, false)
  await flushDebouncedCalls()
  const fetched = await fetchPage(url, signal)

  if (!signal.aborted) {
    showPending(source, false)
    visitController = undefined
  }
  return { signal, fetched }
}

function cancelVisit(): void {
  visitController?.abort()
  visitController = undefined
}

function intercept(event: NavigateEvent, getPage: () => Promise<FetchedPage | undefined>): void {
  function afterSwap(): void {
    isTraversalPending = false
    focusPage()
    if (!event.signal.aborted) event.scroll()
  }

  async function handler(): Promise<void> {
    refreshController?.abort()
    const fetched = await getPage()
    if (!fetched) return

    // After a swipe gesture, the browser has already shown its own animation.
    await replacePage(fetched, !event.hasUAVisualTransition, afterSwap)
    if (event.navigationType === 'traverse' && !event.signal.aborted) dispatchEvent(new Event(formEvents.recall))
    runEffects(fetched.manifest.effects, document.body)
  }
  event.intercept({ handler, scroll: 'manual', focusReset: 'manual' })
}

function loadFullPage(url: URL, history: NavigationHistoryBehavior): void {
  announceLeave(url, true)
  // For an anchor in the current page, the browser only scrolls, so a reload must follow.
  const isSamePageAnchor = url.hash !== '' && url.href.split('#')[0] === location.href.split('#')[0]
  location[history === 'replace' ? 'replace' : 'assign'](url)
  if (isSamePageAnchor) location.reload()
}

function showPending(source: Element | undefined, isPending: boolean): void {
  if (!source || source === document.body) return
  source.ariaBusy = isPending ? 'true' : null
  source.classList.toggle('htmx-request', isPending)
}

function isBoosted(element: Element): boolean {
  const setting = element.closest('[hx-boost\\:inherited]')?.getAttribute('hx-boost:inherited') ?? 'false'
  return setting !== 'false' && element.getAttribute('hx-boost') !== 'false'
}

/** An element that has its own htmx attributes is left to htmx. */
function hasNoHtmxAttributes(element: Element): boolean {
  return !element.getAttributeNames().some((name) => /^(data-)?hx-(?!boost:inherited)/.test(name))
}
