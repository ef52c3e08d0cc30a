// Converts the contract's shapes to Arri Type Definition, schema version 0.0.8.
import {
  type ContractTypes,
  listMembers,
  mayBeAbsent,
  type Property,
  type Shape,
  type ShapeByKind,
} from '../protocols/shapes.ts'
import { findDiscriminatorProblem, findEnumProblem, findPropertyProblems } from './identifiers.ts'
import { toPascalCase } from './names.ts'
import {
  createIdentityKey,
  findCommonScalar,
  findDiscriminator,
  findTypeName,
  type UnionDiscriminator,
} from './schema-forms.ts'

export interface ArriSchema {
  type?: string
  enum?: string[]
  elements?: ArriSchema
  values?: ArriSchema
  properties?: Record<string, ArriSchema>
  optionalProperties?: Record<string, ArriSchema>
  discriminator?: string
  mapping?: Record<string, ArriSchema>
  ref?: string
  isNullable?: true
  metadata?: { id?: string; description?: string; isDeprecated?: true }
}

/** Where a type occurs within a procedure's input or response. */
interface SchemaLocation {
  /** The start of a warning, such as `The response of todos.list`. */
  label: string
  /** The path from there to the type, such as `[].owner`. */
  path: string
  /** The name to use for an anonymous type. */
  nameHint: string
  /** The lists and records entered since the last object. Arri's recursion must pass through an object. */
  containers: Shape[]
}

const unsupportedKinds: Partial<Record<Shape['kind'], string>> = { tuple: 'a tuple', map: 'a Map', file: 'a file' }

/** Converts shapes to Arri schemas. A type has the same id everywhere, and no two types share an id. */
export class ArriSchemaWriter {
  readonly warnings: Set<string> = new Set()
  readonly #types: ContractTypes
  readonly #shapeNumbers = new Map<Shape, number>()
  readonly #ids = new Map<string, string>()
  /** The ids in use, in lower case, because the generators do not keep the case of a name. */
  readonly #takenIds = new Set<string>()
  /** The ids of the types that are being written. */
  readonly #openIds = new Set<string>()
  /** The ids of the recursive types in the current definition. */
  readonly #recursiveIds = new Set<string>()
  readonly #reported = new Set<string>()

  constructor(types: ContractTypes) {
    this.#types = types
  }

