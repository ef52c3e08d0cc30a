// The guard clauses that a decoder and an encoder have in common: a constraint holds in both directions.
import { formats, numberPattern } from '../../contract/formats.ts'
import { indexesOf, resolve } from '../../contract/inspect.ts'
import type {
  ArrayShape,
  BigintShape,
  NumberShape,
  ObjectShape,
  Shape,
  StringShape,
  TupleShape,
} from '../../contract/shape.ts'
import { expectThat, type ModuleWriter, quote, refuseIf } from './module-writer.ts'

export function stringChecks(shape: StringShape, writer: ModuleWriter): string[] {
  const { minLength: min, maxLength: max, template } = shape
  const lines = [expectThat("typeof value === 'string'", 'a string')]

  // A character is one or two code units, so the count is needed only near a bound.
  if (min) {
    const tooShort = `value.length < ${min * 2} && characters(value) < ${min}`
    lines.push(refuseIf(tooShort, `must have at least ${count(min, 'character')}`))
  }
  if (max !== undefined) {
    const tooLong = `value.length > ${max} && characters(value) > ${max}`
    lines.push(refuseIf(tooLong, `must have at most ${count(max, 'character')}`))
  }
  for (const format of shape.formats ?? []) {
    const test = writer.constant(format, `formatTest(${quote(format)})`)
    if (format === 'date-time') lines.push(`if (!${test}(value)) return refuseDateTimeFormat(value)`)
    else lines.push(refuseIf(`!${test}(value)`, `must be ${formats[format].expected}`))
  }
  if (template) {
    const test = writer.constant('template', `templateTest(${quote(template)})`)
    const form = template.texts.map((text, index) => (index ? `<${template.holes[index - 1]}>${text}` : text)).join('')
    lines.push(refuseIf(`!${test}(value)`, `must have the form ${form}`))
  }
  for (const source of shape.patterns ?? []) {
    const pattern = writer.constant('pattern', `compilePattern(${quote(source)})`)
    lines.push(refuseIf(`!${pattern}.test(value)`, `must match the pattern ${source}`))
  }
  return lines
}

export function numberChecks(shape: NumberShape): string[] {
  const whole = [
    refuseIf('!Number.isInteger(value)', 'must be a whole number'),
    refuseIf('!Number.isSafeInteger(value)', 'must be within ±9007199254740991 to be held exactly'),
  ]
  return [expectThat('Number.isFinite(value)', 'a number'), ...(shape.integer ? whole : []), ...boundChecks(shape)]
}

export function boundChecks({ kind, min, max }: NumberShape | BigintShape): string[] {
  const source = (bound: number | string): string => (kind === 'bigint' ? `${BigInt(bound)}n` : quote(bound))

  return [
    ...(min === undefined ? [] : [refuseIf(`value < ${source(min)}`, `must be at least ${min}`)]),
    ...(max === undefined ? [] : [refuseIf(`value > ${source(max)}`, `must be at most ${max}`)]),
  ]
}

export function arrayChecks({ minLength: min, maxLength: max }: Pick<ArrayShape, 'minLength' | 'maxLength'>): string[] {
  const lines = [expectThat('Array.isArray(value)', 'an array')]

  if (min !== undefined && min === max) {
    return [...lines, refuseIf(`value.length !== ${min}`, `must have exactly ${count(min, 'item')}`)]
  }
  if (min) lines.push(refuseIf(`value.length < ${min}`, `must have at least ${count(min, 'item')}`))
  if (max !== undefined) lines.push(refuseIf(`value.length > ${max}`, `must have at most ${count(max, 'item')}`))
  return lines
}

export function tupleChecks({ elements, rest, trailing = [] }: TupleShape): string[] {
  const minLength = elements.filter((element) => !element.optional).length + trailing.length
  return arrayChecks(rest ? { minLength } : { minLength, maxLength: elements.length })
}

/** Source that picks the codec for position `index` of a tuple. */
export function tupleCodecAt({ elements, rest, trailing = [] }: TupleShape, codec: (shape: Shape) => string): string {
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
 * The head of a loop over the keys that an object's index signatures cover. It leaves `key`, `item` and the
 * `codec` for that item. A stray key is an undeclared field beside declared ones, and a fault in a plain record.
 */
export function indexLoop(shape: ObjectShape, writer: ModuleWriter, codec: (shape: Shape) => string): string[] {
  const declared = shape.properties.map(({ name }) => name)
  const choices = indexesOf(shape, writer.types).map(({ key, value }) => `${keyTest(key, writer)} ? ${codec(value)} : `)
  const stray = writer.constant('strayKey', "() => new Invalid('is not a key that this record takes')")

  return [
    'for (const key of Object.keys(value)) {',
    ...(declared.length
      ? [`  if (${writer.constant('declared', `new Set(${quote(declared)})`)}.has(key)) continue`]
      : []),
    `  const codec = ${choices.join('')}${declared.length ? 'undefined' : stray}`,
    '  if (codec === undefined || value[key] === undefined) continue',
    '  const item = codec(value[key])',
  ]
}

function keyTest(key: Shape, writer: ModuleWriter): string {
  const passes = (source: string): string => `!(${writer.codec('decode', key)}(${source}) instanceof Invalid)`
  if (resolve(key, writer.types).kind !== 'number') return passes('key')
  return `${writer.constant('numeric', `/^${numberPattern}$/`)}.test(key) && ${passes('Number(key)')}`
}

function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`
}
