// Which of Arri's forms fits the alternatives of a shape.
import { membersOf, type Shape, type ShapeOf, type Types, valuesOf } from '../protocols/shapes.ts'

export interface Tag {
  name: string
  cases: Map<string, ShapeOf<'object'>>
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

  for (const { name } of objects[0]?.properties ?? []) {
    const cases = casesOf(name, objects, types)
    if (cases) return { name, cases }
  }
  return undefined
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
