import { bigintPattern } from '../formats.ts'
import {
  accepts,
  excludeUndefined,
  findTag,
  isPlainString,
  listIndexSignatures,
  listLiterals,
  listMembers,
  listWireMembers,
  mayBeAbsent,
  resolve,
} from '../inspect.ts'
import type {
  BigintShape,
  Documented,
  NamedType,
  NamedTypes,
  NumberShape,
  ObjectShape,
  Shape,
  StringFormat,
  StringShape,
  TupleShape,
} from '../shape.ts'
import { findPartialFields } from '../union-overlaps.ts'
import { base64Pattern, createKeyPattern, escapeRegExp, listPatterns } from './schema-patterns.ts'

/** A schema in JSON Schema 2020-12. */
export type JsonSchema = Record<string, unknown>

export interface SchemaOptions {
  /** An input allows more encodings than a result: a bigint may be a number, and base64 may be URL-safe. */
  side: 'input' | 'result'
  /** The text before a type's name in a `$ref`. Default: `#/$defs/`. */
  refPrefix?: string
  /** Returns the name under which a named type is defined. Default: the type's own name. */
  rename?: (name: string) => string
  /** Draft 7, which OpenRPC uses, has other keywords for tuples. Default: 2020-12. */
  draft?: 7 | undefined
  /**
   * Allows any value to be null and any field to be absent, for the results of a project without `strictNullChecks`.
   */
  isNullable?: boolean | undefined
}

export interface JsonSchemaWriter {
  write(shape: Shape): JsonSchema
  /** Returns the named types that the schemas written so far reference. Put them where `refPrefix` points. */
  writeDefinitions(): Record<string, JsonSchema>
}

/** Returns a complete schema document for one shape, with its named types under `$defs`. */
export function emitJsonSchema(shape: Shape, types: NamedTypes, side: SchemaOptions['side']): JsonSchema {
  const writer = createSchemaWriter(types, { side })
  const schema = writer.write(shape)
  const $defs = writer.writeDefinitions()
  return {
    $schema: 'https://json-schema.org/draft/2020-12/schema',
    ...schema,
    ...(Object.keys($defs).length > 0 && { $defs }),
  }
}

