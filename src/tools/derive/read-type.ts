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
import { constrain, mistake, rulePrefix } from './constraints.ts'
import { intersectItems } from './intersect-items.ts'
import { isBuiltIn, isUserFile } from './places.ts'
import { isOwnKind, readObject, readProperties } from './read-object.ts'
import type { Asking, Form, Reading, TypeNode } from './type-graph.ts'
import { extendsUnresolved, unresolved } from './unresolved.ts'

const plainForms: [TypeFlags, Form][] = [
  [TypeFlags.Any, { kind: 'any' }],
  [TypeFlags.Unknown, { kind: 'unknown' }],
  [TypeFlags.Never, { kind: 'never' }],
  [TypeFlags.Null, { kind: 'null' }],
  [TypeFlags.VoidLike, { kind: 'undefined' }],
  [TypeFlags.String, { kind: 'string' }],
  [TypeFlags.Number | TypeFlags.Enum, { kind: 'number' }],
  [TypeFlags.Boolean, { kind: 'boolean' }],
  [TypeFlags.BigInt, { kind: 'bigint' }],
  [TypeFlags.ESSymbolLike, { kind: 'opaque', what: 'a symbol', fix: 'Use a string.' }],
]

/** Reads one type. What is inside it is only linked, and is read with the next level. */
export function* readType(reading: Reading): Asking<Form> {
  const { node } = reading
  const [alias, symbol] = yield* all(node.type.getAliasSymbol.gen(), node.type.getSymbol.gen())

  node.namedBy = alias ?? symbol
  node.declarations = [...(alias?.declarations ?? []), ...(symbol?.declarations ?? [])]
  if (symbol && (yield* extendsUnresolved(symbol, reading.checker))) return unresolved
  return yield* readForm(node.type, reading)
}

function* readForm(type: Type, reading: Reading): Asking<Form> {
  const { checker, link } = reading
  if (type.isErrorType()) return unresolved

  if (type.isLiteralType()) {
    const { value } = type
    return typeof value === 'bigint'
      ? { kind: 'bigint', min: String(value), max: String(value) }
      : { kind: 'literal', value }
  }

  const plain = plainForms.find(([flags]) => type.flags & flags)
  if (plain) return plain[1]
  if (type.isUnionType()) return yield* readUnion(type, reading)
  if (type.isIntersectionType()) return yield* readIntersection(type, reading)
  if (type.isObjectType()) return yield* readObject(type, reading)
  if (type.isTemplateLiteralType()) return yield* readTemplate(type)
  if (type.isStringMappingType()) return yield* readHoles(['', ''], [type])

  if (type.flags & TypeFlags.NonPrimitive) {
    const [key, value] = yield* all(checker.getStringType.gen(), checker.getUnknownType.gen())
    return { kind: 'object', properties: [], indexes: [{ key: link(key), value: link(value) }] }
  }

  // Every result is awaited, and for a type parameter the checker can only answer `Awaited<T>`.
  const alias = yield* type.getAliasSymbol.gen()
  const [awaited] = alias?.name === 'Awaited' && isBuiltIn(alias) ? yield* type.getAliasTypeArguments.gen() : []
  if (awaited) return { kind: 'variable', constraint: link(awaited) }

  // What is left depends on a type parameter, and a caller can send whatever its constraint allows.
  const constraint = yield* checker.getBaseConstraintOfType.gen(type)
  if (type.isTypeParameter() && (!constraint || (yield* isEmptyObject(constraint)))) return { kind: 'unknown' }
  if (constraint && constraint.id !== type.id) return { kind: 'variable', constraint: link(constraint) }
  return {
    kind: 'opaque',
    what: 'a type that depends on a type parameter',
    fix: 'Expose a function with concrete types.',
  }
}

function* readUnion(type: UnionType, { link, node }: Reading): Asking<Form> {
  // The checker flattens `Status | null`, but remembers how it was written, and that keeps the name.
  const origin = yield* type.getOrigin.gen()
  const members = yield* (origin?.isUnionType() ? origin : type).getTypes.gen()
  return { kind: 'union', members: asWritten(members, node).map((member) => link(member)) }
}

