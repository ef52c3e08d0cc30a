// Describes a function's input in the form that a caller sends by name, as one object.
import type { Parameter, Signature } from '../contract.ts'
import {
  createUnion,
  excludeUndefined,
  listMembers,
  listWireMembers,
  mayBeAbsent,
  resolve,
  takesOneObject,
  walkShapes,
} from '../inspect.ts'
import type { NamedTypes, ObjectShape, Property, Shape } from '../shape.ts'

/**
 * Returns the union of the argument objects that a caller may send, without the fields in `without`. A named type that
 * loses no field stays a reference.
 */
export function getArgumentsShape(signatures: Signature[], types: NamedTypes, without: string[] = []): Shape {
  const strip = (shape: Shape): Shape[] => {
    const members = listWireMembers(shape, types)
    const isUnchanged = members.every(
      (each) => each.kind === 'object' && !each.properties.some(({ name }) => without.includes(name)),
    )
    if (isUnchanged) return [shape]

    const resolved = resolve(shape, types)
    if (resolved.kind === 'union') return listMembers(shape, types).flatMap(strip)
    if ('wire' in resolved) return strip(resolved.wire)
    if (resolved.kind !== 'object') return []
    return [{ ...resolved, properties: resolved.properties.filter(({ name }) => !without.includes(name)) }]
  }

  return createUnion(
    signatures.flatMap((signature) =>
      strip(
        takesOneObject(signature, types)
          ? (signature.parameters[0] as Parameter).shape
          : { kind: 'object', properties: signature.parameters.map((each) => toProperty(each, types)) },
      ),
    ),
  )
}

/**
 * Lists every argument that a caller can name. A field is required only if all overloads and union members require it.
 */
export function listArgumentFields(signatures: Signature[], types: NamedTypes): Property[] {
  const objects = listWireMembers(getArgumentsShape(signatures, types), types) as ObjectShape[]
  const all = objects.flatMap(({ properties }) => properties)
  const isOmissible = signatures.some((each) => takesOptionalObject(each, types))

  return [...new Set(all.map(({ name }) => name))].map((name) => {
    const sameName = all.filter((each) => each.name === name)
    const isOptional =
      isOmissible || sameName.length < objects.length || sameName.some((each) => mayBeAbsent(each, types))
    const shape = createUnion(sameName.map((each) => excludeUndefined(each.shape, types)))
    return { ...sameName[0], name, shape, ...(isOptional && { optional: true }) }
  })
}

/** Whether a call is valid with only the arguments named in `given`. */
export function acceptsNoOtherArguments(signatures: Signature[], types: NamedTypes, given: string[]): boolean {
  if (given.length === 0 && signatures.some((each) => takesOptionalObject(each, types))) return true

  const objects = listWireMembers(getArgumentsShape(signatures, types, given), types) as ObjectShape[]
  return objects.some(({ properties }) => properties.every((each) => mayBeAbsent(each, types)))
}

export function containsFile(shape: Shape, types: NamedTypes): boolean {
  return [...walkShapes(shape, types)].some(({ kind }) => kind === 'file')
}

/** Whether every call needs a file, which JSON cannot carry. */
export function requiresFile(signatures: Signature[], types: NamedTypes): boolean {
  const requires = (shape: Shape, ancestors: Shape[]): boolean =>
    listWireMembers(shape, types).every((member) => {
      if (member.kind === 'file') return true
      if (ancestors.includes(member)) return false

      const childRequires = (each: Shape): boolean => requires(each, [...ancestors, member])
      const slotRequires = (slot: { shape: Shape; optional?: true }): boolean =>
        !slot.optional && containsFile(slot.shape, types) && childRequires(slot.shape)

      if (member.kind === 'object') return member.properties.some(slotRequires)
      if (member.kind === 'tuple') return member.elements.some(slotRequires)
      // A list of files counts as required. The list could be empty, but then the call would be pointless.
      return (member.kind === 'array' || member.kind === 'set') && slotRequires({ shape: member.items })
    })

  return (
    !signatures.some((each) => takesOptionalObject(each, types)) && requires(getArgumentsShape(signatures, types), [])
  )
}

export function toProperty({ name, shape, optional, rest, description }: Parameter, types: NamedTypes): Property {
  const list = resolve(shape, types)
  const mayBeEmpty = rest && list.kind === 'array' && !list.minLength
  return { name, shape, ...((optional || mayBeEmpty) && { optional: true }), ...(description && { description }) }
}

function takesOptionalObject(signature: Signature, types: NamedTypes): boolean {
  return takesOneObject(signature, types) && mayBeAbsent(signature.parameters[0] as Parameter, types)
}
