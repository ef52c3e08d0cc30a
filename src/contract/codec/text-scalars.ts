import { numberPattern } from '../formats.ts'
import { isPlainString } from '../inspect.ts'
import type { Shape } from '../shape.ts'
import { createFormatTest } from './checks.ts'
import { parseDateTime } from './date-times.ts'
import { Invalid } from './invalid.ts'

const numberText = new RegExp(`^${numberPattern}$`)
const isDate = createFormatTest('date')
const booleans = new Map([
  ['true', true],
  ['1', true],
  ['on', true],
  ['false', false],
  ['0', false],
  ['off', false],
])

/**
 * Converts one text value to the JSON value of the first member that fits, or returns an `Invalid`. Text stays a string
 * if the type allows it, because that loses nothing. Text that fits no member is returned for the decoder to reject.
 */
export function readScalar(text: string, members: Shape[]): unknown {
  const has = (kind: Shape['kind']): boolean => members.some((member) => member.kind === kind)
  const hasLiteral = (type: string): boolean =>
    members.some((each) => each.kind === 'literal' && typeof each.value === type)

  const literal = members.find((member) => member.kind === 'literal' && String(member.value) === text)
  if (literal?.kind === 'literal') return literal.value
  if (has('unknown') || members.some(isPlainString)) return text

  const trimmed = text.trim()
  const takesNumber = has('number') || hasLiteral('number')
  const takesBoolean = has('boolean') || hasLiteral('boolean')

  if (takesNumber && numberText.test(trimmed)) {
    if (isExact(trimmed)) return Number(trimmed)
    if (!has('bigint') && !has('string'))
      return new Invalid('has more digits than a number can hold exactly', 'precision')
  }
  if (takesBoolean && booleans.has(trimmed.toLowerCase())) return booleans.get(trimmed.toLowerCase())
  if (has('string')) return members.some(isDateTimeText) ? restorePlus(text) : text
  if (has('null') && trimmed === 'null') return null
  if (has('date') && isDate(trimmed)) return `${trimmed}T00:00:00Z`
  if (has('date')) return restorePlus(trimmed)
  if (has('bytes') && !has('bigint') && !has('url')) return text.replaceAll(' ', '+')
  if (has('bigint') || has('url')) return trimmed

  if (hasLiteral('string')) return text
  if (has('number')) return new Invalid('must be a number, written like 1234.5')
  return has('boolean') ? new Invalid('must be true or false') : text
}

function isDateTimeText(shape: Shape): boolean {
  return shape.kind === 'string' && shape.formats?.includes('date-time') === true
}

const unescapedPlus =
  /(?<=(?::\d\d|T\d{4}|T\d{6})(?:[.,]\d{1,12})? ?| \d{4} |[A-Z]{3} |[AP]M |GMT|UTC) (?=\d\d(?::?\d\d){0,2}(?:$|[ []))/gi

/** Restores the plus sign of a UTC offset, which arrives as a space if the sender did not escape it. */
function restorePlus(text: string): string {
  const at = [...text.matchAll(unescapedPlus)].at(-1)?.index
  if (at === undefined || parseDateTime(text) instanceof Date) return text

  const restored = `${text.slice(0, at)}+${text.slice(at + 1)}`
  return parseDateTime(restored) instanceof Date ? restored : text
}

/** Whether the text parses to a number with no loss of digits. */
function isExact(text: string): boolean {
  // A double holds any number of 15 digits exactly.
  if (text.length <= 15 && !/e/i.test(text)) return true

  const number = Number(text)
  if (!Number.isFinite(number)) return false

  const digits = getSignificantDigits(text)
  if (digits === getSignificantDigits(String(number))) return true
  // Other languages print a double with up to 17 digits, even when fewer digits identify it.
  return digits.length > 0 && digits.length <= 17 && digits === getSignificantDigits(number.toPrecision(digits.length))
}

function getSignificantDigits(text: string): string {
  const digits = (text.split(/e/i)[0] as string).replace(/\D/g, '')
  let end = digits.length
  while (digits[end - 1] === '0') end--
  return digits.slice(0, end).replace(/^0+/, '')
}
