import { randomFillSync } from 'node:crypto'

const nonceBytes = 16

/** A call for random bytes takes about 2 µs, however few it asks for. So they are fetched for many nonces at once. */
const pool = Buffer.alloc(nonceBytes * 128)
let used = pool.length

/** Creates a nonce for the Content Security Policy. */
export function createNonce(): string {
  if (used === pool.length) {
    randomFillSync(pool)
    used = 0
  }
  used += nonceBytes
  return pool.toString('base64url', used - nonceBytes, used)
}
