import {
  all,
  type IntersectionType,
  type LiteralType,
  type TemplateLiteralType,
  type Type,
  TypeFlags,
  type UnionType,
} from 'typescript/sync'
import type { TemplateHole } from '../../contract/shape.ts'
import { applyConstraints, constraintPrefix, createFatalForm } from './constraints.ts'
import { intersectItems } from './intersect-items.ts'
import type { CheckerQuery } from './queries.ts'
import { isIntersectionBase, readObject, readProperties } from './read-object.ts'
import { isBuiltIn, isUserFile } from './source-locations.ts'
import type { TypeForm, TypeNode, TypeReadContext } from './type-graph.ts'
import { extendsUnresolved, unresolvedForm } from './unresolved.ts'

const plainForms: [TypeFlags, TypeForm][] = [
  [TypeFlags.Any, { kind: 'any' }],
  [TypeFlags.Unknown, { kind: 'unknown' }],
  [TypeFlags.Never, { kind: 'never' }],
  [TypeFlags.Null, { kind: 'null' }],
  [TypeFlags.VoidLike, { kind: 'undefined' }],
  [TypeFlags.String, { kind: 'string' }],
  [TypeFlags.Number | TypeFlags.Enum, { kind: 'number' }],
  [TypeFlags.Boolean, { kind: 'boolean' }],
  [TypeFlags.BigInt, { kind: 'bigint' }],
  [TypeFlags.ESSymbolLike, { kind: 'opaque', description: 'a symbol', fix: 'Use a string.' }],
]

/**
 * Reads one type into a form. The types inside it are only linked here, and are read with the next level of the graph.
 */
export function* readType(context: TypeReadContext): CheckerQuery<TypeForm> {
  const { node } = context
  const [alias, symbol] = yield* all(node.type.getAliasSymbol.gen(), node.type.getSymbol.gen())

  node.nameSymbol = alias ?? symbol
  node.declarations = [...(alias?.declarations ?? []), ...(symbol?.declarations ?? [])]
  if (symbol && (yield* extendsUnresolved(symbol, context.checker))) return unresolvedForm
  return yield* readForm(node.type, context)
}

function* readForm(type: Type, context: TypeReadContext): CheckerQuery<TypeForm> {
  const { checker, link } = context
  if (type.isErrorType()) return unresolvedForm

  if (type.isLiteralType()) {
    const { value } = type
    return typeof value === 'bigint'
      ? { kind: 'bigint', min: String(value), max: String(value) }
      : { kind: 'literal', value }
  }

  const plain = plainForms.find(([flags]) => type.flags & flags)
  if (plain) return plain[1]
  if (type.isUnionType()) return yield* readUnion(type, context)
  if (type.isIntersectionType()) return yield* readIntersection(type, context)
  if (type.isObjectType()) return yield* readObject(type, context)
  if (type.isTemplateLiteralType()) return yield* readTemplate(type)
  if (type.isStringMappingType()) return yield* readHoles(['', ''], [type])

  if (type.flags & TypeFlags.NonPrimitive) {
    const [key, value] = yield* all(checker.getStringType.gen(), checker.getUnknownType.gen())
    return { kind: 'object', properties: [], indexes: [{ key: link(key), value: link(value) }] }
  }

  // Every result is awaited. For a type parameter, the checker returns `Awaited<T>`, which is read as `T`.
  const alias = yield* type.getAliasSymbol.gen()
  const [awaited] = alias?.name === 'Awaited' && isBuiltIn(alias) ? yield* type.getAliasTypeArguments.gen() : []
  if (awaited) return { kind: 'variable', constraint: link(awaited) }

  // Any remaining type depends on a type parameter, and a caller can send whatever the parameter's constraint allows.
  const constraint = yield* checker.getBaseConstraintOfType.gen(type)
  if (type.isTypeParameter() && (!constraint || (yield* isEmptyObject(constraint)))) return { kind: 'unknown' }
  if (constraint && constraint.id !== type.id) return { kind: 'variable', constraint: link(constraint) }
  return {
    kind: 'opaque',
    description: 'a type that depends on a type parameter',
    fix: 'Serve a function with concrete types.',
  }
}

function* readUnion(type: UnionType, { link, node }: TypeReadContext): CheckerQuery<TypeForm> {
  // The checker flattens `Status | null`. The union's origin has the members as they were written, and so the name
  // `Status`.
  const origin = yield* type.getOrigin.gen()
  const members = yield* (origin?.isUnionType() ? origin : type).getTypes.gen()
  return { kind: 'union', members: sortInSourceOrder(members, node).map((member) => link(member)) }
}

