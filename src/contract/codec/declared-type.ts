import { findTag, listMembers, listWireMembers, resolve, toPairsShape, type UnionTag } from '../inspect.ts'
import type { NamedTypes, ObjectShape, Shape } from '../shape.ts'
import { getItemShapes, isList } from './text-shapes.ts'

/**
 * The declared type of one position in an input, with its fields indexed by name. The caller decides how many names are
 * looked up, so each result is computed once and cached.
 */
export class DeclaredType {
  readonly objects: ObjectShape[]
  readonly lists: Shape[]
  /** The property names of all the object members. */
  readonly names: Set<string>
  /** The property names that contain a dot or a bracket, longest first. */
  readonly punctuatedNames: string[]
  /** The type is `unknown`, so it accepts any value unchanged. */
  readonly isOpen: boolean
  /** An object member has an index signature. */
  readonly isRecord: boolean
  /** The type has a wire type, so the decoded value may differ in structure from the JSON. */
  readonly isConverted: boolean

  readonly #types: NamedTypes
  readonly #tag: UnionTag | undefined
  readonly #cases = new Map<Shape[], DeclaredType>()
  /** Caches `findField`. All the keys that an index signature accepts share the entry for `undefined`. */
  readonly #fields = new Map<string | undefined, DeclaredType | undefined>()

  constructor(shapes: Shape[], types: NamedTypes) {
    const members = [...new Set(shapes.flatMap((shape) => listWireMembers(shape, types)))]

    this.objects = members.filter((member) => member.kind === 'object')
    this.lists = members.filter(isList).map((list) => (list.kind === 'map' ? toPairsShape(list) : list))
    this.names = new Set(this.objects.flatMap(({ properties }) => properties.map(({ name }) => name)))
    this.punctuatedNames = [...this.names].filter(hasPunctuation).sort((one, other) => other.length - one.length)
    this.isOpen = members.some(({ kind }) => kind === 'unknown')
    this.isRecord = this.objects.some(({ indexes }) => indexes?.length)
    this.isConverted = shapes.some((shape) => listMembers(shape, types).some((each) => 'wire' in resolve(each, types)))
    this.#types = types
    this.#tag = this.objects.length > 1 ? findTag(this.objects, types) : undefined
  }

  /** Returns the type of a field, or undefined if no property or index signature accepts the key. */
  findField(key: string): DeclaredType | undefined {
    const name = this.names.has(key) ? key : undefined

    if (!this.#fields.has(name)) {
      const shapes = this.objects.flatMap(({ properties, indexes = [] }) => {
        const property = properties.find((each) => each.name === name)
        return property ? [property.shape] : indexes.map(({ value }) => value)
      })
      this.#fields.set(name, shapes.length > 0 ? getDeclaredType(shapes, this.#types) : undefined)
    }
    return this.#fields.get(name)
  }

  findItem(index: number, length: number): DeclaredType | undefined {
    const shapes = this.lists.flatMap((list) => getItemShapes(list, index, length))
    return shapes.length > 0 ? getDeclaredType(shapes, this.#types) : undefined
  }

  /** Narrows a tagged union to the members that the value's tag selects. */
  narrow(value: Record<string, unknown>): DeclaredType {
    const members = this.#tag?.cases.get(value[this.#tag.name] as string)
    if (!members) return this

    const narrowed = this.#cases.get(members) ?? new DeclaredType(members, this.#types)
    this.#cases.set(members, narrowed)
    return narrowed
  }
}

export function hasPunctuation(name: string): boolean {
  return /[.[\]]/.test(name)
}

interface TypeCacheNode {
  type?: DeclaredType
  next?: WeakMap<Shape, TypeCacheNode>
}

const caches = new WeakMap<NamedTypes, TypeCacheNode>()

/**
 * Returns one cached instance for each list of shapes. A recursive type therefore uses no more memory when an input
 * nests more deeply.
 */
export function getDeclaredType(shapes: Shape[], types: NamedTypes): DeclaredType {
  let node: TypeCacheNode = caches.get(types) ?? {}
  caches.set(types, node)

  for (const shape of shapes.length > 1 ? new Set(shapes) : shapes) {
    node.next ??= new WeakMap()
    const next: TypeCacheNode = node.next.get(shape) ?? {}
    node.next.set(shape, next)
    node = next
  }
  node.type ??= new DeclaredType(shapes, types)
  return node.type
}
