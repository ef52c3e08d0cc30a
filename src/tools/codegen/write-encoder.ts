import { excludeUndefined, mayBeAbsent, resolve, toPairsShape } from '../../contract/inspect.ts'
import type { ObjectShape, Property, Shape } from '../../contract/shape.ts'
import { type ModuleWriter, quote, writePropertyAccess, writeTypeGuard } from './module-writer.ts'
import {
  writeArrayChecks,
  writeBoundChecks,
  writeIndexLoopStart,
  writeNumberChecks,
  writeStringChecks,
  writeTupleChecks,
  writeTupleCodecChoice,
} from './write-checks.ts'
import { writeUnionBody } from './write-union.ts'

/**
 * Writes the body of an encoder. An encoder returns JSON text with only the declared fields, or an `Invalid` for the
 * first value that does not match its type.
 */
export function writeEncoderBody(shape: Exclude<Shape, { kind: 'ref' }>, writer: ModuleWriter): string[] {
  const lines = writeEncoding(shape, writer)
  return writer.nullableResults ? ["if (value === null || value === undefined) return 'null'", ...lines] : lines
}

function writeEncoding(shape: Exclude<Shape, { kind: 'ref' }>, writer: ModuleWriter): string[] {
  const encoder = (inner: Shape): string => writer.declareCodec('encode', inner)

  switch (shape.kind) {
    case 'unknown':
      return ['return writeAny(value)']
    case 'never':
      return ["return new Invalid('must be left out')"]
    case 'undefined':
      // A function of any return type is assignable to `() => void`, so the value is ignored.
      return ["return 'null'"]
    case 'null':
      return [writeTypeGuard('value === null', 'null'), "return 'null'"]
    case 'boolean':
      return [writeTypeGuard("typeof value === 'boolean'", 'true or false'), "return value ? 'true' : 'false'"]
    case 'string':
      return [...writeStringChecks(shape, writer), 'return writeString(value)']
    case 'number':
      return [...writeNumberChecks(shape), 'return writeNumber(value)']
    case 'bigint':
      return [
        writeTypeGuard("typeof value === 'bigint'", 'a bigint'),
        ...writeBoundChecks(shape),
        'return `"${value}"`',
      ]
    case 'date':
      return [writeTypeGuard('value instanceof Date', 'a Date'), 'return writeDate(value)']
    case 'url':
      return [writeTypeGuard('value instanceof URL', 'a URL'), 'return writeString(value.href)']
    case 'bytes':
      return ['const bytes = findBytes(value)', writeTypeGuard('bytes', 'a Uint8Array'), 'return writeBytes(bytes)']
    case 'file':
    case 'response':
      return ["return new Invalid('is a file, which JSON cannot carry')"]
    case 'array':
      return [...writeArrayChecks(shape), ...writeListBody(encoder(shape.items))]
    case 'tuple':
      return [...writeTupleChecks(shape), ...writeListBody(`(${writeTupleCodecChoice(shape, encoder)})`)]
    case 'set':
      return [
        writeTypeGuard('value instanceof Set', 'a Set'),
        `return ${encoder({ kind: 'array', items: shape.items })}([...value])`,
      ]
    case 'map':
      return [
        // Mongoose's toJSON and lean() turn a Map into a plain object, although the types still say Map.
        `if (isPlainObject(value)) return ${encoder(toPairsShape(shape))}(Object.entries(value))`,
        writeTypeGuard('value instanceof Map', 'a Map'),
        `return ${encoder(toPairsShape(shape))}([...value])`,
      ]
    case 'toJSON':
      // The toJSON of a document has already converted the documents inside it, which are still typed as instances.
      return [`return ${encoder(shape.wire)}(typeof value?.toJSON === 'function' ? value.toJSON() : value)`]
    case 'custom':
      return [
        writeTypeGuard(`wireTypes[${quote(shape.name)}].is(value)`, `an instance for the wire type ${shape.name}`),
        `return ${encoder(shape.wire)}(wireTypes[${quote(shape.name)}].encode(value))`,
      ]
    case 'object':
      return writeObjectBody(shape, writer)
    case 'literal':
    case 'union':
      return writeUnionBody('encode', shape, writer)
  }
}