/** The checker sorts literals by their values, but a form or a document should list them as their writer did. */
function asWritten(members: readonly Type[], { declarations, reachedAt }: TypeNode): readonly Type[] {
  const texts = members.filter((member) => member.isLiteralType() && typeof member.value === 'string')
  const place = declarations[0] ?? reachedAt
  const source = texts.length > 1 && place && isUserFile(place.path) ? place.resolve()?.getText() : undefined
  if (!source) return members

  const written = [...source.matchAll(/\/\*[\s\S]*?\*\/|\/\/.*|(['"`])(.*?)\1/g)].map(([, , text]) => text)
  const positions = new Map(texts.map((member) => [member, written.indexOf((member as LiteralType).value as string)]))
  if ([...positions.values()].includes(-1)) return members

  texts.sort((one, other) => (positions.get(one) as number) - (positions.get(other) as number))
  return members.map((member) => (positions.has(member) ? (texts.shift() as Type) : member))
}

/** Joined with a primitive, an array or a class, the other members are constraints or brands. Else it is one object. */
function* readIntersection(type: IntersectionType, reading: Reading): Asking<Form> {
  const members = yield* type.getTypes.gen()
  if (members.some(({ flags }) => flags & TypeFlags.InstantiableNonPrimitive)) {
    const open = yield* readOpenIntersection(members, type, reading)
    if (open) return open

    const constraint = yield* reading.checker.getBaseConstraintOfType.gen(type)
    if (constraint && constraint.id !== type.id) return { kind: 'variable', constraint: reading.link(constraint) }
  }

  const isBase = yield* all(...members.map((member) => isOwnKind(member, reading)))
  const bases = members.filter((_, index) => isBase[index])
  const base =
    bases.find(
      (member) => member.isLiteralType() || member.isTupleType() || member.flags & TypeFlags.InstantiablePrimitive,
    ) ?? bases[0]

  if (bases.filter(({ flags }) => flags & TypeFlags.InstantiablePrimitive).length > 1) {
    return mistake('two template literal types at once', 'Write it as one, or use Pattern.')
  }
  if (!base) {
    const reduced = yield* type.getReducedType.gen()
    return reduced.flags & TypeFlags.Never ? { kind: 'never' } : yield* readProperties(type, reading)
  }

  const rules = (yield* all(...members.filter((_, index) => !isBase[index]).map(rulesOf))).flat()
  if (rules.includes(undefined))
    return mistake('constrained by a value that is not a literal', 'Write the value out, as in MinLength<1>.')

  const form = yield* readForm(base, reading)
  return constrain(yield* intersectItems(form, type, bases, reading), rules as string[])
}

/** A constraint on something wider than a literal, such as `Min<number>`, becomes an index signature, and is `undefined` here. */
function* rulesOf(member: Type): Asking<(string | undefined)[]> {
  const properties = yield* member.getProperties.gen()
  if (properties.length > 0)
    return properties.flatMap(({ name }) => (name.startsWith(rulePrefix) ? [name.slice(rulePrefix.length)] : []))

  const indexes = yield* member.getIndexInfos.gen()
  return indexes.some(({ keyType }) => keyType.isTemplateLiteralType() && keyType.texts[0]?.startsWith(rulePrefix))
    ? [undefined]
    : []
}

/** `T & { at: Date }`, where `T` may be any object, has all the fields of whatever `T` turns out to be. */
function* readOpenIntersection(members: readonly Type[], whole: Type, reading: Reading): Asking<Form | undefined> {
  const { checker, link } = reading
  const others: Type[] = []
  let isOpen = false

  for (const member of members) {
    const bound = member.isTypeParameter() ? yield* checker.getBaseConstraintOfType.gen(member) : member
    const saysNothing =
      !bound || (bound.flags & (TypeFlags.Unknown | TypeFlags.NonPrimitive)) !== 0 || (yield* isEmptyObject(bound))
    if (!saysNothing) others.push(bound)
    else if (member.isTypeParameter()) isOpen = true
  }
  if (!isOpen || !others.every((each) => each.isObjectType())) return undefined
  if (others.length === 0) return { kind: 'unknown' }

  const form = yield* readForm(
    others.length === 1 ? (others[0] as Type) : ((yield* checker.getBaseConstraintOfType.gen(whole)) ?? whole),
    reading,
  )
  if (form.kind !== 'object' || form.indexes || reading.node.resultForm) return form

  const [key, value] = yield* all(checker.getStringType.gen(), checker.getUnknownType.gen())
  return { ...form, indexes: [{ key: link(key), value: link(value) }] }
}

/** As a constraint, `{}` means anything but null. */
function* isEmptyObject(type: Type): Asking<boolean> {
  if (!type.isObjectType()) return false
  const parts = yield* all(
    type.getProperties.gen(),
    type.getIndexInfos.gen(),
    type.getCallSignatures.gen(),
    type.getConstructSignatures.gen(),
  )
  return parts.every((part) => part.length === 0)
}

function* readTemplate(type: TemplateLiteralType): Asking<Form> {
  return yield* readHoles([...type.texts], yield* type.getTypes.gen())
}

function* readHoles(texts: string[], types: readonly Type[]): Asking<Form> {
  const holes = yield* all(...types.map(holeOf))
  if (holes.every((hole) => hole !== undefined)) return { kind: 'string', template: { texts, holes } }
  return mistake(
    'a template literal type with a part that cannot be checked',
    'Use string, number or bigint in it, or use Pattern.',
  )
}

function* holeOf(type: Type): Asking<TemplateHole | undefined> {
  if (type.isErrorType()) return undefined
  if (type.flags & (TypeFlags.String | TypeFlags.Any)) return 'string'
  if (type.flags & TypeFlags.Number) return 'number'
  if (type.flags & TypeFlags.BigInt) return 'bigint'
  if (!type.isStringMappingType() || !((yield* type.getTarget.gen()).flags & TypeFlags.String)) return undefined
  return (yield* type.getSymbol.gen())?.name as TemplateHole
}
