// Reads and writes the values that JSON carries as text, such as dates, bigints, URLs and bytes.
import { bigintDigits, bigintPattern } from '../formats.ts'
import { createFormatTest, parseUrl } from './checks.ts'
import { readIsoDate } from './date-text.ts'
import { parseDateTime } from './date-times.ts'
import { createTypeMismatch, Invalid } from './invalid.ts'

const isDateTime = createFormatTest('date-time')
const bigintText = new RegExp(`^${bigintPattern}$`)
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters that JSON must escape
const needsEscape = /["\\\u0000-\u001f\ud800-\udfff]/

export function readDate(value: unknown): Date | Invalid {
  if (typeof value !== 'string') return createTypeMismatch('a date and time as text', value)

  const isCanonical = value.length === 24 && value[10] === 'T' && value[23] === 'Z' && isDateTime(value)
  return isCanonical ? readIsoDate(value) : parseDateTime(value)
}

export function readBigint(value: unknown): bigint | Invalid {
  if (typeof value === 'number') {
    if (Number.isSafeInteger(value)) return BigInt(value)
    return new Invalid('must be a whole number, and sent as text when it is beyond 2^53', 'integer')
  }
  if (typeof value !== 'string') return createTypeMismatch('a whole number as text', value)
  return bigintText.test(value)
    ? BigInt(value)
    : new Invalid(`must be a whole number of at most ${bigintDigits} digits`, 'integer')
}

export function readUrl(value: unknown): URL | Invalid {
  if (typeof value !== 'string') return createTypeMismatch('a URL as text', value)
  return parseUrl(value) ?? new Invalid('must be an absolute URL', 'format')
}

export function readBytes(value: unknown, asBuffer: boolean): Uint8Array | Invalid {
  if (typeof value !== 'string') return createTypeMismatch('base64 text', value)

  const wellSized = value.endsWith('=') ? value.length % 4 === 0 : value.length % 4 !== 1
  if (!wellSized || !/^[\w+/-]*={0,2}$/.test(value)) return new Invalid('must be base64', 'format')

  // The bytes are copied, because a small Buffer is a view into a shared pool that also holds other callers' data.
  const bytes = new Uint8Array(Buffer.from(value, 'base64'))
  return asBuffer ? Buffer.from(bytes.buffer) : bytes
}

export function writeBytes(bytes: Uint8Array): string {
  return `"${Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString('base64')}"`
}

const decimalSuffixes = Array.from({ length: 100 }, (_, hundredths) => String(hundredths / 100).slice(1))

/**
 * Writes a number as JSON. V8 formats only integers quickly, so a number with two decimals, such as a price, is written
 * as its integer part and a precomputed suffix.
 */
export function writeNumber(number: number): string {
  if (Number.isInteger(number)) return `${number}`

  const hundredths = Math.round(number * 100) | 0
  if (hundredths < 0 || hundredths / 100 !== number) return `${number}`
  return `${(hundredths / 100) | 0}${decimalSuffixes[hundredths % 100]}`
}

/** Writes a string as JSON. Most text needs no escapes, and testing for them is much cheaper than `JSON.stringify`. */
export function writeString(text: string): string {
  return needsEscape.test(text) ? JSON.stringify(text) : `"${text}"`
}

/** Escapes a string for JSON, without the surrounding quotes. */
export function escapeString(text: string): string {
  return needsEscape.test(text) ? JSON.stringify(text).slice(1, -1) : text
}

/**
 * Returns the bytes of a value that is typed as bytes. Mongoose types a field as a `Buffer` even where `toJSON()` has
 * turned it into `{ type: 'Buffer', data }`, and where `lean()` returns the driver's `Binary`.
 */
export function findBytes(value: unknown): Uint8Array | undefined {
  if (value instanceof Uint8Array) return value
  if (typeof value !== 'object' || value === null) return undefined

  const { type, data, _bsontype, buffer, position } = value as Record<string, unknown>
  if (type === 'Buffer' && Array.isArray(data)) return Uint8Array.from(data)
  return _bsontype === 'Binary' && buffer instanceof Uint8Array ? buffer.subarray(0, Number(position)) : undefined
}
