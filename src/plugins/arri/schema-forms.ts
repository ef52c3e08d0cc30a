// Arri calls each kind of schema a "form". These functions find the form that can describe the members of a shape.
import {
  type ContractTypes,
  listMembers,
  listNonNullMembers,
  type Shape,
  type ShapeByKind,
} from '../protocols/shapes.ts'

export interface UnionDiscriminator {
  name: string
  cases: Map<string, ShapeByKind<'object'>>
}

/** Returns the Arri scalar type that can hold every member, if there is such a type. */
export function findCommonScalar(members: Shape[]): string | undefined {
  const scalars = new Set(members.map(getScalarType))
  if (scalars.size === 1) return [...scalars][0]

  const areAll = (pattern: RegExp): boolean => [...scalars].every((scalar) => pattern.test(scalar ?? ''))
  if (areAll(/^(u?int(8|16|32)|float\d+)$/)) return 'float64'
  if (areAll(/^u?int64$/)) return 'int64'
  return areAll(/^(string|timestamp|u?int64)$/) ? 'string' : undefined
}

function getScalarType(shape: Shape): string | undefined {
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
      // Arri sends 64-bit integers as strings, so a `number` that may exceed 32 bits must be described as a float.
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

/** Finds a required property whose string literals distinguish all members of a union of objects. */
export function findDiscriminator(members: Shape[], types: ContractTypes): UnionDiscriminator | undefined {
  const objects = members.filter(
    (each): each is ShapeByKind<'object'> => each.kind === 'object' && !each.indexes?.length,
  )
  if (members.length < 2 || objects.length < members.length) return undefined

  for (const { name } of objects[0]?.properties ?? []) {
    const cases = mapCases(name, objects, types)
    if (cases) return { name, cases }
  }
  return undefined
}

function mapCases(
  name: string,
  objects: ShapeByKind<'object'>[],
  types: ContractTypes,
): UnionDiscriminator['cases'] | undefined {
  const cases: UnionDiscriminator['cases'] = new Map()

  for (const object of objects) {
    const property = object.properties.find((each) => each.name === name)
    if (!property || property.optional) return undefined

    for (const tag of listMembers(property.shape, types)) {
      if (tag.kind !== 'literal' || typeof tag.value !== 'string' || cases.has(tag.value)) return undefined
      cases.set(tag.value, object)
    }
  }
  return cases
}

/** Returns the name of the type that a shape refers to, ignoring `null` and `undefined`. */
export function findTypeName(shape: Shape, types: ContractTypes): string | undefined {
  if (shape.kind === 'ref') return findTypeName((types[shape.name] as ContractTypes[string]).shape, types) ?? shape.name
  if ('wire' in shape) return findTypeName(shape.wire, types)
  if (shape.kind !== 'union') return undefined

  const [only, ...others] = shape.members.filter((member) => listNonNullMembers(member, types).length > 0)
  return only && others.length === 0 ? findTypeName(only, types) : undefined
}

/**
 * Returns a key that is equal for the same set of members. Members are compared by object identity, and two shapes are
 * the same object only if they were reached through the same named type.
 */
export function createIdentityKey(members: Shape[], numbers: Map<Shape, number>): string {
  for (const member of members) if (!numbers.has(member)) numbers.set(member, numbers.size)
  return members
    .map((member) => numbers.get(member))
    .sort()
    .join()
}
