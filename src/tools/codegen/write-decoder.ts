import { excludeUndefined, mayBeAbsent, toPairsShape } from '../../contract/inspect.ts'
import type { ObjectShape, Shape } from '../../contract/shape.ts'
import { type ModuleWriter, quote, writeGuard, writePropertyAccess, writeTypeGuard } from './module-writer.ts'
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
 * Writes the body of a decoder. A decoder takes parsed JSON, and returns a new value of the declared type, or an
 * `Invalid` with the issues.
 */
export function writeDecoderBody(shape: Exclude<Shape, { kind: 'ref' }>, writer: ModuleWriter): string[] {
  const decoder = (inner: Shape): string => writer.declareCodec('decode', inner)

  switch (shape.kind) {
    case 'unknown':
      return ['return value']
    case 'never':
    case 'toJSON':
    case 'response':
      return ["return new Invalid('must be left out', 'unknownField')"]
    case 'undefined':
      return [writeGuard('value !== undefined && value !== null', 'must be left out', 'unknownField')]
    case 'null':
      return [writeTypeGuard('value === null', 'null'), 'return value']
    case 'boolean':
      return [writeTypeGuard("typeof value === 'boolean'", 'true or false'), 'return value']
    case 'string':
      return [...writeStringChecks(shape, writer), 'return value']
    case 'number':
      return [...writeNumberChecks(shape), 'return value']
    case 'bigint':
      return [...writeConversion('readBigint(value)'), ...writeBoundChecks(shape), 'return value']
    case 'date':
      return ['return readDate(value)']
    case 'url':
      return ['return readUrl(value)']
    case 'bytes':
      return [`return readBytes(value, ${shape.buffer === true})`]
    case 'file':
      return [writeTypeGuard('value instanceof Blob', 'a file, sent as multipart/form-data'), 'return value']
    case 'array':
      return [...writeArrayChecks(shape), ...writeListBody(decoder(shape.items))]
    case 'tuple':
      return [...writeTupleChecks(shape), ...writeListBody(`(${writeTupleCodecChoice(shape, decoder)})`)]
    case 'set':
      return [...writeConversion(`${decoder({ kind: 'array', items: shape.items })}(value)`), 'return new Set(value)']
    case 'map':
      return [...writeConversion(`${decoder(toPairsShape(shape))}(value)`), 'return new Map(value)']
    case 'custom':
      return [
        ...writeConversion(`${decoder(shape.wire)}(value)`),
        `return wireTypes[${quote(shape.name)}].decode(value)`,
      ]
    case 'object':
      return writeObjectBody(shape, writer)
    case 'literal':
    case 'union':
      return writeUnionBody('decode', shape, writer)
  }
}

function writeConversion(expression: string): string[] {
  return [`value = ${expression}`, 'if (value instanceof Invalid) return value']
}

function writeListBody(decoder: string): string[] {
  return [
    'const result = []',
    'let invalid',
    'for (let index = 0; index < value.length; index++) {',
    `  const item = ${decoder}(value[index])`,
    '  if (!(item instanceof Invalid)) result.push(item)',
    '  else if ((invalid = under(index, item, invalid)).size >= maxIssues) break',
    '}',
    'return invalid ?? result',
  ]
}

function writeObjectBody(shape: ObjectShape, writer: ModuleWriter): string[] {
  const decoder = (inner: Shape): string => writer.declareCodec('decode', excludeUndefined(inner, writer.types))
  const reads: string[] = []
  const required: string[] = []
  const optional: string[] = []

  shape.properties.forEach((property, index) => {
    const [field, key, read] = [`field${index}`, quote(property.name), writePropertyAccess(property.name)]
    const decoded = `${decoder(property.shape)}(${read})`
    const isProto = property.name === '__proto__'

    if (mayBeAbsent(property, writer.types)) {
      reads.push(`const ${field} = ${read} === undefined ? undefined : ${decoded}`)
      optional.push(
        `if (${field} !== undefined) ${isProto ? `put(result, ${key}, ${field})` : `result[${key}] = ${field}`}`,
      )
    } else {
      reads.push(`const ${field} = ${decoded}`)
      required.push(`${isProto ? `[${key}]` : key}: ${field}`)
    }
    reads.push(`if (${field} instanceof Invalid) invalid = under(${key}, ${field}, invalid)`)
  })

  const rest = shape.indexes && [
    ...writeIndexLoopStart(shape, writer, decoder),
    '  if (!(item instanceof Invalid)) put(result, key, item)',
    '  else if ((invalid = under(key, item, invalid)).size >= maxIssues) break',
    '}',
  ]
  return [
    writeTypeGuard('isObject(value)', 'an object'),
    'let invalid',
    ...reads,
    `const result = { ${required.join(', ')} }`,
    ...optional,
    ...(rest ?? []),
    `return invalid ?? ${writeInstance(shape, writer)}`,
  ]
}

/** Writes the expression for the decoded object: `result` itself, or a class instance with the fields of `result`. */
function writeInstance(shape: ObjectShape, writer: ModuleWriter): string {
  const inputClass = shape.class === undefined ? undefined : writer.classes?.[shape.class]
  if (!inputClass) return 'result'

  const type = writer.declareConstant('class', `findClass(${quote(inputClass)})`)
  return `createInstance(${type}, ${writer.declareConstant('parameters', quote(inputClass.parameters))}, result)`
}
