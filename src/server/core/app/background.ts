import { setTimeout as sleep } from 'node:timers/promises'
import type { IncomingRequest } from '../call/exchange.ts'

/** The work that no response waits for: `ctx.waitUntil`, async hooks, late clean-ups, and the calls of jobs. */
export interface BackgroundWork {
  /** Records work that belongs to a request. `work` must never reject. */
  track(work: Promise<unknown>, request: IncomingRequest): void
  /**
   * Returns a promise for the end of a request's work, including any work that is added until then. Returns undefined if
   * there is none. A stream or a download may add work until it ends, so ask after the response's body has closed.
   */
  getPending(request: IncomingRequest): Promise<void> | undefined
  /** Lists the requests that have work. */
  listRequests(): IncomingRequest[]
  /**
   * Waits until the requests that pass `filter` have no work. Work that is left at the deadline is forgotten, so that a
   * shutdown does not wait for it twice. Returns the number of forgotten tasks.
   */
  waitUntilIdle(deadline: AbortSignal, filter?: (request: IncomingRequest) => boolean): Promise<number>
}

export function createBackgroundWork(): BackgroundWork {
  const pending = new Map<IncomingRequest, Set<Promise<unknown>>>()
  const listRequests = (): IncomingRequest[] => [...pending.keys()]

  async function finish(request: IncomingRequest): Promise<void> {
    for (let tasks = pending.get(request); tasks; tasks = pending.get(request)) await Promise.all(tasks)
  }

  return {
    listRequests,
    getPending: (request) => (pending.has(request) ? finish(request) : undefined),

    track(work, request) {
      const tasks = pending.get(request) ?? new Set()
      pending.set(request, tasks.add(work))

      work.then(() => {
        tasks.delete(work)
        if (tasks.size === 0 && pending.get(request) === tasks) pending.delete(request)
      })
    },

    async waitUntilIdle(deadline, filter = () => true) {
      // The timer also keeps the process alive, which a pending promise does not.
      while (listRequests().some(filter) && !deadline.aborted) await sleep(5)

      let forgotten = 0
      for (const request of listRequests().filter(filter)) {
        forgotten += pending.get(request)?.size ?? 0
        pending.delete(request)
      }
      return forgotten
    },
  }
}
