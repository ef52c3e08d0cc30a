// An `<input>` changes or drops text that does not suit its type. The functions here make that change in advance, so
// that the server knows what an untouched input submits. They follow the HTML standard's "value sanitization".

import { createFormatTest } from '../../contract/codec/checks.ts'
import type { Props } from '../html/node.ts'

/** The attributes with which an input shows a text and submits the same text. */
export interface FittedInput {
  value: string
  type?: string
  step?: string
}

const isDate = (text: string): boolean => !text.startsWith('0000') && createFormatTest('date')(text)
const isTime = (text: string): boolean => /^([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,3})?)?$/.test(text)

const testsByType = new Map<unknown, (text: string) => boolean>([
  ['date', isDate],
  ['time', isTime],
  ['datetime-local', (text) => isDate(text.slice(0, 10)) && /[T ]/.test(text.charAt(10)) && isTime(text.slice(11))],
  ['month', (text) => isDate(`${text}-01`)],
  ['week', (text) => /^(?!0000)\d{4}-W(0[1-9]|[1-4]\d|5[0-3])$/.test(text)],
  ['color', (text) => /^#[\da-f]{6}$/i.test(text)],
  ['number', (text) => /^-?(\d+|\d*\.\d+)(e[+-]?\d+)?$/i.test(text)],
])

/** Returns a text as it arrives after HTML and a form have carried it, with line breaks as line feeds. */
export function toSubmittedText(text: string): string {
  return text
    .replace(/\r\n?/g, '\n')
    .replaceAll('\0', '\ufffd')
    .replace(/\p{Surrogate}/gu, '\ufffd')
    .replace(/^\ufeff+/, '')
}

/** An input whose type would drop the text becomes a text input, so that the visitor can see and correct the text. */
export function fitInput(props: Props, text = ''): FittedInput {
  const { type } = props
  if (type === 'hidden') return { value: text }
  if (type === 'range') return { value: String(snapToRange(text, props)) }
  if (type === 'color' && text === '') return { value: '#000000' }

  // A browser would join the lines without a space.
  const line = text.replace(/\r\n?|\n/g, ' ')
  if (line !== '' && testsByType.get(type)?.(line) === false) return { value: line, type: 'text' }

  if (type === 'color') return { value: line.toLowerCase() }
  if (type === 'email' && props.multiple) return { value: line.split(',').map(trimAsciiSpace).join(',') }
  if (type === 'email' || type === 'url') return { value: trimAsciiSpace(line) }
  if (type !== 'time' && type !== 'datetime-local') return { value: line }

  // The default step is a minute, so the browser would refuse a time that has seconds.
  const hasSeconds = /:\d\d:\d\d/.test(line) && props.step === undefined
  return { value: line.replace(' ', 'T'), ...(hasSeconds && { step: 'any' }) }
}

/** Returns the number in an attribute, or undefined if the attribute has none. */
export function toNumber(value: unknown): number | undefined {
  const number = ['string', 'number', 'bigint'].includes(typeof value) && value !== '' ? Number(value) : Number.NaN
  return Number.isFinite(number) ? number : undefined
}

/** Returns the position at which a slider shows a number. Without a number, a slider starts in the middle. */
function snapToRange(text: string, props: Props): number {
  const min = toNumber(props.min) ?? 0
  const max = Math.max(toNumber(props.max) ?? 100, min)
  const number = Math.min(Math.max(toNumber(text) ?? (min + max) / 2, min), max)
  if (props.step === 'any') return number

  const step = Math.max(toNumber(props.step) ?? 0, 0) || 1
  const moveBy = (steps: number): number => addDecimals(min, steps * step, step)
  const steps = Math.round((number - min) / step)
  return moveBy(moveBy(steps) > max ? steps - 1 : steps)
}

/** Adds without the errors of binary fractions, which are far smaller than `step`. */
function addDecimals(one: number, other: number, step: number): number {
  const decimals = Math.min(Math.max(8 - Math.floor(Math.log10(step)), 0), 100)
  return Number(Number((one + other).toFixed(decimals)).toPrecision(15))
}

function trimAsciiSpace(text: string): string {
  return text.replace(/^[ \t\f]+|(?<![ \t\f])[ \t\f]+$/g, '')
}
