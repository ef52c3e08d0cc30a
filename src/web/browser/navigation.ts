import { runEffects } from './effects.ts'
import { focusPage } from './focus.ts'
import { htmx, type SwapDetail } from './htmx.ts'
import { pageManifest } from './needs.ts'
import { showToast } from './toasts.ts'
import { type FetchedPage, fetchPage, morphPage, replacePage } from './whole-pages.ts'

/** Without the Navigation API, every page is loaded as usual. */
const canSwap = 'navigation' in window && 'sourceElement' in NavigateEvent.prototype

/** The request for the page that is wanted next. Only the latest counts. */
let visitController: AbortController | undefined
let refreshController: AbortController | undefined

/** The address has gone back or forward, and the page has not followed yet. */
let isTraversalPending = false

/** htmx's own boost lets a slow page land on top of a later one, and leaves Back showing the wrong one after an anchor. */
export const navigationHooks: object = {
  htmx_before_init: (element: Element) =>
    !(element.matches('a, form') && hasNoHtmxAttributes(element) && isBoosted(element)),

  // With its history on, htmx rewrites the current entry after any swap, which cancels a navigation.
  htmx_before_swap(source: Element, { ctx: { push, replace, hx } }: SwapDetail) {
    const historySettings = [push, replace, hx?.pushurl, hx?.replaceurl, source.getAttribute('hx-boost')]
    htmx.config.history = historySettings.some((each) => each && each !== 'false')
  },
}

export function watchNavigation(): void {
  htmx.config.history = false
  if (canSwap) navigation.addEventListener('navigate', onNavigate)
  else addEventListener('popstate', ({ state }) => state?.htmx && location.reload())
}

/** It swaps the page where a link in the same place would. */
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

/** The browser has already sorted out modifier keys, other windows, downloads and prevented clicks. */
function onNavigate(event: NavigateEvent): void {
  const { destination, info, sourceElement: source } = event
  const isTraversal = event.navigationType === 'traverse'
  if (isTraversal || !destination.sameDocument) cancelVisit()
  if (!event.canIntercept) return

  if (info?.isSwappable) intercept(event, async () => info)
  else if (isTraversal && (isTraversalPending || !event.hashChange))
    intercept(event, () => restorePage(new URL(destination.url)))
  // What a POST leads to cannot be asked for a second time, as it must be when it turns out not to be a page of ours.
  else if (source && !destination.sameDocument && !event.formData && event.downloadRequest === null) {
    if (!isBoosted(source)) return
    // The address changes only once there is a page for it.
    event.preventDefault()
    visit(new URL(destination.url), source, 'auto')
  }
}

async function visit(url: URL, source: Element, history: NavigationHistoryBehavior): Promise<void> {
  const { signal, fetched } = await fetchNext(url, source)
  if (signal.aborted) return

  if (fetched?.isSwappable) navigation.navigate(fetched.url, { history, info: fetched })
  else loadFullPage(fetched?.url ?? url, history)
}

/** A page from the history is fetched anew, so it shows what is true now. */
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

    // A swipe back has had the browser's own animation.
    await replacePage(fetched, !event.hasUAVisualTransition, afterSwap)
    runEffects(fetched.manifest.effects, document.body)
  }
  event.intercept({ handler, scroll: 'manual', focusReset: 'manual' })
}

function loadFullPage(url: URL, history: NavigationHistoryBehavior): void {
  // To an anchor of the page that it has, a browser only scrolls.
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

/** One with attributes of htmx's is left to htmx. */
function hasNoHtmxAttributes(element: Element): boolean {
  return !element.getAttributeNames().some((name) => /^(data-)?hx-(?!boost:inherited)/.test(name))
}
