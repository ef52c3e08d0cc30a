// The type of an object literal keeps its declarations through every generic function, `Pick` and spread. So the
// literal's expressions are traced when its type is read, however the object reaches a result.
import {
  isBinaryExpression,
  isComputedPropertyName,
  isConditionalExpression,
  isSpreadAssignment,
  type Node,
  type ObjectLiteralExpression,
  type PropertyAssignment,
  SyntaxKind,
} from 'typescript/ast'
import { all, type Symbol as CheckerSymbol, SymbolFlags, type Type, TypeFlags } from 'typescript/sync'
import { hasHiddenName, isClassAccessor, isMethod, isPublicMember, type ObjectMembers } from '../object-members.ts'
import type { CheckerQuery } from '../queries.ts'
import { isUserFile } from '../source-locations.ts'
import type { TypeForm, TypeReadContext } from '../type-graph.ts'
import { linkCandidates, type TypeCandidate } from './candidates.ts'
import { readSourceTypes } from './source-types.ts'
import { isTrivial, startTrace, traceExpression } from './trace.ts'
import { findPropertyValue } from './trace-names.ts'

/** The fields that spreads and computed keys add to an object literal. */
interface LiteralContents {
  /** The values of keys that are known only at run time. */
  keyed: { value: Type; node: Node }[]
  /** The names of all fields that the spread values declare. */
  fields: Map<string, Node>
  /** None of the spread values can have fields that its type hides. */
  isExact: boolean
}

/**
 * Records on the node what the object's expressions may hold beyond its type. `recoverTypes` uses that record later.
 */
export function* recordLiteralSources(
  object: ObjectMembers,
  form: TypeForm,
  context: TypeReadContext,
): CheckerQuery<void> {
  const { node } = context
  if (form.kind !== 'object') return

  const traced = yield* all(
    ...object.members.filter(isUserLiteralProperty).map((member) => traceProperty(member, object.type, context)),
  )
  const entries = traced.filter((entry) => entry !== undefined)
  if (entries.length > 0) node.candidates = new Map(entries)

  const literal = yield* findLiteral(object.type)
  if (!literal) return

  const fallback =
    literal.properties.length === 0 && object.members.length === 0 ? findEnclosingFallback(literal) : undefined
  if (fallback) {
    const sources = yield* traceExpression(fallback, startTrace(context.checker))
    node.alternatives = yield* linkCandidates(
      sources.filter((source) => source.node !== literal),
      context,
    )
  }

  const contents = yield* readContents(literal, context, [])
  node.isExact = contents.isExact
  const fix = 'Write the return type of the function'

  for (const [name, location] of contents.fields) {
    if (!object.members.some((member) => member.name === name))
      node.losses.push({
        location,
        message: `The inferred type of this spread lacks ${name}, so a result would lose it. ${fix}, with ${name} as an optional field.`,
      })
  }

  const [first] = contents.keyed
  if (!first || form.indexes) return
  if (contents.isExact) {
    const key = context.link(yield* context.checker.getStringType.gen())
    node.keyedValues = { key, values: contents.keyed.map(({ value }) => context.link(value)), location: first.node }
    return
  }
  const record = `Record<string, ${yield* context.checker.typeToString.gen(first.value)}>`
  node.losses.push({
    location: first.node,
    message: `The inferred type of this object lacks the keys of \`${first.node.getText()}\`, so a result would lose them. ${fix}, such as { ... } & ${record}.`,
  })
}

/**
 * Returns the `a ?? {}` or `ok ? a : {}` around an empty literal. The checker gives that expression the literal's type.
 */
function findEnclosingFallback({ parent }: ObjectLiteralExpression): Node | undefined {
  if (isConditionalExpression(parent)) return parent
  return isBinaryExpression(parent) && /^(\?\?|\|\|)$/.test(parent.operatorToken.getText()) ? parent : undefined
}

function isUserLiteralProperty({ declarations: [handle] }: CheckerSymbol): boolean {
  const isProperty =
    handle?.kind === SyntaxKind.PropertyAssignment || handle?.kind === SyntaxKind.ShorthandPropertyAssignment
  return isProperty && isUserFile(handle.path)
}

