/**
 * Where sessions, rate limits, cached results and idempotency keys are kept. Each method is atomic, also between
 * processes that share the store. A key starts with its kind and a colon, and times are whole milliseconds.
 * A method that cannot reach the store rejects, and soon.
 */
export interface Store {
  /** Loads its driver and connects. A server that is down is no error here, since it may come back. */
  open(events: StoreEvents): Promise<void>
  get(key: string): Promise<string | undefined>
  set(key: string, value: string, ttl: number): Promise<void>
  /** Like `set`, but of the entries written this way the oldest make room once there are more than `capacity`. */
  setBounded(key: string, value: string, ttl: number, capacity: number): Promise<void>
  /** Writes `next` only if the key holds `expected`, and tells whether it did. On either side, `undefined` is no entry. */
  swap(key: string, expected: string | undefined, next: string | undefined, ttl: number): Promise<boolean>
  delete(key: string): Promise<void>
  /**
   * Asks a bucket of `limit` tokens, which fills evenly over `window`, for one. It gives 0 if there was one,
   * and else the time until there is. With `spend` false, the token stays in the bucket.
   */
  take(key: string, limit: number, window: number, spend: boolean): Promise<number>
  close(): Promise<void>
}

/** How a store tells of its connection: once for each change, not once for each attempt. */
export interface StoreEvents {
  down(error: Error): void
  up(): void
}
