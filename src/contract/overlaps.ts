// Unions of objects with no tag, where one member can pass for another.
import { literalsOf, mayBeAbsent, membersOf, propertiesOf, reachable, resolve, whenPresent } from './inspect.ts'
import type { NamedTypes, Property, Shape } from './shape.ts'

/**
 * The fields that only some members declare, each with the types that it has there. An input's value for one must fit
 * one of those, as in TypeScript's check of an object literal: else a member without the field would drop it in silence.
 */
export function partialFields(members: Shape[], types: NamedTypes): Map<string, Shape[]> {
  const objects = members.map((member) => resolve(member, types))
  const fields = new Map<string, Shape[]>()
  if (objects.some((each) => each.kind !== 'object' || each.indexes)) return fields

  for (const { name, shape } of members.flatMap((member) => propertiesOf(member, types))) {
    fields.set(name, [...(fields.get(name) ?? []), whenPresent(shape, types)])
  }
  return new Map([...fields].filter(([, shapes]) => shapes.length < members.length))
}

/** A field of a result that would be sent even when the function means a member of the union that hides it. */
export function findUnhiddenField(result: Shape, types: NamedTypes): string | undefined {
  for (const shape of reachable(result, types)) {
    const objects =
      shape.kind === 'union' ? membersOf(shape, types).filter((each) => resolve(each, types).kind === 'object') : []

    for (const narrow of objects) {
      for (const wide of objects) {
        const field = findExtraField(propertiesOf(narrow, types), propertiesOf(wide, types), types)
        if (field !== undefined) return field
      }
    }
  }
  return undefined
}

function findExtraField(narrow: Property[], wide: Property[], types: NamedTypes): string | undefined {
  const fitsNarrow = narrow.every((property) => {
    const other = wide.find(({ name }) => name === property.name)
    if (!other) return mayBeAbsent(property, types)

    const [own, others] = [property, other].map(({ shape }) => literalsOf(shape, types))
    const isForbidden = membersOf(whenPresent(property.shape, types), types).length === 0 && !mayBeAbsent(other, types)
    return !isForbidden && (!own || !others || own.some((value) => others.includes(value)))
  })
  return fitsNarrow ? wide.find(({ name }) => !narrow.some((property) => property.name === name))?.name : undefined
}
