import { mayBeAbsent, pairsOf, resolve, whenPresent } from '../../contract/inspect.ts'
import type { ObjectShape, Property, Shape } from '../../contract/shape.ts'
import { expectThat, type ModuleWriter, quote, readProperty } from './module-writer.ts'
import {
  arrayChecks,
  boundChecks,
  indexLoop,
  numberChecks,
  stringChecks,
  tupleChecks,
  tupleCodecAt,
} from './write-checks.ts'
import { unionBody } from './write-union.ts'

/** An encoder returns JSON text of the declared fields alone, or an `Invalid` at the first value that breaks its type. */
export function encoderBody(shape: Exclude<Shape, { kind: 'ref' }>, writer: ModuleWriter): string[] {
  const lines = writeEncoding(shape, writer)
  return writer.nullableResults ? ["if (value === null || value === undefined) return 'null'", ...lines] : lines
}

function writeEncoding(shape: Exclude<Shape, { kind: 'ref' }>, writer: ModuleWriter): string[] {
  const encoder = (inner: Shape): string => writer.codec('encode', inner)

  switch (shape.kind) {
    case 'unknown':
      return ['return writeAny(value)']
    case 'never':
      return ["return new Invalid('must be left out')"]
    case 'undefined':
      // Any function may be typed `() => void`, whatever it returns.
      return ["return 'null'"]
    case 'null':
      return [expectThat('value === null', 'null'), "return 'null'"]
    case 'boolean':
      return [expectThat("typeof value === 'boolean'", 'true or false'), "return value ? 'true' : 'false'"]
    case 'string':
      return [...stringChecks(shape, writer), 'return writeString(value)']
    case 'number':
      return [...numberChecks(shape), 'return writeNumber(value)']
    case 'bigint':
      return [expectThat("typeof value === 'bigint'", 'a bigint'), ...boundChecks(shape), 'return `"${value}"`']
    case 'date':
      return [expectThat('value instanceof Date', 'a Date'), 'return writeDate(value)']
    case 'url':
      return [expectThat('value instanceof URL', 'a URL'), 'return writeString(value.href)']
    case 'bytes':
      return [expectThat('value instanceof Uint8Array', 'a Uint8Array'), 'return writeBytes(value)']
    case 'file':
    case 'response':
      return ["return new Invalid('is a file, which JSON cannot carry')"]
    case 'array':
      return [...arrayChecks(shape), ...listBody(encoder(shape.items))]
    case 'tuple':
      return [...tupleChecks(shape), ...listBody(`(${tupleCodecAt(shape, encoder)})`)]
    case 'set':
      return [
        expectThat('value instanceof Set', 'a Set'),
        `return ${encoder({ kind: 'array', items: shape.items })}([...value])`,
      ]
    case 'map':
      return [
        // Mongoose's toJSON and lean() turn a map into a plain object, whatever its types say.
        `if (isPlainObject(value)) return ${encoder(pairsOf(shape))}(Object.entries(value))`,
        expectThat('value instanceof Map', 'a Map'),
        `return ${encoder(pairsOf(shape))}([...value])`,
      ]
    case 'toJSON':
      // The toJSON of a document has already converted the documents inside it, which are still typed as instances.
      return [`return ${encoder(shape.wire)}(typeof value?.toJSON === 'function' ? value.toJSON() : value)`]
    case 'custom':
      return [
        expectThat(`wireTypes[${quote(shape.name)}].is(value)`, `an instance for the wire type ${shape.name}`),
        `return ${encoder(shape.wire)}(wireTypes[${quote(shape.name)}].encode(value))`,
      ]
    case 'object':
      return objectBody(shape, writer)
    case 'literal':
    case 'union':
      return unionBody('encode', shape, writer)
  }
}

function listBody(encoder: string): string[] {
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

function objectBody(shape: ObjectShape, writer: ModuleWriter): string[] {
  const encoder = (inner: Shape): string => writer.codec('encode', whenPresent(inner, writer.types))
  const lines = [expectThat('isObject(value)', 'an object')]
  const parts: string[] = []
  const isOptional = (property: Property): boolean => writer.nullableResults ?? mayBeAbsent(property, writer.types)
  // Each entry is written with a comma before it. When the first is sure to be there, it gets the brace instead.
  const opensSurely = shape.properties[0] !== undefined && !isOptional(shape.properties[0])
  // Every piece that is joined costs time, so a string's quotes go with the fixed text on either side of it.
  let openQuote = ''

  function add(before: string, source: string): void {
    if (openQuote + before) parts.push(quote(openQuote + before))
    parts.push(source)
    openQuote = ''
  }

  shape.properties.forEach((property, index) => {
    const [field, read] = [`field${index}`, readProperty(property.name)]
    const label = `${index === 0 && opensSurely ? '{' : ','}${quote(property.name)}:`

    if (isOptional(property)) {
      lines.push(`const ${field} = ${read} === undefined ? '' : ${encoder(property.shape)}(${read})`)
      add('', `(${field} && ${quote(label)} + ${field})`)
    } else if (resolve(property.shape, writer.types).kind === 'string') {
      // A string's decoder makes the same checks, and gives it back as it is.
      lines.push(`const ${field} = ${writer.codec('decode', property.shape)}(${read})`)
      add(`${label}"`, `escapeString(${field})`)
      openQuote = '"'
    } else {
      lines.push(`const ${field} = ${encoder(property.shape)}(${read})`)
      add(label, field)
    }
    lines.push(`if (typeof ${field} !== 'string') return under(${quote(property.name)}, ${field})`)
  })

  if (shape.indexes) {
    lines.push(
      // `Object.keys` sees nothing in a Map, which an ORM may give where its types promise a record.
      'if (value instanceof Map) value = Object.fromEntries(value)',
      "let rest = ''",
      ...indexLoop(shape, writer, encoder),
      "  if (typeof item !== 'string') return under(key, item)",
      "  rest += ',' + writeString(key) + ':' + item",
      '}',
    )
    add('', 'rest')
  }

  const entries = parts.join(' + ') || "''"
  return [...lines, `return ${opensSurely ? entries : `'{' + (${entries}).slice(1)`} + ${quote(`${openQuote}}`)}`]
}
