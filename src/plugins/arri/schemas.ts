// Arri Type Definition, as of schema version 0.0.8.
import { mayBeAbsent, membersOf, type Property, type Shape, type ShapeOf, type Types } from '../protocols/shapes.ts'
import { findTag, identify, nameOf, scalarOf, type Tag } from './forms.ts'
import { findEnumFault, findPropertyFaults, findTagFault } from './identifiers.ts'
import { pascalCase } from './names.ts'

export interface Schema {
  type?: string
  enum?: string[]
  elements?: Schema
  values?: Schema
  properties?: Record<string, Schema>
  optionalProperties?: Record<string, Schema>
  discriminator?: string
  mapping?: Record<string, Schema>
  ref?: string
  isNullable?: true
  metadata?: { id?: string; description?: string; isDeprecated?: true }
}

/** Where a type is met. */
interface Place {
  /** For a warning: `the result of todos.list at [].owner`. */
  label: string
  steps: string
  /** The name for a type that has none. */
  hint: string
  /** The lists and records entered since the last object. Arri's recursion must pass through an object. */
  containers: Shape[]
}

const formless: Partial<Record<Shape['kind'], string>> = { tuple: 'a tuple', map: 'a Map', file: 'a file' }

/** Writes shapes in Arri's forms. A type has one id wherever it is met, and no two types share one. */
export class SchemaWriter {
  readonly warnings: Set<string> = new Set()
  readonly #types: Types
  readonly #numbers = new Map<Shape, number>()
  readonly #ids = new Map<string, string>()
  /** In lower case, since generators do not keep the case of a name. */
  readonly #taken = new Set<string>()
  /** The ids of the types being written, and of those in this definition that hold themselves. */
  readonly #open = new Set<string>()
  readonly #recursive = new Set<string>()
  readonly #reported = new Set<string>()

  constructor(types: Types) {
    this.#types = types
  }