  /** Whether the members are one object or a discriminated union. Arri allows nothing else as a definition. */
  isDefinition(members: Shape[]): boolean {
    return isPlainObject(members) || findDiscriminator(members, this.#types) !== undefined
  }

  define(shape: Shape, nameHint: string, label: string): ArriSchema {
    this.#recursiveIds.clear()
    return this.#write(shape, { label, path: '', nameHint, containers: [] }, true)
  }

  /** Where a value cannot be absent, as in an array, `undefined` is sent as `null`. */
  #write(shape: Shape, location: SchemaLocation, canBeAbsent = false): ArriSchema {
    const all = listMembers(shape, this.#types)
    const members = all.filter(({ kind }) => kind !== 'null' && kind !== 'undefined')
    const isNullable = all.some(({ kind }) => kind === 'null' || (kind === 'undefined' && !canBeAbsent))
    const schema = this.#writeForm(members, findTypeName(shape, this.#types), location)

    // The empty schema already accepts null, and Arri does not recognize it if it has any other key.
    return isNullable && Object.keys(schema).length > 0 ? { ...schema, isNullable } : schema
  }

  #writeForm(members: Shape[], name: string | undefined, location: SchemaLocation): ArriSchema {
    const [only] = members
    if (!only || members.some(({ kind }) => kind === 'unknown')) return {}

    const texts = members.flatMap((each) =>
      each.kind === 'literal' && typeof each.value === 'string' ? each.value : [],
    )
    if (texts.length === members.length) return this.#writeLiterals([...new Set(texts)], members, name, location)

    const type = findCommonScalar(members)
    if (type) return { type }

    if (isPlainObject(members))
      return this.#writeNamed(members, name, location, (inside) => this.#writeObject(members[0].properties, inside))

    const tag = findDiscriminator(members, this.#types)
    if (tag) return this.#writeNamed(members, name, location, (inside) => this.#writeUnion(tag, inside))
    if (members.length > 1) return this.#writeAny(location, 'a union with no tag of distinct strings')
    return this.#writeContainer(only, location)
  }

  #writeLiterals(texts: string[], members: Shape[], name: string | undefined, location: SchemaLocation): ArriSchema {
    const problem = findEnumProblem(texts)
    if (!problem) return this.#writeNamed(members, name, location, () => ({ enum: texts }))

    this.#warnOnce(
      location,
      `cannot be an enum in Arri's generators: ${problem}. It is described as string, and is still validated.`,
    )
    return { type: 'string' }
  }

  #writeContainer(shape: Shape, location: SchemaLocation): ArriSchema {
    if (location.containers.includes(shape)) return this.#writeAny(location, 'a list or record that holds itself')
    const enter = (step: string, word: string): SchemaLocation => ({
      ...descend(location, step, word),
      containers: [...location.containers, shape],
    })

    if (shape.kind === 'array' || shape.kind === 'set')
      return { elements: this.#write(shape.items, enter('[]', 'item')) }
    if (shape.kind !== 'object') return this.#writeAny(location, unsupportedKinds[shape.kind] ?? shape.kind)

    const [index, ...others] = shape.indexes ?? []
    if (!index || others.length > 0 || shape.properties.length > 0)
      return this.#writeAny(location, 'an object with an index signature beside other members')
    return { values: this.#write(index.value, enter('[key]', 'value'), true) }
  }

  #writeNamed(
    members: Shape[],
    name: string | undefined,
    location: SchemaLocation,
    write: (inside: SchemaLocation) => ArriSchema,
  ): ArriSchema {
    const id = this.#assignId(createIdentityKey(members, this.#shapeNumbers), name ?? location.nameHint)
    // If mutually recursive types were inlined at every use, the schema would grow with the factorial of their number.
    if (this.#openIds.has(id) || this.#recursiveIds.has(id)) {
      this.#recursiveIds.add(id)
      return { ref: id }
    }

    this.#openIds.add(id)
    const schema = write({ ...location, nameHint: id, containers: [] })
    this.#openIds.delete(id)
    return { ...schema, metadata: { id, ...getMetadata(name === undefined ? {} : (this.#types[name] ?? {})) } }
  }

  #writeObject(properties: Property[], location: SchemaLocation, tagName?: string): ArriSchema {
    const names = properties.map(({ name }) => name)
    for (const problem of findPropertyProblems(tagName === undefined ? names : [tagName, ...names]))
      this.#warnOnce(location, `has a property name that breaks Arri's generators: ${problem}. Rename the property.`)

    const writeEntries = (areOptional: boolean): [string, ArriSchema][] =>
      properties
        .filter((property) => mayBeAbsent(property, this.#types) === areOptional)
        .map((property) => {
          const schema = this.#write(property.shape, descend(location, `.${property.name}`, property.name), true)
          const metadata = { ...schema.metadata, ...getMetadata(property) }
          return [property.name, Object.keys(metadata).length > 0 ? { ...schema, metadata } : schema]
        })

    const [required, optional] = [writeEntries(false), writeEntries(true)]
    return {
      properties: Object.fromEntries(required),
      ...(optional.length > 0 && { optionalProperties: Object.fromEntries(optional) }),
    }
  }

  #writeUnion({ name, cases }: UnionDiscriminator, location: SchemaLocation): ArriSchema {
    const problem = findDiscriminatorProblem(name, [...cases.keys()])
    if (problem) this.#warnOnce(location, `has a tag that some of Arri's generated clients cannot use: ${problem}.`)

    const mapping = [...cases].map(([value, { properties }]) => {
      const id = this.#assignId(`${location.nameHint} ${value}`, `${location.nameHint} ${value}`)
      const untagged = properties.filter((property) => property.name !== name)
      return [value, { ...this.#writeObject(untagged, { ...location, nameHint: id }, name), metadata: { id } }]
    })
    return { discriminator: name, mapping: Object.fromEntries(mapping) }
  }

  #assignId(key: string, wanted: string): string {
    const existing = this.#ids.get(key)
    if (existing) return existing

    let id = toPascalCase(wanted)
    for (let number = 2; this.#takenIds.has(id.toLowerCase()); number++) id = `${toPascalCase(wanted)}${number}`
    this.#takenIds.add(id.toLowerCase())
    this.#ids.set(key, id)
    return id
  }

  #writeAny(location: SchemaLocation, what: string): ArriSchema {
    this.#warn(location, `is ${what}, which Arri does not support. It is described as any.`)
    return {}
  }

  /** A name such as `_id` can be in every type of an app, so only its first occurrence is reported. */
  #warnOnce(location: SchemaLocation, text: string): void {
    if (!this.#reported.has(text)) this.#warn(location, text)
    this.#reported.add(text)
  }

  #warn({ label, path }: SchemaLocation, text: string): void {
    this.warnings.add(`${label}${path && ` at ${path}`} ${text}`)
  }
}

function isPlainObject(members: Shape[]): members is [ShapeByKind<'object'>] {
  const [only] = members
  return members.length === 1 && only?.kind === 'object' && !only.indexes?.length
}

function descend(location: SchemaLocation, step: string, word: string): SchemaLocation {
  return { ...location, path: location.path + step, nameHint: `${location.nameHint} ${word}` }
}

export function getMetadata({
  description,
  deprecated,
}: Pick<Property, 'description' | 'deprecated'>): ArriSchema['metadata'] {
  return { ...(description && { description }), ...(deprecated !== undefined && { isDeprecated: true }) }
}
