/** Writes that a store was not there for, and that other processes are waiting to see. */
export interface RetryQueue {
  /** Tries `write` until it works or `patience` is up. It takes the place of an earlier write of the same name. */
  add(name: string, write: () => Promise<unknown>, timeout: number): void
  /** Tries them now, up to the first that fails. */
  flush(): Promise<void>
  clear(): void
}

const retryInterval = 250
/** A long outage under heavy traffic must not fill the memory. */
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
        // It goes to the back, so that one that can never work does not hold up the rest.
        const latest = writes.get(name)
        if (latest && writes.delete(name)) writes.set(name, latest)
        return
      }
    }
  }

  function schedule(): void {
    if (isScheduled) return
    isScheduled = true

    setTimeout(async () => {
      await flush()
      isScheduled = false
      if (writes.size > 0) schedule()
    }, retryInterval).unref()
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
