// Converts amounts of money between the text of a control and the value that a function takes. Only digits are moved,
// and no floating-point arithmetic is done, so nothing is ever rounded.

import { LRUCache } from 'lru-cache'
import { Invalid } from '../../contract/codec/invalid.ts'
import { requireCurrencyDecimals } from './currencies.ts'
import type { FieldSchema } from './field-schema.ts'
import { readNumber, writeNumber } from './numbers.ts'

/** A whole number of minor units, such as `1250` cents, or a decimal string, such as `'12.50'`. */
export type Amount = number | bigint | string

const decimalPattern = /^([+-]?)(\d+)(?:\.(\d*))?$/
const formats = new LRUCache<string, Intl.NumberFormat>({ max: 200 })

/** Returns how a type holds money. A plain `number` cannot, because `1250` could be cents or whole units. */
export function findAmountKind({ members }: FieldSchema): 'minorUnits' | 'decimalString' | undefined {
  const [only, ...others] = members
  if (!only || others.length > 0) return undefined
  if (only.kind === 'string') return 'decimalString'
  return only.kind === 'bigint' || (only.kind === 'number' && only.integer) ? 'minorUnits' : undefined
}

/** Returns an amount as a decimal string with at least `decimals` decimals. Text that is no number stays as it is. */
export function toDecimalString(amount: Amount, decimals: number): string {
  if (typeof amount === 'string') {
    const [, sign, whole, fraction = ''] = decimalPattern.exec(amount) ?? []
    return whole ? joinDigits(sign === '-', String(BigInt(whole)), fraction.padEnd(decimals, '0')) : amount
  }
  if (typeof amount === 'number' && !Number.isSafeInteger(amount))
    throw new TypeError(`${amount} is not an amount of money. Give whole minor units (1250), or a string ('12.50').`)

  const digits = String(amount)
    .replace('-', '')
    .padStart(decimals + 1, '0')
  const point = digits.length - decimals
  return joinDigits(amount < 0, digits.slice(0, point), digits.slice(point))
}

/** Formats an amount for a control. It has no symbol and no group separators. */
export function writeAmount(amount: Amount, decimals: number, locale: string): string {
  const text = toDecimalString(amount, decimals)
  return decimalPattern.test(text) ? text.replace('.', writeNumber(0.5, locale).charAt(1)) : text
}

/** Reads what a visitor typed, and returns minor units. The currency's own symbol or code may come before or after. */
export function readAmount(input: string, currency: string, locale: string): bigint | Invalid {
  const decimals = requireCurrencyDecimals(currency)
  // In German, `1.234` can only mean thousands, unless the currency has three decimals.
  const number = readNumber(removeSymbol(input.trim(), currency, locale), locale, decimals < 3)
  const [, sign, whole, fraction = ''] = (typeof number === 'string' && decimalPattern.exec(number)) || []

  if (number instanceof Invalid && number.message?.startsWith('could be')) return number
  if (!whole) return new Invalid(`must be an amount, written like ${writeAmount('1234', decimals, locale)}`)
  if (fraction.length <= decimals) return BigInt(sign + whole + fraction.padEnd(decimals, '0'))
  return new Invalid(decimals === 0 ? 'must have no decimals' : `must have at most ${decimals} decimals`, 'precision')
}

/** Formats an amount for reading, such as `€1,234.50`. Decimals beyond those of the currency are kept. */
export function formatMoney(amount: Amount, currency: string, locale: string): string {
  const decimals = requireCurrencyDecimals(currency)
  const text = toDecimalString(amount, decimals)
  if (!decimalPattern.test(text)) return text
  // `Intl` formats a decimal string exactly, however many digits it has.
  return getFormat(currency, locale, 'symbol').format(text as `${number}`)
}

/** Returns the symbol of a currency, and whether the locale writes it before the number. */
export function getCurrencySymbol(
  currency: string,
  locale: string,
  display: 'symbol' | 'narrowSymbol' = 'symbol',
): { text: string; isBefore: boolean } {
  const parts = getFormat(currency, locale, display).formatToParts(1)
  const index = parts.findIndex(({ type }) => type === 'currency')
  return { text: parts[index]?.value ?? currency, isBefore: index < parts.findIndex(({ type }) => type === 'integer') }
}

function getFormat(currency: string, locale: string, currencyDisplay: 'symbol' | 'narrowSymbol'): Intl.NumberFormat {
  const key = `${currency} ${locale} ${currencyDisplay}`
  const digits = { minimumFractionDigits: requireCurrencyDecimals(currency), maximumFractionDigits: 20 }
  const format =
    formats.get(key) ?? new Intl.NumberFormat(locale, { style: 'currency', currency, currencyDisplay, ...digits })
  formats.set(key, format)
  return format
}

function removeSymbol(text: string, currency: string, locale: string): string {
  const sign = /^[+\u2212-]/.exec(text)?.[0] ?? ''
  const rest = text.slice(sign.length)
  const symbols = (['symbol', 'narrowSymbol'] as const).map((each) => getCurrencySymbol(currency, locale, each).text)

  for (const symbol of [currency, currency.toLowerCase(), ...symbols]) {
    if (rest.startsWith(symbol)) return sign + rest.slice(symbol.length).trim()
    if (rest.endsWith(symbol)) return sign + rest.slice(0, -symbol.length).trim()
  }
  return text
}

function joinDigits(isNegative: boolean, whole: string, fraction: string): string {
  return `${isNegative ? '-' : ''}${whole}${fraction && `.${fraction}`}`
}
