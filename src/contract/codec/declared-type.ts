import { findTag, membersOf, pairsOf, resolve, type Tag, wireMembersOf } from '../inspect.ts'
import type { NamedTypes, ObjectShape, Shape } from '../shape.ts'
import { isList, itemShapes } from './text.ts'

/**
 * What one position of an input may hold, indexed by name. A caller chooses how many names are looked up, so each
 * answer is worked out once and kept.
 */
export class DeclaredType {
  readonly objects: ObjectShape[]
  readonly lists: Shape[]
  /** The properties of all its objects. */
  readonly names: Set<string>
  /** The names with a dot or a bracket in them, longest first. */
  readonly punctuatedNames: string[]
  /** It is `unknown`, and so takes any value as it is. */
  readonly isOpen: boolean
  /** It has an index signature. */
  readonly isRecord: boolean
  /** A wire type may turn the value into something of another structure. */
  readonly isConverted: boolean

  readonly #types: NamedTypes
  readonly #tag: Tag | undefined
  readonly #cases = new Map<Shape[], DeclaredType>()
  /** The entry for `undefined` is that of every key that an index signature takes. */
  readonly #fields = new Map<string | undefined, DeclaredType | undefined>()

  constructor(shapes: Shape[], types: NamedTypes) {
    const members = [...new Set(shapes.flatMap((shape) => wireMembersOf(shape, types)))]

    this.objects = members.filter((member) => member.kind === 'object')
    this.lists = members.filter(isList).map((list) => (list.kind === 'map' ? pairsOf(list) : list))
    this.names = new Set(this.objects.flatMap(({ properties }) => properties.map(({ name }) => name)))
    this.punctuatedNames = [...this.names].filter(hasPunctuation).sort((one, other) => other.length - one.length)
    this.isOpen = members.some(({ kind }) => kind === 'unknown')
    this.isRecord = this.objects.some(({ indexes }) => indexes?.length)
    this.isConverted = shapes.some((shape) => membersOf(shape, types).some((each) => 'wire' in resolve(each, types)))
    this.#types = types
    this.#tag = this.objects.length > 1 ? findTag(this.objects, types) : undefined
  }

  /** Returns undefined when no property or index signature takes the key. */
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
    const shapes = this.lists.flatMap((list) => itemShapes(list, index, length))
    return shapes.length > 0 ? getDeclaredType(shapes, this.#types) : undefined
  }

  /** Keeps the members of a tagged union that the value's tag selects. */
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

/** The same shapes give the same instance, so a recursive type takes no more memory the deeper a caller goes. */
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