/** Creates a writer for several schemas that share their named types, such as the schemas of an OpenAPI document. */
export function createSchemaWriter(types: NamedTypes, options: SchemaOptions): JsonSchemaWriter {
  const { side, refPrefix = '#/$defs/', rename = (name) => name, draft, isNullable } = options
  const referencedNames = new Set<string>()

  function write(shape: Shape): JsonSchema {
    const written = writeStrict(shape)
    // A reference needs no null, because the type's definition allows it. A file needs none, because it is not JSON.
    const isExempt =
      ['ref', 'file', 'response', 'toJSON', 'custom'].includes(shape.kind) || accepts(shape, 'null', types)
    return isNullable && !isExempt ? allowNull(written) : written
  }

  function writeStrict(shape: Shape): JsonSchema {
    switch (shape.kind) {
      case 'ref':
        referencedNames.add(shape.name)
        return { $ref: refPrefix + encodeURIComponent(rename(shape.name).replaceAll('~', '~0').replaceAll('/', '~1')) }
      case 'unknown':
        return {}
      case 'never':
        return { not: {} }
      case 'null':
      case 'undefined':
        return { type: 'null' }
      case 'boolean':
        return { type: 'boolean' }
      case 'literal':
        return { type: typeof shape.value, const: shape.value }
      case 'string':
        return writeString(shape)
      case 'number':
        return writeNumber(shape)
      case 'bigint':
        return writeBigint(shape, side)
      case 'date':
        return writeString({ kind: 'string', formats: ['date-time'] })
      case 'url':
        return writeString({ kind: 'string', formats: ['url'] })
      case 'bytes':
        return { type: 'string', contentEncoding: 'base64', ...(side === 'input' && { pattern: base64Pattern }) }
      case 'file':
      case 'response':
        return { type: 'string', contentMediaType: 'application/octet-stream' }
      case 'toJSON':
      case 'custom':
        return write(shape.wire)
      case 'array':
        return omitUndefined({
          type: 'array',
          items: write(shape.items),
          minItems: shape.minLength,
          maxItems: shape.maxLength,
        })
      // A set has no `uniqueItems`: an input may repeat an item, and two objects in a set may have equal JSON.
      case 'set':
        return { type: 'array', items: write(shape.items) }
      case 'map':
        return {
          type: 'array',
          items: writeTuple({ kind: 'tuple', elements: [{ shape: shape.keys }, { shape: shape.values }] }),
        }
      case 'tuple':
        return writeTuple(shape)
      case 'object':
        return writeObject(shape)
      case 'union':
        return writeUnion(shape.members)
    }
  }

  /** A union uses `anyOf` and not `oneOf`, because the members of a TypeScript union may overlap. */
  function writeUnion(members: Shape[]): JsonSchema {
    const values = members.every(({ kind }) => kind === 'literal') && listLiterals({ kind: 'union', members }, types)
    if (!values) return { anyOf: members.map(writeStrict), ...(side === 'input' && writePartialFieldRules(members)) }

    const kinds = new Set(values.map((value) => typeof value))
    return { ...(kinds.size === 1 && { type: typeof values[0] }), enum: [...new Set(values)] }
  }

  /**
   * Returns the rules for fields that only some members of a union declare. Among the members with the same tag value,
   * such a field must match at least one of its declarations.
   */
  function writePartialFieldRules(members: Shape[]): JsonSchema {
    const objects = listMembers({ kind: 'union', members }, types).filter((member) =>
      listWireMembers(member, types).some(({ kind }) => kind === 'object'),
    )
    const tag = findTag(objects, types)

    const rules = [...(tag?.cases ?? [[undefined, objects] as const])].flatMap(([literal, sharing]) => {
      const fields = [...findPartialFields(sharing, types)].map(([name, shapes]) => [
        name,
        { anyOf: shapes.map(write) },
      ])
      const isOther = { not: { type: 'object', ...(tag && { properties: { [tag.name]: { const: literal } } }) } }
      return fields.length > 0 ? [{ anyOf: [isOther, { type: 'object', properties: Object.fromEntries(fields) }] }] : []
    })
    return rules.length > 0 ? { allOf: rules } : {}
  }

  /** JSON Schema cannot index from the end, so the elements after a rest element are allowed anywhere in the rest. */
  function writeTuple({ elements, rest, trailing = [] }: TupleShape): JsonSchema {
    const prefixItems = elements.map(({ shape, optional }) =>
      optional && !accepts(shape, 'null', types) ? writeUnion([shape, { kind: 'undefined' }]) : write(shape),
    )
    const [first, others] = draft === 7 && elements.length > 0 ? ['items', 'additionalItems'] : ['prefixItems', 'items']
    return omitUndefined({
      type: 'array',
      [first]: prefixItems.length > 0 ? prefixItems : undefined,
      [others]: rest && (trailing.length > 0 ? writeUnion([rest, ...trailing]) : write(rest)),
      minItems: elements.filter(({ optional }) => !optional).length + trailing.length,
      maxItems: rest ? undefined : elements.length,
    })
  }

  /**
   * Objects allow unknown fields: the server drops them from an input, and a later version may add some to a result.
   */
  function writeObject(shape: ObjectShape): JsonSchema {
    const properties = shape.properties.map((each) => [
      each.name,
      { ...writeWhenPresent(each.shape), ...createAnnotations(each) },
    ])
    const required = shape.properties.filter((each) => !isNullable && !mayBeAbsent(each, types)).map(({ name }) => name)

    return {
      type: 'object',
      ...(properties.length > 0 && { properties: Object.fromEntries(properties) }),
      ...(required.length > 0 && { required }),
      ...writeIndexKeywords(shape),
    }
  }

  function writeIndexKeywords(shape: ObjectShape): JsonSchema {
    const indexes = listIndexSignatures(shape, types).map(({ key, value }) => ({
      key: resolve(key, types),
      value: writeWhenPresent(value),
    }))
    const [first] = indexes
    if (!first) return {}

    const isRecord = shape.properties.length === 0
    if (isPlainString(first.key)) return { additionalProperties: first.value }
    if (isRecord && indexes.length === 1 && first.key.kind === 'string') {
      return { propertyNames: write(first.key), additionalProperties: first.value }
    }

    // Unlike `additionalProperties`, `patternProperties` also applies to declared properties, so the pattern excludes
    // them.
    const undeclared = isRecord ? '' : `^(?!(?:${shape.properties.map(({ name }) => escapeRegExp(name)).join('|')})$)`
    const patterns = indexes.filter(({ key }) => !isPlainString(key))
    return omitUndefined({
      patternProperties: Object.fromEntries(
        patterns.map(({ key, value }) => [undeclared + createKeyPattern(key), value]),
      ),
      additionalProperties: indexes.find(({ key }) => isPlainString(key))?.value ?? (isRecord ? false : undefined),
    })
  }

  function writeWhenPresent(shape: Shape): JsonSchema {
    return write(excludeUndefined(shape, types))
  }

  function writeDefinitions(): Record<string, JsonSchema> {
    const entries: [string, JsonSchema][] = []
    // Writing a definition may reference more types, and the loop visits those names too.
    for (const name of referencedNames) {
      const shape = resolve({ kind: 'ref', name }, types)
      entries.push([rename(name), { ...write(shape), ...createAnnotations(types[name] as NamedType) }])
    }
    return Object.fromEntries(entries)
  }

  return { write, writeDefinitions }
}

