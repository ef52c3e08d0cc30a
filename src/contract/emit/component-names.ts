// Code generators make a type only for a schema in `components`, and type an inline object as `any`. This file moves
// every inline object there. A name says where its schema is used, so it does not change when other functions do.
import type { JsonSchema } from './json-schema.ts'

export interface ComponentNamer {
  /** Returns a `$ref` to a body or result. A scalar stays inline, because generators type it correctly there. */
  nameWhole(schema: JsonSchema, name: string): JsonSchema
  /** Returns the schema with a `$ref` in place of each object, whether that is the schema itself or a part of it. */
  nameObjects(schema: JsonSchema, name: string): JsonSchema
  /** Like `nameObjects`, for the schema of an error response. Each failure is named by its code. */
  nameFailures(schema: JsonSchema, prefix: string): JsonSchema
}

const refPrefix = '#/components/schemas/'

/** Names the objects inside the given components. The namer adds each new component to `components`. */
export function createComponentNamer(components: Record<string, JsonSchema>): ComponentNamer {
  const taken = new Set(Object.keys(components).map(foldName))
  const defined = new Map<string, JsonSchema>()

  function define(wanted: string, schema: JsonSchema): JsonSchema {
    // One schema can occur several times in a function, as in the GET and the POST of a query.
    const key = wanted + JSON.stringify(schema)
    const earlier = defined.get(key)
    if (earlier) return earlier

    let name = wanted
    for (let count = 2; taken.has(foldName(name)); count++) name = wanted + count
    taken.add(foldName(name))
    defined.set(key, { $ref: refPrefix + name })
    components[name] = nameParts(schema, name)
    return { $ref: refPrefix + name }
  }

  /** Returns the definition of the component `name`, with the objects inside it named. */
  function nameParts(schema: JsonSchema, name: string): JsonSchema {
    const present = excludeNull(schema)
    if (present && needsName(present)) return nameObjects(schema, `${name}Value`)

    const { properties, patternProperties, prefixItems, items, additionalProperties, anyOf, allOf } = schema as Parts
    return {
      ...schema,
      ...(properties && {
        properties: mapValues(properties, (each, key) => nameObjects(each, name + (toPascalCase(key) || 'Field'))),
      }),
      ...(patternProperties && {
        patternProperties: mapValues(patternProperties, (each) => nameObjects(each, `${name}Value`)),
      }),
      ...(additionalProperties && { additionalProperties: nameObjects(additionalProperties, `${name}Value`) }),
      ...(prefixItems && { prefixItems: prefixItems.map((each, at) => nameObjects(each, `${name}Item${at + 1}`)) }),
      ...(items && { items: nameObjects(items, `${name}Item`) }),
      ...(anyOf && nameMembers(anyOf, name)),
      ...(allOf && isExtension(schema) && { allOf: allOf.map((each) => nameParts(each, name)) }),
    }
  }

  function nameObjects(schema: JsonSchema, name: string): JsonSchema {
    // The documentation belongs to the field that has this type, so it stays beside the reference.
    const { description, deprecated, ...type } = schema
    const docs = { ...(description !== undefined && { description }), ...(deprecated !== undefined && { deprecated }) }
    const present = excludeNull(type)

    if (present && needsName(present)) return { anyOf: [define(name, present), { type: 'null' }], ...docs }
    return needsName(type) ? { ...define(name, type), ...docs } : nameParts(schema, name)
  }

  /** Without a `discriminator`, a generated client decodes a value as the first member that has the same fields. */
  function nameMembers(members: JsonSchema[], name: string): JsonSchema {
    const tag = findTag(members)
    const hasOneType = members.filter(({ type }) => type !== 'null').length === 1
    const anyOf = members.map((member, index) => {
      const label = tag ? formatTagValue(tag.name, tag.values[index]) : ''
      return nameObjects(member, hasOneType ? name : name + (label || `Variant${index + 1}`))
    })
    if (!tag?.values.every((value) => typeof value === 'string')) return { anyOf }

    const mapping = Object.fromEntries(tag.values.map((value, index) => [value, anyOf[index]?.$ref]))
    return { anyOf, discriminator: { propertyName: tag.name, mapping } }
  }

  /** Finds a required property that has a different constant in each member of a union. */
  function findTag(members: JsonSchema[]): { name: string; values: unknown[] } | undefined {
    const constants = members.map((member) => listConstants(followReference(member)))
    if (members.length < 2) return undefined

    return [...(constants[0]?.keys() ?? [])]
      .map((name) => ({ name, values: constants.map((each) => each.get(name)) }))
      .find(({ values }) => !values.includes(undefined) && new Set(values).size === members.length)
  }

  function followReference(schema: JsonSchema): JsonSchema {
    return typeof schema.$ref === 'string' ? (components[schema.$ref.slice(refPrefix.length)] ?? {}) : schema
  }

  function needsName(schema: JsonSchema): boolean {
    const { properties, anyOf } = schema as Parts
    return properties !== undefined || isExtension(schema) || (anyOf !== undefined && findTag(anyOf) !== undefined)
  }

  function nameFailures(schema: JsonSchema, prefix: string): JsonSchema {
    const { anyOf, allOf = [] } = schema as Parts
    if (anyOf) return { ...schema, anyOf: anyOf.map((each) => nameFailures(each, prefix)) }

    const code = [schema, ...allOf].map((each) => listConstants(each).get('code')).find(Boolean)
    return nameObjects(schema, `${prefix}${toPascalCase(String(code ?? ''))}Failure`)
  }

  for (const name of Object.keys(components).sort()) components[name] = nameParts(components[name] as JsonSchema, name)
  return {
    nameWhole: (schema, name) => (isStructured(schema) ? define(name, schema) : schema),
    nameObjects,
    nameFailures,
  }
}

