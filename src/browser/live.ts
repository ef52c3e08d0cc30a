import { goToSignIn, runEffects } from './effects.ts'
import { htmx } from './htmx.ts'
import { page, prepare } from './needs.ts'
import type { Manifest } from './protocol.ts'
import { showToast } from './toasts.ts'

interface Region {
  element: HTMLElement
  /** Its attribute: the name of its function, and the signed arguments. */
  source: string
  /** Of the call that is in flight for it. */
  id?: number | undefined
  eventId?: string | undefined
  /** Its function begins with the whole state, so running it anew is the quickest way to catch up. */
  startsWhole?: boolean | undefined
  hasShown?: boolean
  hasEnded?: boolean
  failures: number
  /** Values are shown one after the other. */
  showing: Promise<unknown>
}

/** docs/websocket.md gives the frames. */
interface Frame {
  id?: number
  params?: { id: number; eventId?: string; value?: { html: string; manifest: Manifest } }
  error?: { message: string; data?: { code: string } }
}

/** Values that may be on their way at once. */
const credit = 4
const passing = ['UNAVAILABLE', 'RATE_LIMITED', 'TIMEOUT', 'GAP', 'NOT_RESUMABLE']

const regions = new Map<Element, Region>()
let socket: WebSocket | undefined
let lastId = 0
let attempts = 0
let retry: number | undefined

/** Keeps one socket open for as long as the page has a live region and can be seen. */
export function watchRegions(): void {
  new MutationObserver(sync).observe(document, { subtree: true, childList: true, attributeFilter: ['data-live'] })
  document.addEventListener('visibilitychange', reopenRegions)
  addEventListener('online', reopenRegions)
  addEventListener('pageshow', ({ persisted }) => persisted && reopenRegions())
  // A connection that has died in silence shows only when something is sent.
  setInterval(() => send({ method: 'rpc.ping' }), 20_000)
  sync()
}

export function reopenRegions(): void {
  close()
  sync()
}

export function isShowingStream(element: Element): boolean {
  return regions.get(element)?.hasShown === true
}

function sync(): void {
  for (const { element, source, id } of regions.values()) {
    if (element.isConnected && element.dataset.live === source) continue
    if (id) send({ method: 'rpc.cancel', params: { id } })
    regions.delete(element)
  }
  for (const element of document.querySelectorAll<HTMLElement>('[data-live]')) {
    if (!regions.has(element))
      regions.set(element, { element, source: element.dataset.live as string, failures: 0, showing: Promise.resolve() })
  }

  const running = [...regions.values()].filter(({ hasEnded }) => !hasEnded)
  if (running.length === 0 || document.hidden) close()
  else if (!socket && !retry) open()
  else if (socket?.readyState === WebSocket.OPEN) for (const region of running) if (!region.id) start(region)
}

function open(): void {
  socket = new WebSocket(new URL(`${page.home}/live`, location.href).href.replace(/^http/, 'ws'))
  socket.onopen = sync
  socket.onmessage = ({ data }) => receive(JSON.parse(data))
  socket.onclose = () => {
    close()
    retry = setTimeout(reopenRegions, waitFor(attempts++))
  }
}

function close(): void {
  clearTimeout(retry)
  if (socket) Object.assign(socket, { onclose: null, onmessage: null }).close()
  socket = retry = undefined
  for (const region of regions.values()) region.id = undefined
}

function start(region: Region): void {
  const [method, bound] = JSON.parse(region.source)
  const { eventId, startsWhole } = region
  const resumes = eventId && eventId !== '~' && !(startsWhole && eventId[0] === '~')

  region.id = ++lastId
  send({ id: region.id, method, params: { bound }, credit, lastEventId: resumes ? eventId : undefined })
}

function receive({ id, params, error }: Frame): void {
  const region = [...regions.values()].find((each) => each.id && each.id === (id ?? params?.id))
  if (!region) return
  if (!params) return void end(region, error)

  const { value, eventId } = params
  attempts = region.failures = 0
  region.eventId = eventId ?? region.eventId
  region.startsWhole ??= value !== undefined
  if (!value) return

  region.showing = region.showing
    .then(() => show(region, value.html, value.manifest))
    .catch(reportError)
    .then(() => send({ method: 'rpc.credit', params: { id: params.id, count: 1 } }))
}

async function show(region: Region, html: string, manifest: Manifest): Promise<void> {
  const { element } = region
  const text = await prepare(html, manifest)
  if (regions.get(element) !== region) return

  if (!manifest.keepsTarget)
    await htmx.swap({ text, target: element, sourceElement: element, swap: 'innerMorph', isQuiet: true })
  region.hasShown = true
  runEffects(manifest.effects, element)
}

function end(region: Region, error: Frame['error']): void {
  const { id, element } = region
  const code = error?.data?.code ?? ''
  // Each waits first, and does nothing if the region has gone or has been started again by then.
  const later = (time: number, act: () => void): unknown =>
    setTimeout(() => regions.get(element) === region && region.id === id && act(), time)

  if (passing.includes(code)) {
    if (code === 'GAP' || code === 'NOT_RESUMABLE') region.eventId = undefined
    later(waitFor(region.failures++), () => start(region))
    return
  }

  // A sign-in or sign-out in this tab ends its streams before its own reply has come.
  later(error ? 500 : 0, () => {
    region.hasEnded = true
    const hasLeft = code === 'UNAUTHORIZED' && region.startsWhole !== undefined && goToSignIn(element)
    if (error && !hasLeft) showToast(error.message, true)
    sync()
  })
}

function send(message: object): void {
  if (socket?.readyState === WebSocket.OPEN) socket.send(JSON.stringify({ jsonrpc: '2.0', ...message }))
}

/** With jitter, so that the pages of a server that restarts do not all come back at once. */
function waitFor(attempt: number): number {
  return Math.min(200 * 2 ** attempt, 10_000) * (0.5 + Math.random() / 2)
}