/**
 * The formats that JSON Schema names differently, or lacks. It has no slug format, and its `time` requires a time zone,
 * so only a pattern describes those two.
 */
const formatNames: Partial<Record<StringFormat, string | undefined>> = { url: 'uri', slug: undefined, time: undefined }

function writeString(shape: StringShape): JsonSchema {
  const names = (shape.formats ?? []).flatMap((name) => (name in formatNames ? (formatNames[name] ?? []) : name))
  const [format, ...moreFormats] = names
  const [pattern, ...morePatterns] = listPatterns(shape)
  const allOf = [...moreFormats.map((each) => ({ format: each })), ...morePatterns.map((each) => ({ pattern: each }))]

  const { minLength, maxLength } = shape
  return omitUndefined({
    type: 'string',
    minLength,
    maxLength,
    format,
    pattern,
    allOf: allOf.length > 0 ? allOf : undefined,
  })
}

function writeNumber({ integer, min, max, size }: NumberShape): JsonSchema {
  const safe = Number.MAX_SAFE_INTEGER
  return omitUndefined({
    type: integer ? 'integer' : 'number',
    format: size === 'float32' ? 'float' : size,
    minimum: integer ? Math.max(min ?? -safe, -safe) : min,
    maximum: integer ? Math.min(max ?? safe, safe) : max,
  })
}

/** JSON Schema has no keyword that bounds a number in a string, so the string form has its bounds as annotations. */
function writeBigint({ min, max, size }: BigintShape, side: SchemaOptions['side']): JsonSchema {
  const text = omitUndefined({
    type: 'string',
    format: size,
    pattern: `^${bigintPattern}$`,
    'x-minimum': min,
    'x-maximum': max,
  })
  if (side === 'result') return text

  const bounds = { min: Number(min ?? -Infinity), max: Number(max ?? Infinity) }
  return { anyOf: [text, writeNumber({ kind: 'number', integer: true, ...bounds })] }
}

export function createAnnotations({ description, deprecated }: Documented): JsonSchema {
  const reason = typeof deprecated === 'string' ? `Deprecated: ${deprecated}` : undefined
  return omitUndefined({
    description: [description, reason].filter(Boolean).join('\n\n') || undefined,
    deprecated: deprecated === undefined ? undefined : true,
  })
}

function omitUndefined(keywords: JsonSchema): JsonSchema {
  return Object.fromEntries(Object.entries(keywords).filter(([, value]) => value !== undefined))
}

function allowNull(schema: JsonSchema): JsonSchema {
  if (schema.type === 'null') return schema
  if (typeof schema.type === 'string' && !('const' in schema) && !('enum' in schema))
    return { ...schema, type: [schema.type, 'null'] }
  return { anyOf: [schema, { type: 'null' }] }
}
