import { splitName } from '../codec/fields.ts'
import type { PathKey } from '../codec/invalid.ts'
import { isList, itemShapes } from '../codec/text.ts'
import { accepts, mayBeAbsent, takesOneObject, wireMembersOf } from '../contract/inspect.ts'
import type { NamedTypes, Property, Shape } from '../contract/shape.ts'
import type { Endpoint, Overload } from '../core/endpoint.ts'

/** One place in a function's input, as a form sees it. */
export interface Slot {
  path: string[]
  /** What it can be, besides nothing. */
  members: Shape[]
  isOptional: boolean
  isNullable: boolean
  description: string | undefined
  parent: Slot | undefined
  types: NamedTypes
}

/** Stands for the index in the row that a script copies. */
export const anyIndex = '_'

/** The arguments after the bound ones, as one object. A lone object is that object. */
export function rootOf({ overloads, types }: Endpoint, boundCount: number): Slot {
  const { signature } = overloads[0] as Overload
  const parameters = signature.parameters.slice(boundCount)
  const shape: Shape = takesOneObject({ ...signature, parameters }, types)
    ? (parameters[0]?.shape as Shape)
    : { kind: 'object', properties: parameters }
  return { ...slotOf([shape], undefined, types), isOptional: false, isNullable: false, path: [] }
}

export function childOf(parent: Slot, key: string): Slot | undefined {
  const { members, types } = parent
  const isIndex = key === anyIndex || /^\d+$/.test(key)
  const objects = members.filter((member) => member.kind === 'object')
  const properties = objects.flatMap((object) => object.properties.filter(({ name }) => name === key))

  const shapes = [
    ...properties.map(({ shape }) => shape),
    ...(properties.length > 0 ? [] : objects.flatMap(({ indexes = [] }) => indexes.map(({ value }) => value))),
    ...(isIndex ? members.filter(isList).flatMap((list) => itemShapes(list, Number(key) || 0, Infinity)) : []),
  ]
  if (shapes.length === 0) return undefined

  const slot = slotOf(shapes, properties[0], types)
  return {
    ...slot,
    path: [...parent.path, key],
    parent,
    isOptional: slot.isOptional || properties.some((each) => mayBeAbsent(each, types)),
  }
}

export function slotAt(root: Slot, name: string): Slot | undefined {
  return splitName(name).reduce<Slot | undefined>((slot, key) => slot && childOf(slot, key), root)
}

/** The keys of an object or of a tuple, in the order they were declared. */
export function keysOf({ members }: Slot): string[] {
  const keys = members.flatMap((member) =>
    member.kind === 'object'
      ? member.properties.map(({ name }) => name)
      : member.kind === 'tuple'
        ? member.elements.map((_, index) => String(index))
        : [],
  )
  return [...new Set(keys)]
}

/** As the text decoder reads it: `rows.0.price`. */
export function nameOf(path: PathKey[]): string {
  return path.map((key, index) => (String(key).includes('.') ? `[${key}]` : index > 0 ? `.${key}` : key)).join('')
}

/** Text that may be empty, so that a blank is a value and not the lack of one. */
export function takesBlank({ members }: Slot): boolean {
  return members.some(
    (member) =>
      (member.kind === 'literal' && member.value === '') ||
      (member.kind === 'string' && !member.minLength && !member.formats && !member.patterns && !member.template),
  )
}

function slotOf(shapes: Shape[], property: Property | undefined, types: NamedTypes): Slot {
  const all = [...new Set(shapes.flatMap((shape) => wireMembersOf(shape, types)))]
  return {
    path: [],
    members: all.filter(({ kind }) => kind !== 'null' && kind !== 'undefined'),
    isOptional: shapes.some((shape) => accepts(shape, 'undefined', types)),
    isNullable: all.some(({ kind }) => kind === 'null'),
    description: property?.description,
    parent: undefined,
    types,
  }
}
