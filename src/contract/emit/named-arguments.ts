// A function's input as a caller gives it by name.
import type { Parameter, Signature } from '../contract.ts'
import {
  mayBeAbsent,
  membersOf,
  reachable,
  resolve,
  takesOneObject,
  unionOf,
  whenPresent,
  wireMembersOf,
} from '../inspect.ts'
import type { NamedTypes, ObjectShape, Property, Shape } from '../shape.ts'

/** The objects that a caller may send, less the fields named in `without`. A named type that loses none keeps its name. */
export function argumentObjects(signatures: Signature[], types: NamedTypes, without: string[] = []): Shape {
  const strip = (shape: Shape): Shape[] => {
    const members = wireMembersOf(shape, types)
    const isWhole = members.every(
      (each) => each.kind === 'object' && !each.properties.some(({ name }) => without.includes(name)),
    )
    if (isWhole) return [shape]

    const resolved = resolve(shape, types)
    if (resolved.kind === 'union') return membersOf(shape, types).flatMap(strip)
    if ('wire' in resolved) return strip(resolved.wire)
    if (resolved.kind !== 'object') return []
    return [{ ...resolved, properties: resolved.properties.filter(({ name }) => !without.includes(name)) }]
  }

  return unionOf(
    signatures.flatMap((signature) =>
      strip(
        takesOneObject(signature, types)
          ? (signature.parameters[0] as Parameter).shape
          : { kind: 'object', properties: signature.parameters.map((each) => asProperty(each, types)) },
      ),
    ),
  )
}

/** Every name that a caller can give. One is required only if every overload and every member of a union needs it. */
export function argumentFields(signatures: Signature[], types: NamedTypes): Property[] {
  const objects = wireMembersOf(argumentObjects(signatures, types), types) as ObjectShape[]
  const all = objects.flatMap(({ properties }) => properties)
  const isOmissible = signatures.some((each) => omitsItsObject(each, types))

  return [...new Set(all.map(({ name }) => name))].map((name) => {
    const alike = all.filter((each) => each.name === name)
    const isOptional = isOmissible || alike.length < objects.length || alike.some((each) => mayBeAbsent(each, types))
    const shape = unionOf(alike.map((each) => whenPresent(each.shape, types)))
    return { ...alike[0], name, shape, ...(isOptional && { optional: true }) }
  })
}

/** Whether a caller may send no arguments but those named in `given`. */
export function needsNothing(signatures: Signature[], types: NamedTypes, given: string[]): boolean {
  if (given.length === 0 && signatures.some((each) => omitsItsObject(each, types))) return true

  const objects = wireMembersOf(argumentObjects(signatures, types, given), types) as ObjectShape[]
  return objects.some(({ properties }) => properties.every((each) => mayBeAbsent(each, types)))
}

export function holdsFile(shape: Shape, types: NamedTypes): boolean {
  return [...reachable(shape, types)].some(({ kind }) => kind === 'file')
}

/** Whether no call can do without a file, which JSON cannot carry. */
export function needsFile(signatures: Signature[], types: NamedTypes): boolean {
  const needs = (shape: Shape, above: Shape[]): boolean =>
    wireMembersOf(shape, types).every((member) => {
      if (member.kind === 'file') return true
      if (above.includes(member)) return false

      const inner = (each: Shape): boolean => needs(each, [...above, member])
      const isNeeded = (slot: { shape: Shape; optional?: true }): boolean =>
        !slot.optional && holdsFile(slot.shape, types) && inner(slot.shape)

      if (member.kind === 'object') return member.properties.some(isNeeded)
      if (member.kind === 'tuple') return member.elements.some(isNeeded)
      // A list of files could be empty, but then the call would be pointless.
      return (member.kind === 'array' || member.kind === 'set') && isNeeded({ shape: member.items })
    })

  return !signatures.some((each) => omitsItsObject(each, types)) && needs(argumentObjects(signatures, types), [])
}

export function asProperty({ name, shape, optional, rest, description }: Parameter, types: NamedTypes): Property {
  const list = resolve(shape, types)
  const mayBeEmpty = rest && list.kind === 'array' && !list.minLength
  return { name, shape, ...((optional || mayBeEmpty) && { optional: true }), ...(description && { description }) }
}

function omitsItsObject(signature: Signature, types: NamedTypes): boolean {
  return takesOneObject(signature, types) && mayBeAbsent(signature.parameters[0] as Parameter, types)
}
