import { findTag, listLiterals, listMembers, listProperties, resolve } from '../../contract/inspect.ts'
import type { Literal, NamedTypes, Shape } from '../../contract/shape.ts'
import { findPartialFields } from '../../contract/union-overlaps.ts'
import { type CodecDirection, indent, type ModuleWriter, quote, writePropertyAccess } from './module-writer.ts'

/** The source of a test for each run-time type. The order matters: the test for an object also passes for a `Date`. */
const runtimeTypeTests = {
  undefined: 'value === undefined',
  null: 'value === null',
  string: "typeof value === 'string'",
  number: "typeof value === 'number'",
  boolean: "typeof value === 'boolean'",
  bigint: "typeof value === 'bigint'",
  array: 'Array.isArray(value)',
  date: 'value instanceof Date',
  url: 'value instanceof URL',
  bytes: 'findBytes(value) !== undefined',
  set: 'value instanceof Set',
  map: 'value instanceof Map',
  file: 'value instanceof Blob',
  toJSON: "typeof value?.toJSON === 'function'",
  object: 'isObject(value)',
}

type RuntimeType = keyof typeof runtimeTypeTests

/**
 * Writes the body of a union's codec. The codec selects a member by the value's run-time type, and then by its tag. It
 * tries several members only if neither of those decides.
 */
export function writeUnionBody(direction: CodecDirection, union: Shape, writer: ModuleWriter): string[] {
  const { types } = writer
  const members = listMembers(union, types)
  const open = members.find((member) => resolve(member, types).kind === 'unknown')
  if (open) return [`return ${writer.declareCodec(direction, open)}(value)`]

  const literals = members.flatMap((member) => listLiterals(member, types) ?? [])
  const others = members.filter((member) => !listLiterals(member, types))
  const lines = literals.length ? writeLiteralCases(direction, literals) : []

  for (const member of direction === 'encode' ? others : []) {
    const resolved = resolve(member, types)
    if (resolved.kind !== 'custom') continue
    lines.push(
      `if (wireTypes[${quote(resolved.name)}].is(value)) return ${writer.declareCodec(direction, member)}(value)`,
    )
  }

  for (const [runtimeType, test] of Object.entries(runtimeTypeTests) as [RuntimeType, string][]) {
    const candidates = others.filter((member) => listRuntimeTypes(direction, member, types).includes(runtimeType))
    if (candidates.length)
      lines.push(`if (${test}) {`, ...indent(writeMemberChoice(direction, runtimeType, candidates, writer)), '}')
  }

  // A value that is typed as an instance with toJSON, or as a Map, may already be a plain object. The encoders of those
  // kinds explain why.
  const converted = others.filter((member) => ['toJSON', 'map'].includes(resolve(member, types).kind))
  if (direction === 'encode' && converted.length > 0)
    lines.push(
      `if (${runtimeTypeTests.object}) {`,
      ...indent(writeMemberChoice(direction, 'object', converted, writer)),
      '}',
    )

  const wanted = formatChoices([...literals.map(quote), ...others.flatMap((member) => describeMember(member, types))])
  const sameKind = [...new Set(literals.map((literal) => runtimeTypeTests[typeof literal as RuntimeType]))].join(' || ')
  if (sameKind) lines.push(`if (${sameKind}) return new Invalid(${quote(`must be ${wanted}`)}, 'enum')`)
  return [...lines, `return expected(${quote(wanted)}, value)`]
}

function writeLiteralCases(direction: CodecDirection, literals: Literal[]): string[] {
  const cases = literals.map(
    (literal) => `case ${quote(literal)}: return ${quote(direction === 'encode' ? quote(literal) : literal)}`,
  )
  return ['switch (value) {', ...indent(cases), '}']
}

function writeMemberChoice(
  direction: CodecDirection,
  runtimeType: RuntimeType,
  candidates: Shape[],
  writer: ModuleWriter,
): string[] {
  if (candidates.length === 1) return [`return ${writer.declareCodec(direction, candidates[0] as Shape)}(value)`]
  if (!['array', 'set', 'map', 'toJSON', 'object'].includes(runtimeType))
    return writeFirstMatch(direction, runtimeType, candidates, writer)

  const tag = findTag(candidates, writer.types)
  if (!tag) return [`return ${declareUnionMatcher(direction, candidates, writer)}(value)`]

  const cases = [...tag.cases].map(([literal, sharing]) => {
    const codec =
      sharing.length > 1
        ? declareUnionMatcher(direction, sharing, writer)
        : writer.declareCodec(direction, sharing[0] as Shape)
    return `case ${quote(literal)}: return ${codec}(value)`
  })
  const message = `must be ${formatChoices([...tag.cases.keys()].map(quote))}`
  return [
    `switch (${writePropertyAccess(tag.name)}) {`,
    ...indent(cases),
    '}',
    `return under(${quote(tag.name)}, new Invalid(${quote(message)}, ${writePropertyAccess(tag.name)} === undefined ? 'required' : 'enum'))`,
  ]
}

