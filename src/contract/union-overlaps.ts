// Analyses unions of objects that have no tag, where a value of one member may also be valid for another member.
import {
  excludeUndefined,
  listLiterals,
  listMembers,
  listProperties,
  mayBeAbsent,
  resolve,
  walkShapes,
} from './inspect.ts'
import type { NamedTypes, Property, Shape } from './shape.ts'

/**
 * Finds the fields that only some members declare, with their types in those members. An input's value for such a field
 * must fit one of these types, as in TypeScript's check of an object literal. Otherwise a member without the field
 * would accept the input, and silently drop the value.
 */
export function findPartialFields(members: Shape[], types: NamedTypes): Map<string, Shape[]> {
  const objects = members.map((member) => resolve(member, types))
  const fields = new Map<string, Shape[]>()
  if (objects.some((each) => each.kind !== 'object' || each.indexes)) return fields

  for (const { name, shape } of members.flatMap((member) => listProperties(member, types))) {
    fields.set(name, [...(fields.get(name) ?? []), excludeUndefined(shape, types)])
  }
  return new Map([...fields].filter(([, shapes]) => shapes.length < members.length))
}

/**
 * Finds a field that a result could leak. If one member of a union omits a field that a wider member declares, the
 * encoder sends the field even when the function meant the narrower member.
 */
export function findLeakingField(result: Shape, types: NamedTypes): string | undefined {
  for (const shape of walkShapes(result, types)) {
    const objects =
      shape.kind === 'union' ? listMembers(shape, types).filter((each) => resolve(each, types).kind === 'object') : []

    for (const narrow of objects) {
      for (const wide of objects) {
        if (wide === narrow) continue
        const field = findExtraField(listProperties(narrow, types), listProperties(wide, types), types)
        if (field !== undefined) return field
      }
    }
  }
  return undefined
}

/** Returns a field that only `wide` declares, if a value of `wide` can also be a valid value of `narrow`. */
function findExtraField(narrow: Property[], wide: Property[], types: NamedTypes): string | undefined {
  const fitsNarrow = narrow.every((property) => {
    const other = wide.find(({ name }) => name === property.name)
    if (!other) return mayBeAbsent(property, types)

    const [own, others] = [property, other].map(({ shape }) => listLiterals(shape, types))
    const isForbidden =
      listMembers(excludeUndefined(property.shape, types), types).length === 0 && !mayBeAbsent(other, types)
    return !isForbidden && (!own || !others || own.some((value) => others.includes(value)))
  })
  return fitsNarrow ? wide.find(({ name }) => !narrow.some((property) => property.name === name))?.name : undefined
}
