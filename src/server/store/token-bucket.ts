/**
 * The state of a token bucket: `debt` is how far the bucket was from full at the time `at`. Taking a token adds
 * `window` to the debt, and each millisecond subtracts `limit`. The arithmetic therefore uses whole numbers, and
 * rounding errors do not accumulate.
 */
export interface TokenBucket {
  debt: number
  at: number
}

/** The result of a request for a token. */
export interface TokenResult {
  /** The milliseconds until a token is available, or 0 if a token is available now. */
  wait: number
  /** The state of the bucket after the token is spent. */
  bucket: TokenBucket
  /** The time at which the bucket is full again, and so no longer needs to be stored. */
  expires: number
}

/**
 * Computes the result of taking a token, and changes nothing. An `undefined` bucket is full. `redis-scripts.ts` has the
 * same algorithm in Lua.
 */
export function takeToken(bucket: TokenBucket | undefined, limit: number, window: number, now: number): TokenResult {
  const capacity = limit * window
  // The limit may have been lowered, or the clock set back, since the bucket was written.
  const owed = bucket ? Math.min(bucket.debt, capacity) - Math.max(0, now - bucket.at) * limit : 0
  const debt = Math.max(0, owed) + window

  return {
    wait: Math.max(0, Math.ceil((debt - capacity) / limit)),
    bucket: { debt, at: now },
    expires: now + Math.ceil(debt / limit),
  }
}