/**
 * Writes code that returns the result of the first member that accepts the value. A member that needs no conversion is
 * tried first, so `string | Date` keeps a string.
 */
function writeFirstMatch(
  direction: CodecDirection,
  runtimeType: RuntimeType,
  candidates: Shape[],
  writer: ModuleWriter,
): string[] {
  const rank = (member: Shape): number =>
    [runtimeType, 'date', 'bigint', 'url', 'custom', 'bytes', 'undefined'].indexOf(resolve(member, writer.types).kind)
  const codecs = candidates
    .toSorted((one, other) => rank(one) - rank(other))
    .map((each) => writer.declareCodec(direction, each))

  return [
    ...codecs.flatMap((codec, index) => [
      `const try${index} = ${codec}(value)`,
      `if (!(try${index} instanceof Invalid)) return try${index}`,
    ]),
    'return try0',
  ]
}

/** Declares a codec that tries each candidate and picks the best result, and returns the codec's name. */
function declareUnionMatcher(direction: CodecDirection, candidates: Shape[], writer: ModuleWriter): string {
  const entries = candidates.map((member) => {
    const properties = listProperties(member, writer.types)
    const keys = properties.map(({ name }) => name)
    const tags = properties.filter(({ shape }) => listLiterals(shape, writer.types)).map(({ name }) => name)
    return `{ run: ${writer.declareCodec(direction, member)}, keys: ${quote(keys)}, tags: ${quote(tags)} }`
  })
  const guarded = direction === 'decode' ? [...findPartialFields(candidates, writer.types).keys()] : []
  return writer.declareConstant('trial', `trial([${entries.join(', ')}], ${quote(guarded)})`)
}

/**
 * Lists the run-time types of a member's values: in parsed JSON when decoding, and in the function's result when
 * encoding.
 */
function listRuntimeTypes(direction: CodecDirection, member: Shape, types: NamedTypes): RuntimeType[] {
  const shape = resolve(member, types)

  if (shape.kind === 'literal') return [typeof shape.value as RuntimeType]
  if (shape.kind === 'tuple') return ['array']
  if (direction === 'encode') return shape.kind in runtimeTypeTests ? [shape.kind as RuntimeType] : []

  switch (shape.kind) {
    case 'custom':
      return listMembers(shape.wire, types).flatMap((wire) => listRuntimeTypes(direction, wire, types))
    case 'unknown':
      return ['null', 'string', 'number', 'boolean', 'array', 'object']
    case 'undefined':
      return ['undefined', 'null']
    case 'bigint':
      return ['string', 'number']
    case 'date':
    case 'url':
    case 'bytes':
      return ['string']
    case 'set':
    case 'map':
      return ['array']
    default:
      return [shape.kind as RuntimeType]
  }
}

const descriptions: Partial<Record<Shape['kind'], string>> = {
  null: 'null',
  string: 'a string',
  number: 'a number',
  boolean: 'true or false',
  bigint: 'a whole number',
  date: 'a date and time',
  url: 'a URL',
  bytes: 'base64 text',
  file: 'a file',
  array: 'an array',
  tuple: 'an array',
  set: 'an array',
  map: 'an array of pairs',
  object: 'an object',
}

function describeMember(member: Shape, types: NamedTypes): string[] {
  const shape = resolve(member, types)
  if ('wire' in shape) return listMembers(shape.wire, types).flatMap((wire) => describeMember(wire, types))

  const description = shape.kind === 'literal' ? quote(shape.value) : descriptions[shape.kind]
  return description ? [description] : []
}

function formatChoices(choices: string[]): string {
  const distinct = [...new Set(choices)]
  const shown = distinct.length > 12 ? [...distinct.slice(0, 10), `one of ${distinct.length - 10} others`] : distinct
  return shown.length > 1 ? `${shown.slice(0, -1).join(', ')} or ${shown.at(-1)}` : (shown[0] ?? 'left out')
}