function writeListBody(encoder: string): string[] {
  return [
    "let text = '['",
    'for (let index = 0; index < value.length; index++) {',
    `  const item = ${encoder}(value[index])`,
    "  if (typeof item !== 'string') return under(index, item)",
    "  text += index === 0 ? item : ',' + item",
    '}',
    "return text + ']'",
  ]
}

function writeObjectBody(shape: ObjectShape, writer: ModuleWriter): string[] {
  const encoder = (inner: Shape): string => writer.declareCodec('encode', excludeUndefined(inner, writer.types))
  const lines = [writeTypeGuard('isObject(value)', 'an object')]
  const parts: string[] = []
  const isOptional = (property: Property): boolean => writer.nullableResults ?? mayBeAbsent(property, writer.types)
  // Each entry starts with a comma. If the first property is required, it starts with the opening brace instead.
  const isFirstRequired = shape.properties[0] !== undefined && !isOptional(shape.properties[0])
  // Each concatenation costs time, so the quotes of a string, and the whole of a boolean, are merged into the constant
  // text around the value.
  let openQuote = ''
  let openBoolean: { field: string; before: string } | undefined

  function addConstant(text: string): void {
    if (openBoolean) {
      const { field, before } = openBoolean
      parts.push(`(${field} === 'true' ? ${quote(`${before}true${text}`)} : ${quote(`${before}false${text}`)})`)
    } else if (openQuote + text) parts.push(quote(openQuote + text))
    openQuote = ''
    openBoolean = undefined
  }

  function add(before: string, source: string): void {
    addConstant(before)
    parts.push(source)
  }

  function addBoolean(before: string, field: string): void {
    if (openBoolean) addConstant('')
    openBoolean = { field, before: openQuote + before }
    openQuote = ''
  }

  shape.properties.forEach((property, index) => {
    const [field, read] = [`field${index}`, writePropertyAccess(property.name)]
    const label = `${index === 0 && isFirstRequired ? '{' : ','}${quote(property.name)}:`

    if (isOptional(property)) {
      lines.push(`const ${field} = ${read} === undefined ? '' : ${encoder(property.shape)}(${read})`)
      add('', `(${field} && ${quote(label)} + ${field})`)
    } else if (resolve(property.shape, writer.types).kind === 'string') {
      // The decoder of a string makes the same checks as its encoder, and returns the string without quotes.
      lines.push(`const ${field} = ${writer.declareCodec('decode', property.shape)}(${read})`)
      add(`${label}"`, `escapeString(${field})`)
      openQuote = '"'
    } else {
      lines.push(`const ${field} = ${encoder(property.shape)}(${read})`)
      if (resolve(property.shape, writer.types).kind === 'boolean') addBoolean(label, field)
      else add(label, field)
    }
    lines.push(`if (typeof ${field} !== 'string') return under(${quote(property.name)}, ${field})`)
  })

  if (shape.indexes) {
    lines.push(
      // An ORM may return a Map where its types declare a record, and `Object.keys` finds nothing in a Map.
      'if (value instanceof Map) value = Object.fromEntries(value)',
      "let rest = ''",
      ...writeIndexLoopStart(shape, writer, encoder),
      "  if (typeof item !== 'string') return under(key, item)",
      "  rest += ',' + writeString(key) + ':' + item",
      '}',
    )
    add('', 'rest')
  }

  addConstant(isFirstRequired ? '}' : '')
  const entries = parts.join(' + ') || "''"
  return [...lines, `return ${isFirstRequired ? entries : `'{' + (${entries}).slice(1) + '}'`}`]
}
