// The text of the signed token that a page holds for each call. A page may have hundreds, so the text is short, and the
// parts that they share are encoded only once.
//
//   Format 3: `3.value.value.options.names.types.origin.owner.signature`, with a part for each bound value
//   Format 2: `2.payload.owner.signature`, where the payload is a whole `TokenPayload`
//
// `options`, `origin` and `payload` are JSON in base64url. `owner` is a signature of the users or the session that the
// token was made for, and is empty if anyone may use the token. It is separate from `signature`, so that a forged token
// is refused before any `authenticate` runs for it. `../serve/tokens.ts` decides whether a token may be used.

import { parseJsonSafely } from '../../contract/codec/safe-parse.ts'
import type { Endpoint } from '../../server/core/app/endpoint.ts'
import type { EncodedBinding, TokenOrigin, TokenPayload } from './binding.ts'

export const formatVersion = '3'
const partsAfterValues = 6

/** Format 3 keeps the first 132 bits of each HMAC-SHA256, as RFC 2104 section 5 allows. Format 2 keeps all 256. */
export const signatureLength = 22

/** A signed token of format 2 or 3, which has not been verified yet. */
export interface SignedToken {
  signedText: string
  owner: string
  signature: string
  /** The number of characters that `owner` and `signature` must have. Undefined if they are not shortened. */
  signatureLength: number | undefined
  /** Call this only after the signature has been verified. */
  readPayload(): TokenPayload
}

/** Returns the start of a token, up to its `origin`. */
export function formatBinding({ v, o, e, p, n = '', t = '' }: EncodedBinding): string {
  let start = formatVersion
  for (const each of v) start += `.${formatValue(each[0])}`

  const options = o || e || p ? encodeJson({ o, e, p }) : ''
  return `${start}.${options}.${n}.${t}`
}

/** The first letter says how a value is written. Most values are ids, which need neither JSON nor base64. */
function formatValue(value: unknown): string {
  if (value === undefined) return 'u'
  if (Number.isSafeInteger(value)) return `n${value}`
  return typeof value === 'string' && /^[\w-]*$/.test(value) ? `s${value}` : `j${encodeJson(value)}`
}

function parseValue(text: string): unknown[] {
  if (text[0] === 'u') return []
  if (text[0] === 'n') return [Number(text.slice(1))]
  return [text[0] === 's' ? text.slice(1) : decodeJson(text.slice(1))]
}

/** Returns the text that `signature` signs. It ties the token to its function. The length marks the end of the name. */
export function buildSignedText({ name }: Endpoint, text: string): string {
  return `${name.length}:${name}${text}`
}

/** Returns the text that `owner` signs, or `''` for a token that anyone may use. */
export function buildOwnerText(userIds: unknown[], sessionId: string | undefined): string {
  return userIds.length > 0 || sessionId ? JSON.stringify([userIds, sessionId]) : ''
}

/** Reads the dot-separated parts of a token for `callee`. Returns undefined unless they have a signed format. */
export function parseSignedToken(parts: string[], callee: Endpoint): SignedToken | undefined {
  const [owner = '', signature = ''] = parts.slice(-2)
  const text = parts.slice(0, -1).join('.')

  if (parts[0] === formatVersion && parts.length > partsAfterValues) {
    const signedText = buildSignedText(callee, text)
    return { signedText, owner, signature, signatureLength, readPayload: () => parsePayload(parts) }
  }
  if (parts[0] !== '2' || parts.length !== 4) return undefined

  const readPayload = (): TokenPayload => decodeJson(parts[1] as string) as TokenPayload
  return { signedText: JSON.stringify([callee.name, text]), owner, signature, signatureLength: undefined, readPayload }
}

function parsePayload(parts: string[]): TokenPayload {
  const [options, names, types, origin = ''] = parts.slice(-partsAfterValues)
  return {
    ...(options && (decodeJson(options) as Partial<EncodedBinding>)),
    ...(decodeJson(origin) as TokenOrigin),
    v: parts.slice(1, -partsAfterValues).map(parseValue),
    n: names || undefined,
    t: types,
  }
}

export function encodeJson(value: unknown): string {
  return Buffer.from(JSON.stringify(value)).toString('base64url')
}

export function decodeJson(encoded: string): unknown {
  return parseJsonSafely(Buffer.from(encoded, 'base64url').toString())
}
