/**
 * What a token bucket lacked at a moment. A token counts as `window` of debt and each millisecond pays off `limit`,
 * so the arithmetic is in whole numbers and no rounding builds up.
 */
export interface TokenBucket {
  debt: number
  at: number
}

/** The answer to a request for a token. */
export interface TokenResult {
  /** 0 if there is a token, and else the time until there is. */
  wait: number
  /** The bucket once that token is spent. */
  bucket: TokenBucket
  /** When that bucket is full again, and so needs no entry. */
  expires: number
}

/** Asks a bucket, which is full if `undefined`, for a token. `redis-scripts.ts` has the same steps in Lua. */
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
