import { countCodePoints, createFormatTest, createTemplateTest } from '../../contract/codec/checks.ts'
import { readBigint, readBytes } from '../../contract/codec/conversions.ts'
import { Invalid } from '../../contract/codec/invalid.ts'
import { compilePattern, numberPattern } from '../../contract/formats.ts'
import { isPlainString } from '../../contract/inspect.ts'
import type { BigintShape, Literal, NumberShape, Shape, StringShape } from '../../contract/shape.ts'
import type { DiffSide } from './assignability.ts'

const maxSafeInteger = Number.MAX_SAFE_INTEGER
const numberText = new RegExp(`^${numberPattern}$`)

/** Whether one of `targets` accepts every value of `source`, which is a shape with no nested shapes. */
export function isScalarAssignable(source: Shape, targets: Shape[], side: DiffSide): boolean {
  const has = (...kinds: Shape['kind'][]): boolean => targets.some(({ kind }) => kinds.includes(kind))
  const acceptsAnyString = targets.some(isPlainString)

  switch (source.kind) {
    case 'literal':
      return targets.some((target) => acceptsLiteral(target, source.value, side))
    case 'null':
      return has('null') || (side === 'input' && has('undefined'))
    case 'undefined':
      return has('undefined') || (side === 'result' && has('null'))
    case 'number':
      return targets.some((target) => acceptsNumbers(target, source, side))
    case 'bigint':
      // A client may also send a bigint input as a JSON number.
      return (
        targets.some((target) => target.kind === 'bigint' && containsRange(target, source)) ||
        (acceptsAnyString &&
          (side === 'result' ||
            targets.some((target) => acceptsNumbers(target, { kind: 'number', integer: true }, side))))
      )
    case 'bytes':
      return has('bytes') || acceptsAnyString
    case 'string':
    case 'date':
    case 'url':
      return targets.some((target) => acceptsStrings(asString(target), asString(source) as StringShape))
    default:
      return has(source.kind)
  }
}

/**
 * Whether the key type of an index signature accepts every key of `other`, which is a key type or one literal name. A
 * numeric key is a string in JSON.
 */
export function coversKeys(key: Shape, other: Shape): boolean {
  if (key.kind !== 'number')
    return isPlainString(key) || (other.kind !== 'number' && isScalarAssignable(other, [key], 'input'))
  if (other.kind !== 'literal') return other.kind === 'number' && acceptsNumbers(key, other, 'input')

  const number = Number(other.value)
  return numberText.test(String(other.value)) && Number.isFinite(number) && acceptsLiteral(key, number, 'input')
}

function acceptsLiteral(target: Shape, value: Literal, side: DiffSide): boolean {
  if (target.kind === 'literal') return target.value === value
  if (typeof value === 'number')
    return acceptsNumbers(
      target,
      { kind: 'number', min: value, max: value, ...(Number.isSafeInteger(value) && { integer: true }) },
      side,
    )
  if (typeof value === 'boolean') return false
  if (target.kind === 'bytes') return !(readBytes(value, false) instanceof Invalid)
  if (target.kind === 'bigint')
    return !(readBigint(value) instanceof Invalid) && containsRange(target, { kind: 'bigint', min: value, max: value })

  const text = asString(target)
  if (!text) return false

  const { minLength = 0, maxLength = Infinity, formats = [], patterns = [], template } = text
  const tests = [
    ...formats.map(createFormatTest),
    ...patterns.map((each) => (given: string) => compilePattern(each).test(given)),
    ...(template ? [createTemplateTest(template)] : []),
  ]
  return (
    countCodePoints(value) >= minLength && countCodePoints(value) <= maxLength && tests.every((test) => test(value))
  )
}

function acceptsNumbers(target: Shape, source: NumberShape, side: DiffSide): boolean {
  const widest = source.integer ? maxSafeInteger : Infinity
  const [min, max] = [Math.max(source.min ?? -widest, -widest), Math.min(source.max ?? widest, widest)]
  const [low, high] = source.integer ? [Math.ceil(min), Math.floor(max)] : [min, max]

  if (target.kind === 'bigint')
    return (
      side === 'input' &&
      source.integer === true &&
      containsRange(target, { kind: 'bigint', min: String(low), max: String(high) })
    )
  return (
    target.kind === 'number' &&
    (source.integer === true || !target.integer) &&
    low >= (target.min ?? -Infinity) &&
    high <= (target.max ?? Infinity)
  )
}

/** Patterns are compared only as text, so a changed pattern counts as stricter. */
function acceptsStrings(target: StringShape | undefined, source: StringShape): boolean {
  if (!target) return false

  const { minLength = 0, maxLength = Infinity, formats = [], patterns = [], template } = target
  return (
    (source.minLength ?? 0) >= minLength &&
    (source.maxLength ?? Infinity) <= maxLength &&
    formats.every((format) => source.formats?.includes(format)) &&
    patterns.every((pattern) => source.patterns?.includes(pattern)) &&
    (!template || JSON.stringify(template) === JSON.stringify(source.template))
  )
}

function asString(shape: Shape): StringShape | undefined {
  if (shape.kind === 'date' || shape.kind === 'url')
    return { kind: 'string', formats: [shape.kind === 'url' ? 'url' : 'date-time'] }
  return shape.kind === 'string' ? shape : undefined
}

function containsRange(outer: BigintShape, inner: BigintShape): boolean {
  const isAbove = outer.min === undefined || (inner.min !== undefined && BigInt(inner.min) >= BigInt(outer.min))
  return isAbove && (outer.max === undefined || (inner.max !== undefined && BigInt(inner.max) <= BigInt(outer.max)))
}
