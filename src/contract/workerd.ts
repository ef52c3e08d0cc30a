// workerd is the runtime of Cloudflare Workers. It has Node's modules, but a timer, a socket or a stream there belongs to
// the request that made it, and ends with that request. So nothing that waits may be shared between requests.
import * as nodeTimers from 'node:timers'

export const isWorkerd: boolean =
  (globalThis as { navigator?: { userAgent?: string } }).navigator?.userAgent === 'Cloudflare-Workers'

/** Timers that have `refresh` and `unref`. Under an older compatibility date, the global timers of workerd are numbers. */
export const timers: Pick<typeof nodeTimers, 'setTimeout' | 'clearTimeout' | 'setInterval' | 'clearInterval'> =
  isWorkerd ? nodeTimers : globalThis
