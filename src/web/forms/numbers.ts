import { LRUCache } from 'lru-cache'
import { Invalid } from '../../contract/codec/invalid.ts'

interface NumberNotation {
  decimal: string
  /** Matches a number whose groups are where the locale puts them. */
  pattern: RegExp
}

const notations = new LRUCache<string, NumberNotation>({ max: 200 })
const plainNumber = /^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$/

/** Rewrites a number from its locale's notation into a program's, which is taken too. What could be either is refused. */
export function readNumber(input: string, locale: string, isInteger: boolean): string | Invalid {
  const { decimal, pattern } = getNotation(locale)
  const text = toAsciiDigits(input.trim(), decimal)
  const [, sign = '', integer, fraction] = (text.length < 5000 && pattern.exec(text)) || []
  const local =
    integer || fraction ? `${sign}${integer?.replace(/\D/g, '') || 0}${fraction ? `.${fraction}` : ''}` : undefined

  // An <input type="number"> sends a point whatever the locale, so in German 1.234 could be two numbers.
  if (local && plainNumber.test(text) && Number(local) !== Number(text) && !isInteger)
    return new Invalid(`could be ${local} or ${text.replace('.', decimal)}. Write one of these`)
  return (
    local ??
    (plainNumber.test(text)
      ? text
      : new Invalid(`must be a number, written like ${isInteger ? 1234 : `1234${decimal}5`}`))
  )
}

/** With no groups, so that it is read back as it is. */
export function writeNumber(value: number | bigint, locale: string): string {
  const text = String(value)
  return text.includes('e') ? text : text.replace('.', getNotation(locale).decimal)
}

export function usesDecimalPoint(locale: string): boolean {
  return getNotation(locale).decimal === '.'
}

/** The digits of Arabic, Persian and East Asian keyboards, with their signs. */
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
  // Keyboards have neither the narrow space nor the curly apostrophe that some locales group by.
  const group = /\s/.test(sign) ? '\\s' : /['’]/.test(sign) ? "['’]" : `[${sign}]`
  const size = parts.filter(({ type }) => type === 'integer')[1]?.value.length ?? 3

  const pattern = new RegExp(
    `^([+-]?)(\\d*|[1-9]\\d{0,2}(?:${group}\\d{${size},3})*${group}\\d{3})(?:[${decimal}](\\d*))?$`,
  )
  notations.set(locale, { decimal, pattern })
  return { decimal, pattern }
}