  /** Whether a shape is an object or a tagged union, and nothing else: all that a definition can be. */
  isDefinition(members: Shape[]): boolean {
    return isPlainObject(members) || findTag(members, this.#types) !== undefined
  }

  define(shape: Shape, hint: string, label: string): Schema {
    this.#recursive.clear()
    return this.#write(shape, { label, steps: '', hint, containers: [] }, true)
  }

  /** Where a value cannot be absent, as in a list, `undefined` travels as `null`. */
  #write(shape: Shape, place: Place, canBeAbsent = false): Schema {
    const all = membersOf(shape, this.#types)
    const members = all.filter(({ kind }) => kind !== 'null' && kind !== 'undefined')
    const isNullable = all.some(({ kind }) => kind === 'null' || (kind === 'undefined' && !canBeAbsent))
    const schema = this.#formOf(members, nameOf(shape, this.#types), place)

    // The empty form takes null already, and Arri does not know it with anything beside it.
    return isNullable && Object.keys(schema).length > 0 ? { ...schema, isNullable } : schema
  }

  #formOf(members: Shape[], name: string | undefined, place: Place): Schema {
    const [only] = members
    if (!only || members.some(({ kind }) => kind === 'unknown')) return {}

    const texts = members.flatMap((each) =>
      each.kind === 'literal' && typeof each.value === 'string' ? each.value : [],
    )
    if (texts.length === members.length) return this.#writeLiterals([...new Set(texts)], members, name, place)

    const type = scalarOf(members)
    if (type) return { type }

    if (isPlainObject(members))
      return this.#named(members, name, place, (inside) => this.#objectOf(members[0].properties, inside))

    const tag = findTag(members, this.#types)
    if (tag) return this.#named(members, name, place, (inside) => this.#unionOf(tag, inside))
    if (members.length > 1) return this.#any(place, 'a union with no tag of distinct strings')
    return this.#containerOf(only, place)
  }

  #writeLiterals(texts: string[], members: Shape[], name: string | undefined, place: Place): Schema {
    const fault = findEnumFault(texts)
    if (!fault) return this.#named(members, name, place, () => ({ enum: texts }))

    this.#warnOnce(
      place,
      `cannot be an enum in Arri's generators: ${fault}. It is given as string, and is still validated.`,
    )
    return { type: 'string' }
  }

  #containerOf(shape: Shape, place: Place): Schema {
    if (place.containers.includes(shape)) return this.#any(place, 'a list or record that holds itself')
    const inside = (step: string, word: string): Place => ({
      ...below(place, step, word),
      containers: [...place.containers, shape],
    })

    if (shape.kind === 'array' || shape.kind === 'set')
      return { elements: this.#write(shape.items, inside('[]', 'item')) }
    if (shape.kind !== 'object') return this.#any(place, formless[shape.kind] ?? shape.kind)

    const [index, ...others] = shape.indexes ?? []
    if (!index || others.length > 0 || shape.properties.length > 0)
      return this.#any(place, 'an object with an index signature beside other members')
    return { values: this.#write(index.value, inside('[key]', 'value'), true) }
  }

  #named(members: Shape[], name: string | undefined, place: Place, write: (inside: Place) => Schema): Schema {
    const id = this.#idOf(identify(members, this.#numbers), name ?? place.hint)
    // Written out at every mention, types that all refer to each other would grow with the factorial of their number.
    if (this.#open.has(id) || this.#recursive.has(id)) {
      this.#recursive.add(id)
      return { ref: id }
    }

    this.#open.add(id)
    const schema = write({ ...place, hint: id, containers: [] })
    this.#open.delete(id)
    return { ...schema, metadata: { id, ...notesOf(name === undefined ? {} : (this.#types[name] ?? {})) } }
  }

  #objectOf(properties: Property[], place: Place, tagName?: string): Schema {
    const names = properties.map(({ name }) => name)
    for (const fault of findPropertyFaults(tagName === undefined ? names : [tagName, ...names]))
      this.#warnOnce(place, `has a property name that breaks Arri's generators: ${fault}. Rename the property.`)

    const entriesOf = (areOptional: boolean): [string, Schema][] =>
      properties
        .filter((property) => mayBeAbsent(property, this.#types) === areOptional)
        .map((property) => {
          const schema = this.#write(property.shape, below(place, `.${property.name}`, property.name), true)
          const metadata = { ...schema.metadata, ...notesOf(property) }
          return [property.name, Object.keys(metadata).length > 0 ? { ...schema, metadata } : schema]
        })

    const [required, optional] = [entriesOf(false), entriesOf(true)]
    return {
      properties: Object.fromEntries(required),
      ...(optional.length > 0 && { optionalProperties: Object.fromEntries(optional) }),
    }
  }

  #unionOf({ name, cases }: Tag, place: Place): Schema {
    const fault = findTagFault(name, [...cases.keys()])
    if (fault) this.#warnOnce(place, `has a tag that some of Arri's generated clients cannot use: ${fault}.`)

    const mapping = [...cases].map(([value, { properties }]) => {
      const id = this.#idOf(`${place.hint} ${value}`, `${place.hint} ${value}`)
      const untagged = properties.filter((property) => property.name !== name)
      return [value, { ...this.#objectOf(untagged, { ...place, hint: id }, name), metadata: { id } }]
    })
    return { discriminator: name, mapping: Object.fromEntries(mapping) }
  }

  #idOf(key: string, wanted: string): string {
    const known = this.#ids.get(key)
    if (known) return known

    let id = pascalCase(wanted)
    for (let number = 2; this.#taken.has(id.toLowerCase()); number++) id = `${pascalCase(wanted)}${number}`
    this.#taken.add(id.toLowerCase())
    this.#ids.set(key, id)
    return id
  }

  #any(place: Place, what: string): Schema {
    this.#warn(place, `is ${what}, which Arri has no form for. It is given as any.`)
    return {}
  }

  /** A name such as `_id` can be in every type of an app, so only its first place is reported. */
  #warnOnce(place: Place, text: string): void {
    if (!this.#reported.has(text)) this.#warn(place, text)
    this.#reported.add(text)
  }

  #warn({ label, steps }: Place, text: string): void {
    this.warnings.add(`${label}${steps && ` at ${steps}`} ${text}`)
  }
}

function isPlainObject(members: Shape[]): members is [ShapeOf<'object'>] {
  const [only] = members
  return members.length === 1 && only?.kind === 'object' && !only.indexes?.length
}

function below(place: Place, step: string, word: string): Place {
  return { ...place, steps: place.steps + step, hint: `${place.hint} ${word}` }
}

export function notesOf({ description, deprecated }: Pick<Property, 'description' | 'deprecated'>): Schema['metadata'] {
  return { ...(description && { description }), ...(deprecated !== undefined && { isDeprecated: true }) }
}
