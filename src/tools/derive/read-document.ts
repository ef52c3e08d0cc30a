import { all, type Symbol as CheckerSymbol, type Type, TypeFlags } from 'typescript/sync'
import type { ObjectShape, Property } from '../../contract/shape.ts'
import { isSameDeclaration, type ObjectMembers } from './object-members.ts'
import type { CheckerQuery } from './queries.ts'
import { allowAbsence, readResultFields } from './read-fields.ts'
import { isDeclaredInLibrary } from './source-locations.ts'
import type { TypeReadContext, TypeView } from './type-graph.ts'

/**
 * Reads what an ORM's `toJSON` returns for a document with the user's fields. The ORM's return type is not accurate: a
 * transform or a projection removes fields, and virtual and populated fields are only in the document's type.
 */
export function* readDocument(document: ObjectMembers, context: TypeReadContext): CheckerQuery<ObjectShape> {
  const { type } = context.node
  const [members, indexes] =
    type.flags & TypeFlags.AnyOrUnknown ? [[], []] : yield* all(type.getProperties.gen(), type.getIndexInfos.gen())
  const isKey = ({ name }: CheckerSymbol): boolean => name === 'id' || name === '_id' || name === '__v'
  const findMember = (name: string): CheckerSymbol | undefined => members.find((member) => member.name === name)

  const added = document.members.filter((member) => {
    const serialized = findMember(member.name)
    if (!serialized) return isKey(member) || (!isDeclaredInLibrary(member) && member.declarations.length > 0)
    return !isDeclaredInLibrary(member) && member.declarations.length > 0 && !isSameDeclaration(serialized, member)
  })
  const byName = new Map([...members, ...added].map((member) => [member.name, member]))
  const dataMembers = [...byName.values()].filter((member) => isKey(member) || !isInherited(member, document))

  const types = yield* context.checker.getTypeOfSymbol.gen(dataMembers)
  const mapTypes = yield* all(...types.map((each) => readMapValueType(each, context)))
  const mayBeMap = new Set(types.filter((_, index) => mapTypes[index]).map(({ id }) => id))

  const shape = yield* readResultFields(
    { type, symbol: undefined, members: dataMembers, indexes: members.length > 0 ? indexes : [] },
    {
      ...context,
      link: (field, location) => context.link(field, location, mayBeMap.has(field.id) ? flattenedMapView : undefined),
    },
  )
  const properties = shape.properties.map(
    (property): Property =>
      findMember(property.name) || members.length === 0 ? allowAbsence(property) : { ...property, optional: true },
  )
  return { ...shape, properties }
}

/** Mongoose's `toJSON` turns a map into a plain object, though its type still says `Map`. */
const flattenedMapView: TypeView = {
  name: 'flattened',
  *read(context) {
    const { checker, link, node } = context
    const members = node.type.isUnionType() ? yield* node.type.getTypes.gen() : undefined
    if (members) {
      const values = yield* all(...members.map((each) => readMapValueType(each, context)))
      return {
        kind: 'union',
        members: members.map((each, index) => link(each, undefined, values[index] && flattenedMapView)),
      }
    }
    const [key, value] = yield* all(checker.getStringType.gen(), readMapValueType(node.type, context))
    return { kind: 'object', properties: [], indexes: [{ key: link(key), value: link(value as Type) }] }
  },
}

function* readMapValueType(declaredType: Type, { checker }: TypeReadContext): CheckerQuery<Type | undefined> {
  const type = declaredType.isUnionType() ? yield* declaredType.getNonNullableType.gen() : declaredType
  if (!type.isTypeReference() || (yield* type.getSymbol.gen())?.name !== 'Map') return undefined

  // Mongoose's own `Map<Value>` has one type argument, and the built-in one has two.
  const { length } = yield* (yield* type.getTarget.gen()).getTypeParameters.gen()
  return (yield* checker.getTypeArguments.gen(type))[length - 1]
}

/**
 * Whether a member comes from the ORM. `interface User extends Document` adds members such as `db` to the data's type.
 */
function isInherited(member: CheckerSymbol, document: ObjectMembers): boolean {
  const toJSON = document.members.find(({ name }) => name === 'toJSON')
  const owner = toJSON?.declarations[0]?.resolve()?.parent
  return member.declarations.length > 0 && member.declarations.every((handle) => handle.resolve()?.parent === owner)
}

/**
 * Reads a Mongoose subdocument as an input, or returns undefined for any other type. Mongoose infers `Subdocument &
 * Fields` for the items of an array, and creates such an item from the plain fields. So a caller sends only the fields.
 */
export function* readSubdocumentInput(
  { type }: ObjectMembers,
  context: TypeReadContext,
): CheckerQuery<ObjectShape | undefined> {
  const parts = type.isIntersectionType() ? yield* type.getTypes.gen() : []
  const symbols = yield* all(...parts.map((part) => part.getSymbol.gen()))
  const others = parts.filter(
    (_, index) => symbols[index]?.name !== 'Subdocument' || !isDeclaredInLibrary(symbols[index]),
  )
  if (others.length === parts.length) return undefined

  const members = (yield* all(...others.map((part) => part.getProperties.gen()))).flat()
  return yield* readResultFields({ type, symbol: undefined, members, indexes: [] }, context)
}
