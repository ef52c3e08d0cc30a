// Writes the guard clauses that decoders and encoders share, because a constraint applies in both directions.
import { formats, numberPattern } from '../../contract/formats.ts'
import { listIndexSignatures, resolve } from '../../contract/inspect.ts'
import type {
  ArrayShape,
  BigintShape,
  NumberShape,
  ObjectShape,
  Shape,
  StringShape,
  TupleShape,
} from '../../contract/shape.ts'
import { type ModuleWriter, quote, writeGuard, writeTypeGuard } from './module-writer.ts'

export function writeStringChecks(shape: StringShape, writer: ModuleWriter): string[] {
  const { minLength: min, maxLength: max, template } = shape
  const lines = [writeTypeGuard("typeof value === 'string'", 'a string')]

  // A code point is one or two code units, so code points need to be counted only near a limit.
  if (min) {
    const tooShort = `value.length < ${min * 2} && characters(value) < ${min}`
    lines.push(writeGuard(tooShort, `must have at least ${formatCount(min, 'character')}`, 'minLength'))
  }
  if (max !== undefined) {
    const tooLong = `value.length > ${max} && characters(value) > ${max}`
    lines.push(writeGuard(tooLong, `must have at most ${formatCount(max, 'character')}`, 'maxLength'))
  }
  for (const format of shape.formats ?? []) {
    const test = writer.declareConstant(format, `formatTest(${quote(format)})`)
    if (format === 'date-time') lines.push(`if (!${test}(value)) return refuseDateTimeFormat(value)`)
    else lines.push(writeGuard(`!${test}(value)`, `must be ${formats[format].expected}`, 'format'))
  }
  if (template) {
    const test = writer.declareConstant('template', `templateTest(${quote(template)})`)
    const form = template.texts.map((text, index) => (index ? `<${template.holes[index - 1]}>${text}` : text)).join('')
    lines.push(writeGuard(`!${test}(value)`, `must have the form ${form}`, 'pattern'))
  }
  for (const source of shape.patterns ?? []) {
    const pattern = writer.declareConstant('pattern', `compilePattern(${quote(source)})`)
    lines.push(writeGuard(`!${pattern}.test(value)`, `must match the pattern ${source}`, 'pattern'))
  }
  return lines
}

export function writeNumberChecks(shape: NumberShape): string[] {
  const whole = [
    writeGuard('!Number.isInteger(value)', 'must be a whole number', 'integer'),
    writeGuard('!Number.isSafeInteger(value)', 'must be within ±9007199254740991 to be held exactly', 'precision'),
  ]
  return [
    writeTypeGuard('Number.isFinite(value)', 'a number'),
    ...(shape.integer ? whole : []),
    ...writeBoundChecks(shape),
  ]
}

export function writeBoundChecks({ kind, min, max }: NumberShape | BigintShape): string[] {
  const source = (bound: number | string): string => (kind === 'bigint' ? `${BigInt(bound)}n` : quote(bound))

  return [
    ...(min === undefined ? [] : [writeGuard(`value < ${source(min)}`, `must be at least ${min}`, 'min')]),
    ...(max === undefined ? [] : [writeGuard(`value > ${source(max)}`, `must be at most ${max}`, 'max')]),
  ]
}

export function writeArrayChecks({
  minLength: min,
  maxLength: max,
}: Pick<ArrayShape, 'minLength' | 'maxLength'>): string[] {
  const lines = [writeTypeGuard('Array.isArray(value)', 'an array')]

  if (min !== undefined && min === max) {
    const message = `must have exactly ${formatCount(min, 'item')}`
    return [
      ...lines,
      writeGuard(`value.length < ${min}`, message, 'minLength'),
      writeGuard(`value.length > ${min}`, message, 'maxLength'),
    ]
  }
  if (min)
    lines.push(writeGuard(`value.length < ${min}`, `must have at least ${formatCount(min, 'item')}`, 'minLength'))
  if (max !== undefined)
    lines.push(writeGuard(`value.length > ${max}`, `must have at most ${formatCount(max, 'item')}`, 'maxLength'))
  return lines
}

export function writeTupleChecks({ elements, rest, trailing = [] }: TupleShape): string[] {
  const minLength = elements.filter((element) => !element.optional).length + trailing.length
  return writeArrayChecks(rest ? { minLength } : { minLength, maxLength: elements.length })
}

/** Writes an expression that selects the codec for the position `index` of a tuple. */
export function writeTupleCodecChoice(
  { elements, rest, trailing = [] }: TupleShape,
  codec: (shape: Shape) => string,
): string {
  const leading = elements.map(({ shape, optional }, index) => {
    const orAbsent: Shape = optional ? { kind: 'union', members: [shape, { kind: 'undefined' }] } : shape
    return `index === ${index} ? ${codec(orAbsent)} : `
  })
  const last = trailing.map(
    (shape, index) => `index === value.length - ${trailing.length - index} ? ${codec(shape)} : `,
  )
  return `${leading.join('')}${last.join('')}${codec(rest ?? { kind: 'never' })}`
}

/**
 * Writes the start of a loop over the keys that an object's index signatures cover. Inside the loop, `key`, `codec` and
 * the codec's result `item` are defined. A key that no signature matches is dropped if the object also has declared
 * properties, and is an error in a plain record.
 */
export function writeIndexLoopStart(
  shape: ObjectShape,
  writer: ModuleWriter,
  codec: (shape: Shape) => string,
): string[] {
  const declared = shape.properties.map(({ name }) => name)
  const choices = listIndexSignatures(shape, writer.types).map(
    ({ key, value }) => `${writeKeyTest(key, writer)} ? ${codec(value)} : `,
  )
  const stray = writer.declareConstant(
    'strayKey',
    "() => new Invalid('is not a key that this record takes', 'unknownField')",
  )

  return [
    'for (const key of Object.keys(value)) {',
    ...(declared.length
      ? [`  if (${writer.declareConstant('declared', `new Set(${quote(declared)})`)}.has(key)) continue`]
      : []),
    `  const codec = ${choices.join('')}${declared.length ? 'undefined' : stray}`,
    '  if (codec === undefined || value[key] === undefined) continue',
    '  const item = codec(value[key])',
  ]
}

function writeKeyTest(key: Shape, writer: ModuleWriter): string {
  const passes = (source: string): string => `!(${writer.declareCodec('decode', key)}(${source}) instanceof Invalid)`
  if (resolve(key, writer.types).kind !== 'number') return passes('key')
  return `${writer.declareConstant('numeric', `/^${numberPattern}$/`)}.test(key) && ${passes('Number(key)')}`
}

function formatCount(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`
}
