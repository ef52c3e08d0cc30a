import { isSetupError, type Store, type StoreEvents } from './store.ts'

/** An open connection to a store. */
export type StoreConnection = Omit<Store, 'open'>

/**
 * Creates a store that several apps can share. It connects on the first `open`, and disconnects on the last `close`. It
 * can then be opened again.
 */
export function shareConnection<Connection extends StoreConnection>(
  name: string,
  connect: (events: StoreEvents) => Promise<Connection>,
): { store: Store; requireConnection(): Connection } {
  let connection: Connection | undefined
  let users = 0
  // `close` does not identify its caller, so every listener stays registered until the last user has closed the store.
  const listeners = new Set<StoreEvents>()
  let outage: Error | undefined
  const warnings = new Set<string>()
  let lastStep: Promise<unknown> = Promise.resolve()

  function warn(message: string): void {
    if (warnings.has(message)) return
    warnings.add(message)
    for (const listener of listeners) listener.warn?.(message)
  }

  const changes: StoreEvents = {
    warn,

    down(error): void {
      // A server that comes back and refuses the password would otherwise still look as if it were down.
      if (outage && isSetupError(error) && !isSetupError(outage)) warn(error.message)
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
      warnings.clear()
      connection = await connect(changes)
    }
    users++
    listeners.add(events)
    if (outage) events.down(outage)
    for (const message of warnings) events.warn?.(message)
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

  function requireConnection(): Connection {
    if (!connection) throw new Error(`The ${name} store is not open. Use it after its app starts and before it closes.`)
    return connection
  }

  const store: Store = {
    open: (events) => enqueue(() => open(events)),
    close: () => enqueue(close),
    get: async (key) => requireConnection().get(key),
    set: async (key, value, ttl) => requireConnection().set(key, value, ttl),
    setBounded: async (key, value, ttl, capacity) => requireConnection().setBounded(key, value, ttl, capacity),
    swap: async (key, expected, next, ttl) => requireConnection().swap(key, expected, next, ttl),
    delete: async (key) => requireConnection().delete(key),
    take: async (key, limit, window, spend) => requireConnection().take(key, limit, window, spend),
  }
  return { store, requireConnection }
}