/** The checker sorts literals by value, but HTML forms and API documents should list them in source order. */
function sortInSourceOrder(members: readonly Type[], { declarations, referencedAt }: TypeNode): readonly Type[] {
  const texts = members.filter((member) => member.isLiteralType() && typeof member.value === 'string')
  const location = declarations[0] ?? referencedAt
  const source = texts.length > 1 && location && isUserFile(location.path) ? location.resolve()?.getText() : undefined
  if (!source) return members

  const written = [...source.matchAll(/\/\*[\s\S]*?\*\/|\/\/.*|(['"`])(.*?)\1/g)].map(([, , text]) => text)
  const positions = new Map(texts.map((member) => [member, written.indexOf((member as LiteralType).value as string)]))
  if ([...positions.values()].includes(-1)) return members

  texts.sort((one, other) => (positions.get(one) as number) - (positions.get(other) as number))
  return members.map((member) => (positions.has(member) ? (texts.shift() as Type) : member))
}

/**
 * If a member is a primitive, a built-in type or a class with a wire type, the other members are constraints or brands.
 * Otherwise, the intersection is read as one object.
 */
function* readIntersection(type: IntersectionType, context: TypeReadContext): CheckerQuery<TypeForm> {
  const members = yield* type.getTypes.gen()
  if (members.some(({ flags }) => flags & TypeFlags.InstantiableNonPrimitive)) {
    const open = yield* readOpenIntersection(members, type, context)
    if (open) return open

    const constraint = yield* context.checker.getBaseConstraintOfType.gen(type)
    if (constraint && constraint.id !== type.id) return { kind: 'variable', constraint: context.link(constraint) }
  }

  const isBase = yield* all(...members.map((member) => isIntersectionBase(member, context)))
  const bases = members.filter((_, index) => isBase[index])
  const base =
    bases.find(
      (member) => member.isLiteralType() || member.isTupleType() || member.flags & TypeFlags.InstantiablePrimitive,
    ) ?? bases[0]

  if (bases.filter(({ flags }) => flags & TypeFlags.InstantiablePrimitive).length > 1) {
    return createFatalForm(
      'an intersection of two template literal types',
      'Merge them into one template literal type, or use Pattern.',
    )
  }
  if (!base) {
    const reduced = yield* type.getReducedType.gen()
    return reduced.flags & TypeFlags.Never ? { kind: 'never' } : yield* readProperties(type, context)
  }

  const constraints = (yield* all(...members.filter((_, index) => !isBase[index]).map(readConstraints))).flat()
  if (constraints.includes(undefined))
    return createFatalForm('constrained by a value that is not a literal', 'Use a literal value, as in MinLength<1>.')

  const form = yield* readForm(base, context)
  return applyConstraints(yield* intersectItems(form, type, bases, context), constraints as string[])
}

/**
 * Returns the constraints that a member declares. A constraint whose argument is not a literal, such as `Min<number>`,
 * becomes an index signature, and is returned as `undefined`.
 */
function* readConstraints(member: Type): CheckerQuery<(string | undefined)[]> {
  const properties = yield* member.getProperties.gen()
  if (properties.length > 0)
    return properties.flatMap(({ name }) =>
      name.startsWith(constraintPrefix) ? [name.slice(constraintPrefix.length)] : [],
    )

  const indexes = yield* member.getIndexInfos.gen()
  return indexes.some(
    ({ keyType }) => keyType.isTemplateLiteralType() && keyType.texts[0]?.startsWith(constraintPrefix),
  )
    ? [undefined]
    : []
}

/**
 * Reads a type such as `T & { at: Date }`, where `T` may be any object. All unknown fields are kept, since they may
 * belong to `T`.
 */
function* readOpenIntersection(
  members: readonly Type[],
  whole: Type,
  context: TypeReadContext,
): CheckerQuery<TypeForm | undefined> {
  const { checker, link } = context
  const others: Type[] = []
  let isOpen = false

  for (const member of members) {
    const bound = member.isTypeParameter() ? yield* checker.getBaseConstraintOfType.gen(member) : member
    const isUnconstrained =
      !bound || (bound.flags & (TypeFlags.Unknown | TypeFlags.NonPrimitive)) !== 0 || (yield* isEmptyObject(bound))
    if (!isUnconstrained) others.push(bound)
    else if (member.isTypeParameter()) isOpen = true
  }
  if (!isOpen || !others.every((each) => each.isObjectType())) return undefined
  if (others.length === 0) return { kind: 'unknown' }

  const form = yield* readForm(
    others.length === 1 ? (others[0] as Type) : ((yield* checker.getBaseConstraintOfType.gen(whole)) ?? whole),
    context,
  )
  if (form.kind !== 'object' || form.indexes || context.node.resultForm) return form

  const [key, value] = yield* all(checker.getStringType.gen(), checker.getUnknownType.gen())
  return { ...form, indexes: [{ key: link(key), value: link(value) }] }
}

/** As the constraint of a type parameter, `{}` allows any value except null and undefined. */
function* isEmptyObject(type: Type): CheckerQuery<boolean> {
  if (!type.isObjectType()) return false
  const parts = yield* all(
    type.getProperties.gen(),
    type.getIndexInfos.gen(),
    type.getCallSignatures.gen(),
    type.getConstructSignatures.gen(),
  )
  return parts.every((part) => part.length === 0)
}

function* readTemplate(type: TemplateLiteralType): CheckerQuery<TypeForm> {
  return yield* readHoles([...type.texts], yield* type.getTypes.gen())
}

function* readHoles(texts: string[], types: readonly Type[]): CheckerQuery<TypeForm> {
  const holes = yield* all(...types.map(readHole))
  if (holes.every((hole) => hole !== undefined)) return { kind: 'string', template: { texts, holes } }
  return createFatalForm(
    'a template literal type with a part that cannot be checked',
    'Use only string, number or bigint in its placeholders, or use Pattern.',
  )
}

function* readHole(type: Type): CheckerQuery<TemplateHole | undefined> {
  if (type.isErrorType()) return undefined
  if (type.flags & (TypeFlags.String | TypeFlags.Any)) return 'string'
  if (type.flags & TypeFlags.Number) return 'number'
  if (type.flags & TypeFlags.BigInt) return 'bigint'
  if (!type.isStringMappingType() || !((yield* type.getTarget.gen()).flags & TypeFlags.String)) return undefined
  return (yield* type.getSymbol.gen())?.name as TemplateHole
}
