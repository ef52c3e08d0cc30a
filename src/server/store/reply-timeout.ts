// Timeouts for a server's replies. Node runs timers before it reads sockets, so after a function has blocked the event
// loop, an ordinary timer fires although the reply arrived long ago. These timeouts count the ticks of an interval
// instead. A blocked event loop counts as one tick, and Node reads its sockets between any two ticks.

interface Wait {
  ticksLeft: number
  expire(): void
}

export class ReplyTimeoutError extends Error {}

const tickLength = 100
const waits = new Set<Wait>()
let ticker: NodeJS.Timeout | undefined
let lastTickTime = 0
let stalls = 0

/** Rejects with a `ReplyTimeoutError` if `reply` takes more than `timeout` milliseconds of a responsive event loop. */
export function waitForReply<Reply>(reply: Promise<Reply>, timeout: number): Promise<Reply> {
  if (!ticker) {
    ticker = setInterval(tick, tickLength).unref()
    lastTickTime = performance.now()
  }

  return new Promise((resolve, reject) => {
    const expire = (): void => reject(new ReplyTimeoutError(`there was no reply within ${timeout} ms`))
    // The first tick may come at once, so it does not count.
    const wait = { ticksLeft: timeout / tickLength + 1, expire }
    waits.add(wait)
    reply.then(resolve, reject).then(() => waits.delete(wait))
  })
}

/** Returns how often the event loop has been blocked for long enough to make an ordinary timeout fire by mistake. */
export function countStalls(): number {
  return stalls
}

function tick(): void {
  const now = performance.now()
  if (now - lastTickTime > 5 * tickLength) stalls++
  lastTickTime = now

  for (const wait of waits) {
    if (--wait.ticksLeft > 0) continue
    waits.delete(wait)
    wait.expire()
  }
  if (waits.size > 0) return

  clearInterval(ticker)
  ticker = undefined
}
