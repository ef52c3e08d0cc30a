import type { Store, StoreEvents } from './store.ts'

/** An open connection to a store. */
export type StoreConnection = Omit<Store, 'open'>

/**
 * Creates a store that several apps can share. It connects on the first `open`, and disconnects on the last `close`. It
 * can then be opened again.
 */
export function shareConnection(name: string, connect: (events: StoreEvents) => Promise<StoreConnection>): Store {
  let connection: StoreConnection | undefined
  let users = 0
  // `close` does not identify its caller, so every listener stays registered until the last user has closed the store.
  const listeners = new Set<StoreEvents>()
  let outage: Error | undefined
  let lastStep: Promise<unknown> = Promise.resolve()

  const changes: StoreEvents = {
    down(error): void {
      if (outage) return
      outage = error
      for (const listener of listeners) listener.down(error)
    },

    up(): void {
      if (!outage) return
      outage = undefined
      for (const listener of listeners) listener.up()
    },
  }

  async function open(events: StoreEvents): Promise<void> {
    if (!connection) {
      outage = undefined
      connection = await connect(changes)
    }
    users++
    listeners.add(events)
    if (outage) events.down(outage)
  }

  async function close(): Promise<void> {
    if (!connection || --users > 0) return

    const closing = connection
    connection = undefined
    listeners.clear()
    await closing.close()
  }

  function enqueue(step: () => Promise<void>): Promise<void> {
    const done = lastStep.then(step)
    lastStep = done.catch(() => {})
    return done
  }

  function requireConnection(): StoreConnection {
    if (!connection) throw new Error(`The ${name} store is not open. Use it after its app starts and before it closes.`)
    return connection
  }

  return {
    open: (events) => enqueue(() => open(events)),
    close: () => enqueue(close),
    get: async (key) => requireConnection().get(key),
    set: async (key, value, ttl) => requireConnection().set(key, value, ttl),
    setBounded: async (key, value, ttl, capacity) => requireConnection().setBounded(key, value, ttl, capacity),
    swap: async (key, expected, next, ttl) => requireConnection().swap(key, expected, next, ttl),
    delete: async (key) => requireConnection().delete(key),
    take: async (key, limit, window, spend) => requireConnection().take(key, limit, window, spend),
  }
}
