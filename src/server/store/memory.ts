import { LRUCache } from 'lru-cache'
import type { Store } from './store.ts'
import { type TokenBucket, takeToken } from './token-bucket.ts'

interface MemoryEntry {
  value: string | TokenBucket
  expires: number
  bounded: boolean
}

/** The approximate overhead of one entry in bytes. Counting it also limits the memory for very many tiny entries. */
const entryBytes = 320

/**
 * Creates a store in this process's memory, which is the default store. Its data is lost on a restart.
 *
 * Sessions, rate limits, cached results and idempotency keys each have `maxBytes` of their own (default: 32 MiB), so a
 * flood of one kind evicts no other. A full kind drops its least recently used entry, even a live session or
 * idempotency key.
 *
 * @example
 * ```ts
 * import { createApp } from 'kingpost'
 * import { memoryStore } from 'kingpost/store'
 *
 * export default createApp({ store: memoryStore({ maxBytes: 128 * 2 ** 20 }) })
 * ```
 */
export function memoryStore({ maxBytes = 32 * 1024 * 1024 }: { maxBytes?: number } = {}): Store {
  if (!Number.isSafeInteger(maxBytes) || maxBytes < 1) {
    throw new TypeError(`memoryStore: maxBytes must be a whole number above 0, not ${maxBytes}.`)
  }

  const kinds = new Map<string, LRUCache<string, MemoryEntry>>()
  // A queue of the keys that `setBounded` wrote. The queue is never read by key, so it stays in the order of writing.
  const queue = new LRUCache<string, string>({ maxSize: Number.MAX_SAFE_INTEGER, sizeCalculation: () => 1 })

  function getEntries(key: string): LRUCache<string, MemoryEntry> {
    const kind = getKind(key)
    let entries = kinds.get(kind)
    if (!entries) {
      entries = new LRUCache({ maxSize: maxBytes, dispose: removeFromQueue })
      kinds.set(kind, entries)
    }
    return entries
  }

  function removeFromQueue(entry: MemoryEntry, key: string): void {
    if (entry.bounded) queue.delete(key)
  }

  function read(key: string, now: number): MemoryEntry | undefined {
    const entries = getEntries(key)
    const entry = entries.get(key)
    if (!entry || entry.expires > now) return entry

    entries.delete(key)
    return undefined
  }

  function write(key: string, value: MemoryEntry['value'], expires: number, bounded = false): void {
    // V8 uses up to two bytes per character. An exact count would have to scan the text.
    const size = entryBytes + 2 * (key.length + (typeof value === 'string' ? value.length : 0))
    if (size > maxBytes) {
      throw new RangeError(
        `A "${getKind(key)}" entry of ${size} bytes does not fit in the memory store, which keeps ${maxBytes} bytes ` +
          'of each kind. Store less, or raise maxBytes in memoryStore().',
      )
    }
    getEntries(key).set(key, { value, expires, bounded }, { size })
  }

  const store: Store = {
    async open(): Promise<void> {},
    async close(): Promise<void> {},

    async get(key): Promise<string | undefined> {
      const value = read(key, Date.now())?.value
      return typeof value === 'string' ? value : undefined
    },

    async set(key, value, ttl): Promise<void> {
      write(key, value, Date.now() + ttl)
    },

    async setBounded(key, value, ttl, capacity): Promise<void> {
      write(key, value, Date.now() + ttl, true)
      queue.set(key, key)

      while (queue.size > capacity) {
        const oldest = queue.pop()
        if (oldest === undefined) return
        getEntries(oldest).delete(oldest)
      }
    },

    async swap(key, expected, next, ttl): Promise<boolean> {
      const now = Date.now()
      if (read(key, now)?.value !== expected) return false

      if (next === undefined) getEntries(key).delete(key)
      else write(key, next, now + ttl)
      return true
    },

    async delete(key): Promise<void> {
      getEntries(key).delete(key)
    },

    async take(key, limit, window, spend): Promise<number> {
      const now = Date.now()
      const entry = read(key, now)
      const last = typeof entry?.value === 'object' ? entry.value : undefined
      const { wait, bucket, expires } = takeToken(last, limit, window, now)
      if (wait > 0 || !spend) return wait

      // A bucket's size never changes, so the entry is updated in place without telling the LRU cache.
      if (entry && last) {
        entry.value = bucket
        entry.expires = expires
      } else write(key, bucket, expires)
      return 0
    },
  }
  // `--workers` rejects a store with this flag, because the workers could not share the store.
  return Object.assign(store, { isOfOneProcess: true })
}

function getKind(key: string): string {
  return key.slice(0, Math.max(0, key.indexOf(':')))
}
