import { LRUCache } from 'lru-cache'
import { type Bucket, draw } from './bucket.ts'
import type { Store } from './store.ts'

interface Entry {
  value: string | Bucket
  expires: number
  bounded: boolean
}

/** About what an entry costs apart from its text, so that a flood of tiny ones is bounded too. */
const entryBytes = 320

/** Keeps entries in this process, up to `maxBytes` (default 32 MiB) for each kind of key, dropping the least used. */
export function memoryStore({ maxBytes = 32 * 1024 * 1024 }: { maxBytes?: number } = {}): Store {
  if (!Number.isSafeInteger(maxBytes) || maxBytes < 1) {
    throw new TypeError(`memoryStore: maxBytes must be a whole number above 0, not ${maxBytes}.`)
  }

  const kinds = new Map<string, LRUCache<string, Entry>>()
  // The keys that `setBounded` wrote, as a queue: it is never read by key, so its order is that of writing.
  const queue = new LRUCache<string, string>({ maxSize: Number.MAX_SAFE_INTEGER, sizeCalculation: () => 1 })

  function entriesFor(key: string): LRUCache<string, Entry> {
    const kind = kindOf(key)
    let entries = kinds.get(kind)
    if (!entries) {
      entries = new LRUCache({ maxSize: maxBytes, dispose: leaveQueue })
      kinds.set(kind, entries)
    }
    return entries
  }

  function leaveQueue(entry: Entry, key: string): void {
    if (entry.bounded) queue.delete(key)
  }

  function read(key: string, now: number): Entry | undefined {
    const entries = entriesFor(key)
    const entry = entries.get(key)
    if (!entry || entry.expires > now) return entry

    entries.delete(key)
    return undefined
  }

  function write(key: string, value: Entry['value'], expires: number, bounded = false): void {
    // V8 spends up to two bytes on a character, and counting them exactly would mean reading the text.
    const size = entryBytes + 2 * (key.length + (typeof value === 'string' ? value.length : 0))
    if (size > maxBytes) {
      throw new RangeError(
        `A "${kindOf(key)}" entry of ${size} bytes does not fit in the memory store, which keeps ${maxBytes} bytes ` +
          'of each kind. Store less, or raise maxBytes in memoryStore().',
      )
    }
    entriesFor(key).set(key, { value, expires, bounded }, { size })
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
        entriesFor(oldest).delete(oldest)
      }
    },

    async swap(key, expected, next, ttl): Promise<boolean> {
      const now = Date.now()
      if (read(key, now)?.value !== expected) return false

      if (next === undefined) entriesFor(key).delete(key)
      else write(key, next, now + ttl)
      return true
    },

    async delete(key): Promise<void> {
      entriesFor(key).delete(key)
    },

    async take(key, limit, window, spend): Promise<number> {
      const now = Date.now()
      const held = read(key, now)
      const last = typeof held?.value === 'object' ? held.value : undefined
      const { wait, bucket, expires } = draw(last, limit, window, now)
      if (wait > 0 || !spend) return wait

      // A bucket keeps its size, so the cache need not hear of the change.
      if (held && last) {
        held.value = bucket
        held.expires = expires
      } else write(key, bucket, expires)
      return 0
    },
  }
  // `--workers` refuses a store with this mark.
  return Object.assign(store, { isOfOneProcess: true })
}

function kindOf(key: string): string {
  return key.slice(0, Math.max(0, key.indexOf(':')))
}
