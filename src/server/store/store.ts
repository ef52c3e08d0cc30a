// This folder holds state that can outlive a request or be shared between processes. A `Store` is a key-value store,
// implemented in memory.ts, sqlite.ts and redis.ts. A `Broker` (see topic-log.ts) delivers the events of topics, and is
// implemented in memory-broker.ts and redis-broker.ts. Nothing here knows about calls: `core/` chooses the keys and
// serializes the values.

import type { Broker } from './topic-log.ts'

/**
 * Stores sessions, rate limits, cached results and idempotency keys. Implement this interface to use another database.
 * Each method is atomic, even between processes that share the store. A key starts with its kind and a colon. Times are
 * in whole milliseconds.
 *
 * A method that cannot reach the store must reject quickly. While the store is down:
 *
 * | What | Result |
 * |---|---|
 * | A call that uses a session, a rate limit or an idempotency key | It fails with `UNAVAILABLE`. |
 * | A cached query | It runs without the cache. |
 * | `ctx.invalidate` | It succeeds, and is applied when the store is back. Until then, other processes may serve the old result. |
 * | A mutation with an idempotency key that had already begun | It responds. Its outcome is saved if the store is back within 10 minutes. Otherwise a retry gets a 409. |
 * | The log | It has one line when the store is lost, and one when it is back. Other errors are logged at most once in 5 s. |
 *
 * Writes that wait for the store are held in the process, and are lost if the process ends first.
 */
export interface Store {
  /** Loads the driver and connects. This does not reject if the server is down, because the server may come back. */
  open(events: StoreEvents): Promise<void>
  /** Returns the key's value, or `undefined` if the entry is missing or has expired. */
  get(key: string): Promise<string | undefined>
  /** Writes a value that expires after `ttl` milliseconds. */
  set(key: string, value: string, ttl: number): Promise<void>
  /** Like `set`, but keeps at most `capacity` entries that this method wrote, and evicts the oldest first. */
  setBounded(key: string, value: string, ttl: number, capacity: number): Promise<void>
  /**
   * Compare-and-swap: writes `next` only if the key holds `expected`, and returns whether it did. For both arguments,
   * `undefined` means no entry.
   */
  swap(key: string, expected: string | undefined, next: string | undefined, ttl: number): Promise<boolean>
  /** Removes the key's entry, if there is one. */
  delete(key: string): Promise<void>
  /**
   * Takes a token from a bucket that holds `limit` tokens, and that refills evenly over `window`. Returns 0 if a token
   * was available, and otherwise the time until the next token. If `spend` is false, the token stays in the bucket.
   */
  take(key: string, limit: number, window: number, spend: boolean): Promise<number>
  /** Closes the connection. The app calls this method at the end of its shutdown. */
  close(): Promise<void>
}

/** The callbacks through which a store reports its connection. They run once per change, not once per attempt. */
export interface StoreEvents {
  /** Reports that the store cannot be reached. The app logs the error. */
  down(error: Error): void
  /** Reports that the store can be reached. The app then repeats the writes that were waiting. */
  up(): void
  /** Reports a problem that is not an outage, such as a server setting that can lose data. */
  warn?(message: string): void
}

/** The key that the health check writes. */
export const probeKey = 'health:probe'

/** What the Redis store offers besides the methods of `Store`. */
export interface RedisFeatures {
  url: string | undefined
  /** Tries a write on every primary, and leaves nothing behind. */
  probe(): Promise<unknown>
  /** Carries topics under the store's prefix. */
  broker: Broker
  brokerWithDefaultPrefix: Broker
}

// These marks are plain properties, so that they also work on a store that another copy of Kingpost made.

export function attachRedisFeatures(store: Store, features: RedisFeatures): Store {
  return Object.assign(store, { '~redis': features })
}

export function getRedisFeatures(store: Store | undefined): RedisFeatures | undefined {
  return (store as { '~redis'?: RedisFeatures } | undefined)?.['~redis']
}

/** Marks an error that waiting cannot cure, such as a wrong password. Such an error stops an app's start. */
export function markSetupError(error: Error): Error {
  return Object.defineProperty(error, '~isSetupError', { value: true })
}

export function isSetupError(error: Error): boolean {
  return '~isSetupError' in error
}