/** The keywords whose values are schemas. */
interface Parts {
  properties?: Record<string, JsonSchema>
  patternProperties?: Record<string, JsonSchema>
  additionalProperties?: JsonSchema | false
  prefixItems?: JsonSchema[]
  items?: JsonSchema
  anyOf?: JsonSchema[]
  allOf?: JsonSchema[]
}

/** Turns both `todos.addMany` and `TODOS_ADD_MANY` into `TodosAddMany`. A component's name must be ASCII. */
export function toPascalCase(text: string): string {
  const words =
    text
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .match(/[A-Za-z\d]+/g) ?? []
  return words
    .map((word) => word.charAt(0).toUpperCase() + (/[a-z]/.test(word) ? word : word.toLowerCase()).slice(1))
    .join('')
}

/** Generators respell names for their language, so names that differ only in case or punctuation would clash. */
function foldName(name: string): string {
  return name.replace(/[^A-Za-z\d]/g, '').toLowerCase()
}

function formatTagValue(tagName: string, value: unknown): string {
  return toPascalCase(typeof value === 'string' ? value : `${tagName} ${value}`)
}

function listConstants(schema: JsonSchema): Map<string, unknown> {
  const { properties = {}, required = [] } = schema as Parts & { required?: string[] }
  return new Map(required.map((name) => [name, properties[name]?.const]))
}

/** Whether the schema adds fields to another schema, as a declared failure does to the schema of all failures. */
function isExtension({ allOf, anyOf, type }: JsonSchema): boolean {
  return allOf !== undefined && anyOf === undefined && type === undefined
}

function isStructured(schema: JsonSchema): boolean {
  const { anyOf } = schema as Parts
  if (anyOf) return anyOf.some((member) => '$ref' in member || isStructured(member))
  return [schema.type].flat().some((type) => type === 'object' || type === 'array')
}

/** Returns the schema without `null`, or undefined if the schema does not list `null`. */
function excludeNull(schema: JsonSchema): JsonSchema | undefined {
  if (Array.isArray(schema.type)) return { ...schema, type: schema.type.find((type) => type !== 'null') }

  const { anyOf = [], ...rest } = schema as Parts
  const present = anyOf.filter(({ type }) => type !== 'null')
  if (present.length === anyOf.length) return undefined
  return present.length === 1 ? present[0] : { ...rest, anyOf: present }
}

function mapValues(
  schemas: Record<string, JsonSchema>,
  replace: (schema: JsonSchema, key: string) => JsonSchema,
): Record<string, JsonSchema> {
  return Object.fromEntries(Object.entries(schemas).map(([key, schema]) => [key, replace(schema, key)]))
}
