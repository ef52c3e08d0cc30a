// Which of Arri's forms fits the alternatives of a shape.
import { membersOf, type Property, type Shape, type ShapeOf, type Types, valuesOf } from '../protocols/shapes.ts'
import { findTagFault } from './identifiers.ts'

export interface Tag {
  name: string
  cases: Map<string, ShapeOf<'object'>>
  /** Why Arri's generators cannot use this tag, if they cannot. */
  fault: string | undefined
}

/** The one scalar type that holds all the members, if there is one. */
export function scalarOf(members: Shape[]): string | undefined {
  const scalars = new Set(members.map(ownScalarOf))
  if (scalars.size === 1) return [...scalars][0]

  const areAll = (pattern: RegExp): boolean => [...scalars].every((scalar) => pattern.test(scalar ?? ''))
  if (areAll(/^(u?int(8|16|32)|float\d+)$/)) return 'float64'
  if (areAll(/^u?int64$/)) return 'int64'
  return areAll(/^(string|timestamp|u?int64)$/) ? 'string' : undefined
}

function ownScalarOf(shape: Shape): string | undefined {
  switch (shape.kind) {
    case 'boolean':
      return 'boolean'
    case 'string':
    case 'url':
    case 'bytes':
      return 'string'
    case 'date':
      return 'timestamp'
    case 'bigint':
      return shape.size ?? 'int64'
    case 'number':
      // Arri's 64-bit integers are text, so a wider whole number can only be a float.
      return shape.size ?? (shape.integer && isInt32(shape.min) && isInt32(shape.max) ? 'int32' : 'float64')
    case 'literal':
      if (typeof shape.value !== 'number') return typeof shape.value
      return isInt32(shape.value) ? 'int32' : 'float64'
    default:
      return undefined
  }
}

function isInt32(number: number | undefined): boolean {
  return number !== undefined && (number | 0) === number
}

/** A required property whose strings tell all the members of a union of objects apart. */
export function findTag(members: Shape[], types: Types): Tag | undefined {
  const objects = members.filter((each): each is ShapeOf<'object'> => each.kind === 'object' && !each.indexes?.length)
  if (members.length < 2 || objects.length < members.length) return undefined

  const tags = (objects[0]?.properties ?? []).flatMap(({ name }): Tag[] => {
    const cases = casesOf(name, objects, types)
    return cases ? [{ name, cases, fault: findTagFault(name, [...cases.keys()]) }] : []
  })
  return tags.find(({ fault }) => fault === undefined) ?? tags[0]
}

/** The properties of one object that can hold every case of a tagged union. */
export function mergeCases(tag: Tag): Property[] {
  const objects = [...new Set(tag.cases.values())]
  const all = objects.flatMap(({ properties }) => properties)

  return [...new Set(all.map(({ name }) => name))].map((name): Property => {
    if (name === tag.name) return { name, shape: { kind: 'string' } }

    const found = all.filter((property) => property.name === name)
    // Cases often repeat a type, and a union of two copies of a list or an object would have no form.
    const shapes = new Map(found.map(({ shape }) => [JSON.stringify(shape), shape]))
    const merged: Property = { ...found[0], name, shape: { kind: 'union', members: [...shapes.values()] } }
    return found.length < objects.length || found.some(({ optional }) => optional)
      ? { ...merged, optional: true }
      : merged
  })
}

function casesOf(name: string, objects: ShapeOf<'object'>[], types: Types): Tag['cases'] | undefined {
  const cases: Tag['cases'] = new Map()

  for (const object of objects) {
    const property = object.properties.find((each) => each.name === name)
    if (!property || property.optional) return undefined

    for (const tag of membersOf(property.shape, types)) {
      if (tag.kind !== 'literal' || typeof tag.value !== 'string' || cases.has(tag.value)) return undefined
      cases.set(tag.value, object)
    }
  }
  return cases
}

/** The named type that a shape is, apart from `null` and `undefined`. */
export function nameOf(shape: Shape, types: Types): string | undefined {
  if (shape.kind === 'ref') return nameOf((types[shape.name] as Types[string]).shape, types) ?? shape.name
  if ('wire' in shape) return nameOf(shape.wire, types)
  if (shape.kind !== 'union') return undefined

  const [only, ...others] = shape.members.filter((member) => valuesOf(member, types).length > 0)
  return only && others.length === 0 ? nameOf(only, types) : undefined
}

/** The same text for the same members. Two shapes are one object only where they were reached through one name. */
export function identify(members: Shape[], numbers: Map<Shape, number>): string {
  for (const member of members) if (!numbers.has(member)) numbers.set(member, numbers.size)
  return members
    .map((member) => numbers.get(member))
    .sort()
    .join()
}
