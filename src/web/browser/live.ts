// Live regions. Each element with `data-live` calls a stream function over the tab's WebSocket, and every value of the
// stream is markup that is morphed into the element.
import { getLiveHost } from './live-host.ts'
import { createLiveSocket, getBackoffDelay, type LiveSocketMessage } from './live-socket.ts'
import type { PageManifest } from './protocol.ts'

interface LiveRegionState {
  element: HTMLElement
  /** The `data-live` attribute: JSON with the function's name and its signed arguments. */
  source: string
  /** The JSON-RPC id of the region's current call. */
  id?: number | undefined
  eventId?: string | undefined
  /** True if the stream starts with the complete state. Restarting such a stream is the quickest way to catch up. */
  startsWithSnapshot?: boolean | undefined
  hasRendered?: boolean
  hasEnded?: boolean
  /** The number of failures since the last value. */
  failures: number
  /** A promise chain that renders the values in order. */
  renderQueue: Promise<unknown>
}

/** How many values the server may send before the page has rendered them. */
const credit = 4
const retryableCodes = ['UNAVAILABLE', 'RATE_LIMITED', 'TIMEOUT']
const cannotResumeCodes = ['GAP', 'NOT_RESUMABLE']

const regions = new Map<Element, LiveRegionState>()
let lastId = 0

const socket = createLiveSocket({
  onOpen: sync,
  onMessage: receive,
  onClose() {
    for (const region of regions.values()) region.id = undefined
  },
})

/** Keeps one socket open while the page is visible and has a live region. */
export function watchRegions(): void {
  Object.assign(getLiveHost(), { isShowingStream, reopenRegions })
  new MutationObserver(sync).observe(document, { subtree: true, childList: true, attributeFilter: ['data-live'] })
  document.addEventListener('visibilitychange', reopenRegions)
  addEventListener('online', reopenRegions)
  addEventListener('pageshow', ({ persisted }) => persisted && reopenRegions())
  sync()
}

function reopenRegions(): void {
  socket.close()
  sync()
}

function isShowingStream(element: Element): boolean {
  return regions.get(element)?.hasRendered === true
}

/** Updates the regions to match the DOM, and opens or closes the socket as they need. */
function sync(): void {
  for (const { element, source, id } of regions.values()) {
    if (element.isConnected && element.dataset.live === source) continue
    if (id) socket.send({ method: 'rpc.cancel', params: { id } })
    regions.delete(element)
  }
  for (const element of document.querySelectorAll<HTMLElement>('[data-live]')) {
    if (!regions.has(element))
      regions.set(element, {
        element,
        source: element.dataset.live as string,
        failures: 0,
        renderQueue: Promise.resolve(),
      })
  }

  const running = [...regions.values()].filter(({ hasEnded }) => !hasEnded)
  if (running.length === 0 || document.hidden) socket.close()
  else if (!socket.isOpen) socket.open()
  else for (const region of running) if (!region.id) start(region)
}

function start(region: LiveRegionState): void {
  const [method, bound] = JSON.parse(region.source)
  region.id = ++lastId
  socket.send({ id: region.id, method, params: { bound }, credit, lastEventId: getResumeId(region) })
}

/**
 * Returns the event id to resume from, or undefined to restart the stream. Ids that Kingpost generates start with `~`,
 * and `~` alone means that the stream cannot resume.
 */
function getResumeId({ eventId, startsWithSnapshot: startsWhole }: LiveRegionState): string | undefined {
  return eventId === '~' || (startsWhole && eventId?.[0] === '~') ? undefined : eventId
}

function receive({ id, params, error }: LiveSocketMessage): void {
  const region = [...regions.values()].find((each) => each.id && each.id === (id ?? params?.id))
  if (!region) return
  if (!params) return void (error ? recover(region, error) : end(region))

  const { value, eventId } = params
  region.failures = 0
  region.eventId = eventId ?? region.eventId
  region.startsWithSnapshot ??= value !== undefined
  if (!value) return

  region.renderQueue = region.renderQueue
    .then(() => render(region, value.html, value.manifest))
    .catch(reportError)
    .then(() => socket.send({ method: 'rpc.credit', params: { id: params.id, count: 1 } }))
}

async function render(region: LiveRegionState, html: string, manifest: PageManifest): Promise<void> {
  const { element } = region
  const text = await getLiveHost().loadAssets(html, manifest)
  if (regions.get(element) !== region) return

  if (!manifest.keepsTarget) {
    await getLiveHost().morphRegion(element, text)
    region.hasRendered = true
  }
  getLiveHost().runEffects(manifest.effects, element)
}

function recover(region: LiveRegionState, { message, data }: NonNullable<LiveSocketMessage['error']>): void {
  const code = data?.code ?? ''
  const failures = region.failures++
  const isAuthError = code === 'UNAUTHORIZED' || code === 'FORBIDDEN'

  if (cannotResumeCodes.includes(code)) discardPosition(region)
  if (cannotResumeCodes.includes(code) || retryableCodes.includes(code))
    runLater(region, getBackoffDelay(failures), () => start(region))
  // A socket keeps the cookies that it was opened with, and the visitor may have signed in again in another tab.
  else if (isAuthError && failures === 0) runLater(region, getBackoffDelay(1), reopenRegions)
  else runLater(region, getBackoffDelay(0), () => giveUp(region, code, message))
}

/**
 * Forgets the resume position. A stream that sends only changes has now missed some, so the page is also refreshed to
 * get the current state.
 */
function discardPosition(region: LiveRegionState): void {
  region.eventId = undefined
  if (region.startsWithSnapshot) return

  region.hasRendered = false
  getLiveHost().refreshPage()
}

/**
 * Ends a region after a permanent failure. A region that was never authorized does not go to the sign-in page, because
 * that page could redirect the visitor straight back.
 */
function giveUp(region: LiveRegionState, code: string, message: string): void {
  const hasLeft =
    code === 'UNAUTHORIZED' && region.startsWithSnapshot !== undefined && getLiveHost().goToSignIn(region.element)
  if (!hasLeft) getLiveHost().showToast(message, true)
  end(region)
}

function end(region: LiveRegionState): void {
  region.hasEnded = true
  sync()
}

/**
 * Runs `action` after a delay, unless the region has been removed or restarted by then. It also waits for any call or
 * navigation to finish, because signing out ends the streams before its own response says where to go.
 */
function runLater(region: LiveRegionState, delay: number, action: () => void): void {
  const { id, element } = region

  setTimeout(() => {
    if (regions.get(element) !== region || region.id !== id) return
    if (getLiveHost().isNavigating() || document.querySelector('.htmx-request')) runLater(region, delay, action)
    else action()
  }, delay)
}
