import { timers } from '../../contract/workerd.ts'

/** Retries writes that failed while the store was unavailable, and that other processes need to see. */
export interface RetryQueue {
  /**
   * Retries `write` until it succeeds, for at most `timeout` milliseconds. It replaces an earlier write of the same
   * name.
   */
  add(name: string, write: () => Promise<unknown>, timeout: number): void
  /** Tries the queued writes now, and stops at the first write that fails. */
  flush(): Promise<void>
  clear(): void
}

const retryInterval = 250
/** The queue has a limit, so that a long outage under heavy traffic cannot fill the memory. */
const capacity = 10_000

export function createRetryQueue(): RetryQueue {
  const writes = new Map<string, { write: () => Promise<unknown>; deadline: number }>()
  let isScheduled = false

  async function flush(): Promise<void> {
    for (const [name, entry] of writes) {
      try {
        if (Date.now() < entry.deadline) await entry.write()
        if (writes.get(name) === entry) writes.delete(name)
      } catch {
        // The failed write moves to the end of the queue, so that a write that always fails cannot block the others.
        const latest = writes.get(name)
        if (latest && writes.delete(name)) writes.set(name, latest)
        return
      }
    }
  }

  function schedule(): void {
    if (isScheduled) return
    isScheduled = true

    timers
      .setTimeout(async () => {
        await flush()
        isScheduled = false
        if (writes.size > 0) schedule()
      }, retryInterval)
      .unref()
  }

  return {
    flush,
    clear: () => writes.clear(),

    add(name, write, timeout) {
      if (writes.size < capacity || timeout === Infinity) writes.set(name, { write, deadline: Date.now() + timeout })
      schedule()
    },
  }
}
