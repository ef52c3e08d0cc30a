import { createHash, createHmac, timingSafeEqual } from 'node:crypto'
import { StartError } from '../../../contract/start-error.ts'
import type { Logger } from './logger.ts'

/**
 * Signs data that leaves the server and must come back unchanged. The purpose is signed too, so a signature for one
 * purpose is never valid for another.
 */
export interface Signer {
  sign(purpose: string, text: string): string
  /**
   * Returns undefined for an invalid signature. `old` means that a retired secret made the signature, so the data
   * should be signed again. Pass `length` if only that many leading characters of the signature were kept.
   */
  verify(purpose: string, text: string, signature: string, length?: number): 'current' | 'old' | undefined
}

const advice = `Make one with: node -p "crypto.randomBytes(32).toString('base64url')"`

export function readSecret(): string | undefined {
  return process.env.KINGPOST_SECRET?.trim() || undefined
}

/** Creates a signer from `KINGPOST_SECRET` and `KINGPOST_OLD_SECRETS`. Throws if there is no secret and no fallback. */
export function createSigner(fallback: (() => string) | undefined, logger: Logger): Signer {
  const secret = readSecret() ?? fallback?.()
  if (!secret)
    throw new StartError(
      `KINGPOST_SECRET is not set, and sessions and actions need it to sign cookies and arguments. ${advice}`,
    )
  if (secret.length < 32) logger.warn({}, `KINGPOST_SECRET has fewer than 32 characters. ${advice}`)
  if (secret.includes(',')) {
    logger.warn(
      {},
      `KINGPOST_SECRET has a comma, so you could not rotate it: KINGPOST_OLD_SECRETS separates secrets with commas. ${advice}`,
    )
  }

  // A key that is a string would be encoded again for each signature.
  const current = Buffer.from(secret)
  const retired = (process.env.KINGPOST_OLD_SECRETS ?? '')
    .split(',')
    .map((each) => each.trim())
    .filter(Boolean)
    .map((each) => Buffer.from(each))
  const sign = (key: Buffer, purpose: string, text: string): string =>
    createHmac('sha256', key).update(`${purpose}\0${text}`).digest('base64url')

  return {
    sign: (purpose, text) => sign(current, purpose, text),

    verify(purpose, text, signature, length) {
      const isSignedBy = (key: Buffer): boolean => isSameSecret(sign(key, purpose, text).slice(0, length), signature)
      if (isSignedBy(current)) return 'current'
      return retired.some(isSignedBy) ? 'old' : undefined
    },
  }
}

/** Compares in constant time, so that the timing does not reveal how much of a guess was correct. */
export function isSameSecret(one: string, other: string): boolean {
  const first = Buffer.from(one)
  const second = Buffer.from(other)
  return first.length === second.length && timingSafeEqual(first, second)
}

/** Returns a short, fixed-length hash of the values. It is not keyed, so it does not hide a value that can be guessed. */
export function digest(...values: unknown[]): string {
  return createHash('sha256').update(JSON.stringify(values)).digest('base64url')
}
