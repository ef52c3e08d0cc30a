import { bigintPattern } from '../formats.ts'
import {
  accepts,
  findTag,
  indexesOf,
  isPlainString,
  literalsOf,
  mayBeAbsent,
  membersOf,
  resolve,
  whenPresent,
  wireMembersOf,
} from '../inspect.ts'
import { partialFields } from '../overlaps.ts'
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
import { base64Pattern, escapeText, keyPattern, patternsOf } from './schema-patterns.ts'

/** A schema of JSON Schema 2020-12. */
export type JsonSchema = Record<string, unknown>

export interface SchemaOptions {
  /** An input has more spellings than a result: a bigint may be a number, and base64 may be URL-safe. */
  side: 'input' | 'result'
  /** Goes before the name of a named type in a `$ref`. Default: `#/$defs/`. */
  refPrefix?: string
  /** Gives the name under which a named type is defined. Default: its own. */
  rename?: (name: string) => string
  /** Draft 7, which OpenRPC uses, spells tuples in another way. Default: 2020-12. */
  draft?: 7 | undefined
  /** Any value may be null, and any field absent: the results of a project without `strictNullChecks`. */
  isNullable?: boolean | undefined
}

export interface SchemaWriter {
  schema(shape: Shape): JsonSchema
  /** The named types that the schemas so far refer to, to be placed where `refPrefix` points. */
  definitions(): Record<string, JsonSchema>
}

/** A whole schema document for one shape, with its named types under `$defs`. */
export function emitJsonSchema(shape: Shape, types: NamedTypes, side: SchemaOptions['side']): JsonSchema {
  const writer = createSchemaWriter(types, { side })
  const schema = writer.schema(shape)
  const $defs = writer.definitions()
  return {
    $schema: 'https://json-schema.org/draft/2020-12/schema',
    ...schema,
    ...(Object.keys($defs).length > 0 && { $defs }),
  }
}

/** Writes schemas that share their named types, as those of an OpenAPI document do. */
export function createSchemaWriter(types: NamedTypes, options: SchemaOptions): SchemaWriter {
  const { side, refPrefix = '#/$defs/', rename = (name) => name, draft, isNullable } = options
  const wanted = new Set<string>()

  function schema(shape: Shape): JsonSchema {
    const written = writeSchema(shape)
    // A named type's own definition allows null, and a file is no JSON.
    const isExempt =
      ['ref', 'file', 'response', 'toJSON', 'custom'].includes(shape.kind) || accepts(shape, 'null', types)
    return isNullable && !isExempt ? allowNull(written) : written
  }

  function writeSchema(shape: Shape): JsonSchema {
    switch (shape.kind) {
      case 'ref':
        wanted.add(shape.name)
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
        return stringSchema(shape)
      case 'number':
        return numberSchema(shape)
      case 'bigint':
        return bigintSchema(shape, side)
      case 'date':
        return stringSchema({ kind: 'string', formats: ['date-time'] })
      case 'url':
        return stringSchema({ kind: 'string', formats: ['url'] })
      case 'bytes':
        return { type: 'string', contentEncoding: 'base64', ...(side === 'input' && { pattern: base64Pattern }) }
      case 'file':
      case 'response':
        return { type: 'string', contentMediaType: 'application/octet-stream' }
      case 'toJSON':
      case 'custom':
        return schema(shape.wire)
      case 'array':
        return defined({
          type: 'array',
          items: schema(shape.items),
          minItems: shape.minLength,
          maxItems: shape.maxLength,
        })
      // No `uniqueItems`: a repeat in an input is taken, and two objects of a set may look alike.
      case 'set':
        return { type: 'array', items: schema(shape.items) }
      case 'map':
        return {
          type: 'array',
          items: tupleSchema({ kind: 'tuple', elements: [{ shape: shape.keys }, { shape: shape.values }] }),
        }
      case 'tuple':
        return tupleSchema(shape)
      case 'object':
        return objectSchema(shape)
      case 'union':
        return unionSchema(shape.members)
    }
  }

  /** `anyOf`, since the members of a TypeScript union may overlap. */
  function unionSchema(members: Shape[]): JsonSchema {
    const values = members.every(({ kind }) => kind === 'literal') && literalsOf({ kind: 'union', members }, types)
    if (!values) return { anyOf: members.map(writeSchema), ...(side === 'input' && partialFieldRules(members)) }

    const kinds = new Set(values.map((value) => typeof value))
    return { ...(kinds.size === 1 && { type: typeof values[0] }), enum: [...new Set(values)] }
  }

  /** Among the members that a tag leaves, a field that only some declare must still fit one of them. */
  function partialFieldRules(members: Shape[]): JsonSchema {
    const objects = membersOf({ kind: 'union', members }, types).filter((member) =>
      wireMembersOf(member, types).some(({ kind }) => kind === 'object'),
    )
    const tag = findTag(objects, types)

    const rules = [...(tag?.cases ?? [[undefined, objects] as const])].flatMap(([literal, sharing]) => {
      const fields = [...partialFields(sharing, types)].map(([name, shapes]) => [name, { anyOf: shapes.map(schema) }])
      const isOther = { not: { type: 'object', ...(tag && { properties: { [tag.name]: { const: literal } } }) } }
      return fields.length > 0 ? [{ anyOf: [isOther, { type: 'object', properties: Object.fromEntries(fields) }] }] : []
    })
    return rules.length > 0 ? { allOf: rules } : {}
  }

  /** JSON Schema cannot count from the end, so what follows a rest element may stand anywhere in the rest. */
  function tupleSchema({ elements, rest, trailing = [] }: TupleShape): JsonSchema {
    const prefixItems = elements.map(({ shape, optional }) =>
      optional && !accepts(shape, 'null', types) ? unionSchema([shape, { kind: 'undefined' }]) : schema(shape),
    )
    const [first, others] = draft === 7 && elements.length > 0 ? ['items', 'additionalItems'] : ['prefixItems', 'items']
    return defined({
      type: 'array',
      [first]: prefixItems.length > 0 ? prefixItems : undefined,
      [others]: rest && (trailing.length > 0 ? unionSchema([rest, ...trailing]) : schema(rest)),
      minItems: elements.filter(({ optional }) => !optional).length + trailing.length,
      maxItems: rest ? undefined : elements.length,
    })
  }

  /** Objects stay open: an input's other fields are dropped, and a later version may add to a result. */
  function objectSchema(shape: ObjectShape): JsonSchema {
    const properties = shape.properties.map((each) => [each.name, { ...present(each.shape), ...annotations(each) }])
    const required = shape.properties.filter((each) => !isNullable && !mayBeAbsent(each, types)).map(({ name }) => name)

    return {
      type: 'object',
      ...(properties.length > 0 && { properties: Object.fromEntries(properties) }),
      ...(required.length > 0 && { required }),
      ...indexKeywords(shape),
    }
  }

  function indexKeywords(shape: ObjectShape): JsonSchema {
    const indexes = indexesOf(shape, types).map(({ key, value }) => ({
      key: resolve(key, types),
      value: present(value),
    }))
    const [first] = indexes
    if (!first) return {}

    const isRecord = shape.properties.length === 0
    if (isPlainString(first.key)) return { additionalProperties: first.value }
    if (isRecord && indexes.length === 1 && first.key.kind === 'string') {
      return { propertyNames: schema(first.key), additionalProperties: first.value }
    }

    // Unlike `additionalProperties`, a pattern would hold for declared properties too.
    const undeclared = isRecord ? '' : `^(?!(?:${shape.properties.map(({ name }) => escapeText(name)).join('|')})$)`
    const patterns = indexes.filter(({ key }) => !isPlainString(key))
    return defined({
      patternProperties: Object.fromEntries(patterns.map(({ key, value }) => [undeclared + keyPattern(key), value])),
      additionalProperties: indexes.find(({ key }) => isPlainString(key))?.value ?? (isRecord ? false : undefined),
    })
  }

  function present(shape: Shape): JsonSchema {
    return schema(whenPresent(shape, types))
  }

  function definitions(): Record<string, JsonSchema> {
    const entries: [string, JsonSchema][] = []
    // The set grows while it is read.
    for (const name of wanted) {
      const shape = resolve({ kind: 'ref', name }, types)
      entries.push([rename(name), { ...schema(shape), ...annotations(types[name] as NamedType) }])
    }
    return Object.fromEntries(entries)
  }

  return { schema, definitions }
}