function* traceProperty(
  member: CheckerSymbol,
  owner: Type,
  context: TypeReadContext,
): CheckerQuery<[string, TypeCandidate[]] | undefined> {
  const { checker } = context
  const values = member.declarations.flatMap((handle) => findPropertyValue(handle.resolve() as Node) ?? [])
  const lists = yield* all(...values.map((value) => traceExpression(value, startTrace(checker))))
  if (lists.every(isTrivial)) return undefined

  // A mapped type keeps the declaration even where it changes the type, as the inferred type of a schema does.
  const [type, written] = yield* all(
    checker.getTypeOfSymbol.gen(member),
    checker.getTypeAtLocation.gen(values[0] as Node),
  )
  const isOriginal = (yield* findLiteral(owner)) !== undefined || (yield* isEquivalent(type, written))
  if (!isOriginal || (yield* isPromise(type))) return undefined
  return [member.name, yield* linkCandidates(lists.flat(), context)]

  function* isEquivalent(one: Type, other: Type): CheckerQuery<boolean> {
    const [first, second] = yield* all(one.getNonNullableType.gen(), other.getNonNullableType.gen())
    return (
      (yield* checker.isTypeAssignableTo.gen(first, second)) && (yield* checker.isTypeAssignableTo.gen(second, first))
    )
  }

  function* isPromise(type: Type): CheckerQuery<boolean> {
    return type.isObjectType() && (yield* checker.getAwaitedType.gen(type))?.id !== type.id
  }
}

function* findLiteral(type: Type): CheckerQuery<ObjectLiteralExpression | undefined> {
  const symbol = type.isObjectType() ? yield* type.getSymbol.gen() : undefined
  const [handle] = symbol && symbol.flags & SymbolFlags.ObjectLiteral ? symbol.declarations : []
  const isLiteral = handle?.kind === SyntaxKind.ObjectLiteralExpression && isUserFile(handle.path)
  return isLiteral ? (handle.resolve() as ObjectLiteralExpression) : undefined
}

function* readContents(
  literal: ObjectLiteralExpression,
  context: TypeReadContext,
  ancestors: Node[],
): CheckerQuery<LiteralContents> {
  const { checker } = context
  const contents: LiteralContents = { keyed: [], fields: new Map(), isExact: true }
  if (ancestors.includes(literal)) return contents

  for (const element of literal.properties) {
    if (isSpreadAssignment(element)) {
      for (const source of yield* traceExpression(element.expression, startTrace(checker))) {
        if (source.isMutation) context.node.losses.push(describeMutation(source.node))
        for (const type of yield* readSourceTypes(source, checker)) yield* addSpread(type, element)
      }
    } else if (element.name && isComputedPropertyName(element.name)) {
      const key = yield* checker.getTypeAtLocation.gen(element.name.expression)
      const { initializer } = element as PropertyAssignment
      if (initializer && !key.isLiteralType() && !(key.flags & TypeFlags.ESSymbolLike))
        contents.keyed.push({ value: yield* checker.getTypeAtLocation.gen(initializer), node: element.name })
    }
  }
  return contents

  function* addSpread(type: Type, node: Node): CheckerQuery<void> {
    if (type.flags & (TypeFlags.Primitive | TypeFlags.Never)) return
    if (type.flags & (TypeFlags.NonPrimitive | TypeFlags.AnyOrUnknown)) {
      contents.keyed.push({ value: yield* checker.getUnknownType.gen(), node })
      return
    }

    const [members, indexes, inner] = yield* all(type.getProperties.gen(), type.getIndexInfos.gen(), findLiteral(type))
    for (const { valueType } of indexes) contents.keyed.push({ value: valueType, node })
    // A spread of a class instance omits its methods and private fields on purpose, so they are not lost data.
    for (const member of members) if (isPlainField(member)) contents.fields.set(member.name, node)

    const nested = inner && (yield* readContents(inner, context, [...ancestors, literal]))
    if (nested && indexes.length === 0) contents.keyed.push(...nested.keyed)
    if (indexes.length === 0 && !nested?.isExact) contents.isExact = false
  }
}

function isPlainField(member: CheckerSymbol): boolean {
  return !hasHiddenName(member) && !isMethod(member) && !isClassAccessor(member) && isPublicMember(member)
}

export function describeMutation(location: Node): { location: Node; message: string } {
  const message = `This adds fields that the object's inferred type lacks, so a result would lose them. Write the type of the variable, such as Record<string, unknown>.`
  return { location, message }
}
