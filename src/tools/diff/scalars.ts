import { characters, formatTest, templateTest } from '../../contract/codec/checks.ts'
import { readBigint, readBytes } from '../../contract/codec/conversions.ts'
import { Invalid } from '../../contract/codec/invalid.ts'
import { compilePattern, numberPattern } from '../../contract/formats.ts'
import { isPlainString } from '../../contract/inspect.ts'
import type { BigintShape, Literal, NumberShape, Shape, StringShape } from '../../contract/shape.ts'
import type { Side } from './fitting.ts'

const safe = Number.MAX_SAFE_INTEGER
const numberText = new RegExp(`^${numberPattern}$`)

/** Whether one of some alternatives takes all values of a shape that has no other inside it. */
export function fitsScalar(sent: Shape, takers: Shape[], side: Side): boolean {
  const has = (...kinds: Shape['kind'][]): boolean => takers.some(({ kind }) => kinds.includes(kind))
  const takesText = takers.some(isPlainString)

  switch (sent.kind) {
    case 'literal':
      return takers.some((taker) => takesLiteral(taker, sent.value, side))
    case 'null':
      return has('null') || (side === 'input' && has('undefined'))
    case 'undefined':
      return has('undefined') || (side === 'result' && has('null'))
    case 'number':
      return takers.some((taker) => takesNumbers(taker, sent, side))
    case 'bigint':
      // An input may have come as a number too.
      return (
        takers.some((taker) => taker.kind === 'bigint' && holds(taker, sent)) ||
        (takesText &&
          (side === 'result' || takers.some((taker) => takesNumbers(taker, { kind: 'number', integer: true }, side))))
      )
    case 'bytes':
      return has('bytes') || takesText
    case 'string':
    case 'date':
    case 'url':
      return takers.some((taker) => takesStrings(asString(taker), asString(sent) as StringShape))
    default:
      return has(sent.kind)
  }
}

/** Whether the key of an index signature takes all that another key, or one name, can be. A number there is text. */
export function coversKeys(key: Shape, other: Shape): boolean {
  if (key.kind !== 'number') return isPlainString(key) || (other.kind !== 'number' && fitsScalar(other, [key], 'input'))
  if (other.kind !== 'literal') return other.kind === 'number' && takesNumbers(key, other, 'input')

  const number = Number(other.value)
  return numberText.test(String(other.value)) && Number.isFinite(number) && takesLiteral(key, number, 'input')
}

function takesLiteral(taker: Shape, value: Literal, side: Side): boolean {
  if (taker.kind === 'literal') return taker.value === value
  if (typeof value === 'number')
    return takesNumbers(
      taker,
      { kind: 'number', min: value, max: value, ...(Number.isSafeInteger(value) && { integer: true }) },
      side,
    )
  if (typeof value === 'boolean') return false
  if (taker.kind === 'bytes') return !(readBytes(value, false) instanceof Invalid)
  if (taker.kind === 'bigint')
    return !(readBigint(value) instanceof Invalid) && holds(taker, { kind: 'bigint', min: value, max: value })

  const text = asString(taker)
  if (!text) return false

  const { minLength = 0, maxLength = Infinity, formats = [], patterns = [], template } = text
  const tests = [
    ...formats.map(formatTest),
    ...patterns.map((each) => (given: string) => compilePattern(each).test(given)),
    ...(template ? [templateTest(template)] : []),
  ]
  return characters(value) >= minLength && characters(value) <= maxLength && tests.every((test) => test(value))
}

function takesNumbers(taker: Shape, sent: NumberShape, side: Side): boolean {
  const widest = sent.integer ? safe : Infinity
  const [min, max] = [Math.max(sent.min ?? -widest, -widest), Math.min(sent.max ?? widest, widest)]
  const [low, high] = sent.integer ? [Math.ceil(min), Math.floor(max)] : [min, max]

  if (taker.kind === 'bigint')
    return (
      side === 'input' && sent.integer === true && holds(taker, { kind: 'bigint', min: String(low), max: String(high) })
    )
  return (
    taker.kind === 'number' &&
    (sent.integer === true || !taker.integer) &&
    low >= (taker.min ?? -Infinity) &&
    high <= (taker.max ?? Infinity)
  )
}

/** Two patterns are never compared for what they mean, so a changed one counts as tighter. */
function takesStrings(taker: StringShape | undefined, sent: StringShape): boolean {
  if (!taker) return false

  const { minLength = 0, maxLength = Infinity, formats = [], patterns = [], template } = taker
  return (
    (sent.minLength ?? 0) >= minLength &&
    (sent.maxLength ?? Infinity) <= maxLength &&
    formats.every((format) => sent.formats?.includes(format)) &&
    patterns.every((pattern) => sent.patterns?.includes(pattern)) &&
    (!template || JSON.stringify(template) === JSON.stringify(sent.template))
  )
}

function asString(shape: Shape): StringShape | undefined {
  if (shape.kind === 'date' || shape.kind === 'url')
    return { kind: 'string', formats: [shape.kind === 'url' ? 'url' : 'date-time'] }
  return shape.kind === 'string' ? shape : undefined
}

function holds(outer: BigintShape, inner: BigintShape): boolean {
  const isAbove = outer.min === undefined || (inner.min !== undefined && BigInt(inner.min) >= BigInt(outer.min))
  return isAbove && (outer.max === undefined || (inner.max !== undefined && BigInt(inner.max) <= BigInt(outer.max)))
}