/** JSON Schema has no name for a slug, and its `time` must have a zone. The pattern says all for those. */
const formatNames: Partial<Record<StringFormat, string | undefined>> = { url: 'uri', slug: undefined, time: undefined }

function stringSchema(shape: StringShape): JsonSchema {
  const names = (shape.formats ?? []).flatMap((name) => (name in formatNames ? (formatNames[name] ?? []) : name))
  const [format, ...moreFormats] = names
  const [pattern, ...morePatterns] = patternsOf(shape)
  const allOf = [...moreFormats.map((each) => ({ format: each })), ...morePatterns.map((each) => ({ pattern: each }))]

  const { minLength, maxLength } = shape
  return defined({ type: 'string', minLength, maxLength, format, pattern, allOf: allOf.length > 0 ? allOf : undefined })
}

function numberSchema({ integer, min, max, size }: NumberShape): JsonSchema {
  const safe = Number.MAX_SAFE_INTEGER
  return defined({
    type: integer ? 'integer' : 'number',
    format: size === 'float32' ? 'float' : size,
    minimum: integer ? Math.max(min ?? -safe, -safe) : min,
    maximum: integer ? Math.min(max ?? safe, safe) : max,
  })
}

/** No keyword bounds a number that is written as text, so there the bounds are annotations. */
function bigintSchema({ min, max, size }: BigintShape, side: SchemaOptions['side']): JsonSchema {
  const text = defined({
    type: 'string',
    format: size,
    pattern: `^${bigintPattern}$`,
    'x-minimum': min,
    'x-maximum': max,
  })
  if (side === 'result') return text

  const bounds = { min: Number(min ?? -Infinity), max: Number(max ?? Infinity) }
  return { anyOf: [text, numberSchema({ kind: 'number', integer: true, ...bounds })] }
}

export function annotations({ description, deprecated }: Documented): JsonSchema {
  const reason = typeof deprecated === 'string' ? `Deprecated: ${deprecated}` : undefined
  return defined({
    description: [description, reason].filter(Boolean).join('\n\n') || undefined,
    deprecated: deprecated === undefined ? undefined : true,
  })
}

function defined(keywords: JsonSchema): JsonSchema {
  return Object.fromEntries(Object.entries(keywords).filter(([, value]) => value !== undefined))
}

function allowNull(schema: JsonSchema): JsonSchema {
  if (schema.type === 'null') return schema
  if (typeof schema.type === 'string' && !('const' in schema) && !('enum' in schema))
    return { ...schema, type: [schema.type, 'null'] }
  return { anyOf: [schema, { type: 'null' }] }
}
