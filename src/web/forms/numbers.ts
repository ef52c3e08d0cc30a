import { LRUCache } from 'lru-cache'
import { Invalid } from '../../contract/codec/invalid.ts'

interface NumberNotation {
  decimal: string
  /** Matches a number whose digit groups follow the rules of the locale. */
  pattern: RegExp
}

const notations = new LRUCache<string, NumberNotation>({ max: 200 })
const plainNumber = /^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$/

/**
 * Converts a number from the locale's notation to JavaScript notation. JavaScript notation is accepted too. Text that
 * means a different number in each notation is invalid.
 */
export function readNumber(input: string, locale: string, isInteger: boolean): string | Invalid {
  const { decimal, pattern } = getNotation(locale)
  const text = toAsciiDigits(input.trim(), decimal)
  const [, sign = '', integer, fraction] = (text.length < 5000 && pattern.exec(text)) || []
  const decimals = fraction ? `.${fraction}` : ''
  const local = integer || fraction ? `${sign}${integer?.replace(/\D/g, '') || 0}${decimals}` : undefined

  // An <input type="number"> sends a decimal point in every locale, so in German 1.234 could mean two different
  // numbers.
  if (local && plainNumber.test(text) && Number(local) !== Number(text) && !isInteger)
    return new Invalid(`could be ${local} or ${text.replace('.', decimal)}. Write one of these`, 'syntax')
  if (local !== undefined) return local
  if (plainNumber.test(text)) return text
  return new Invalid(`must be a number, written like ${isInteger ? 1234 : `1234${decimal}5`}`)
}

/** Formats a number for a control. It has no group separators, so that `readNumber` returns the same number. */
export function writeNumber(value: number | bigint, locale: string): string {
  const text = String(value)
  return text.includes('e') ? text : text.replace('.', getNotation(locale).decimal)
}

export function getDecimalSeparator(locale: string): string {
  return getNotation(locale).decimal
}

export function isPlainNumber(text: string): boolean {
  return text.length < 5000 && plainNumber.test(text)
}

/** Converts the digits and signs of Arabic, Persian and East Asian keyboards to ASCII. */
function toAsciiDigits(text: string, decimal: string): string {
  return text
    .replace(/[\u0660-\u0669\u06f0-\u06f9\uff10-\uff19]/g, (digit) => String(digit.charCodeAt(0) & 15))
    .replace(/[\u061c\u200e\u200f]/g, '')
    .replace('\u066b', decimal)
    .replace('\u2212', '-')
}

function getNotation(locale: string): NumberNotation {
  const cached = notations.get(locale)
  if (cached) return cached

  const parts = new Intl.NumberFormat(locale, { numberingSystem: 'latn' }).formatToParts(1234567.5)
  const decimal = parts.find(({ type }) => type === 'decimal')?.value ?? '.'
  const sign = parts.find(({ type }) => type === 'group')?.value ?? ','
  const group = toSeparatorPattern(sign)
  const size = parts.filter(({ type }) => type === 'integer')[1]?.value.length ?? 3

  const pattern = new RegExp(
    `^([+-]?)(\\d*|[1-9]\\d{0,2}(?:${group}\\d{${size},3})*${group}\\d{3})(?:[${decimal}](\\d*))?$`,
  )
  notations.set(locale, { decimal, pattern })
  return { decimal, pattern }
}

/**
 * Returns the pattern for a group separator. Some locales use a narrow space or a curly apostrophe. Keyboards have
 * neither, so the plain characters are accepted too.
 */
function toSeparatorPattern(separator: string): string {
  if (/\s/.test(separator)) return '\\s'
  if (/['’]/.test(separator)) return "['’]"
  return `[${separator}]`
}
