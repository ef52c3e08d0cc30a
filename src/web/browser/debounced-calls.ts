// htmx drops a debounced call whose element leaves the page during the delay. The call is usually a save, so it is sent
// early instead.
import type { RequestContext } from './htmx.ts'

/** The state that htmx keeps on an element. htmx has no public way to end a delay early. */
interface TriggerState {
  triggerSpecs: { name: string; delay?: string; timeout?: number }[]
  listeners: { fromElt: EventTarget; eventName: string; handler(event: Event): void }[]
  eventHandler(event: Event): void
}

type Caller = Element & { _htmx: TriggerState }

/** A navigation waits this many milliseconds for a save, so that the next page shows what was saved. */
const maxWait = 3000

/** The event that each element's timer is waiting to send. */
const delayed = new Map<Caller, Event>()
/** The latest unfinished request of each debounced element. */
const running = new Map<Element, RequestContext>()
/** The navigations that are waiting for those requests. */
const waiting: (() => void)[] = []
let isUnloading = false

export const debounceHooks: object = {
  htmx_after_init(element: Caller) {
    if (!isDebouncedCall(element)) return

    for (const spec of element._htmx.triggerSpecs.filter(({ delay }) => delay)) {
      let { timeout } = spec
      // This listener runs after htmx's own. A new timer shows that the event passed the trigger's filters.
      const handler = (event: Event): void => {
        if (spec.timeout !== timeout) delayed.set(element, event)
        timeout = spec.timeout
      }
      const eventName = spec.name.split('[')[0] as string
      element.addEventListener(eventName, handler)
      element._htmx.listeners.push({ fromElt: element, eventName, handler })
    }
  },

  htmx_config_request(source: Caller, { ctx }: { ctx: RequestContext }) {
    if (!isDebouncedCall(source)) return
    delayed.delete(source)
    if (isUnloading) ctx.request.keepalive = true

    running.set(source, ctx)
  },

  htmx_finally_request(source: Element, { ctx }: { ctx: RequestContext }) {
    if (running.get(source) === ctx) running.delete(source)
    if (running.size === 0) for (const resume of waiting.splice(0)) resume()
  },

  htmx_before_cleanup(element: Caller) {
    sendNow(element)
  },
}

export function watchDebouncedCalls(): void {
  addEventListener('pagehide', () => {
    isUnloading = true
    for (const element of delayed.keys()) sendNow(element)
    isUnloading = false
  })
}

/** Sends the calls that are waiting for their delay, and resolves when all debounced calls have finished. */
export async function flushDebouncedCalls(): Promise<void> {
  for (const element of delayed.keys()) sendNow(element)
  if (running.size === 0) return

  await new Promise<void>((resolve) => {
    waiting.push(resolve)
    setTimeout(resolve, maxWait)
  })
  running.clear()
}

function sendNow(element: Caller): void {
  const event = delayed.get(element)
  if (!event) return

  delayed.delete(element)
  for (const { timeout } of element._htmx.triggerSpecs) clearTimeout(timeout)
  element._htmx.eventHandler(event)
}

/** A combobox's search is left out, because it saves nothing. */
function isDebouncedCall(element: Element): boolean {
  return element.matches('[hx-post][hx-trigger*="delay:"]:not([role=combobox])')
}
