// The type of an object literal keeps its declarations through every generic function, `Pick` and spread. So the
// literal's expressions are traced when its type is read, by whatever way the object reaches a result.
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
import { isUserFile } from '../places.ts'
import type { Asking, Form, Reading } from '../type-graph.ts'
import { type Candidate, linkCandidates } from './candidates.ts'
import { readSourceTypes } from './source-types.ts'
import { isTrivial, startTrace, traceExpression } from './trace.ts'
import { findPropertyValue } from './trace-names.ts'

/** What the spreads and computed keys of an object literal put into it. */
interface Contents {
  /** The values of keys that are known only at run time. */
  keyed: { value: Type; node: Node }[]
  /** The names of all fields that the spread values declare. */
  fields: Map<string, Node>
  /** No spread value can have fields that its type hides. */
  isExact: boolean
}

/** Notes on the node what the object's expressions may hold beyond its type. `recoverResults` decides what follows. */
export function* recordLiteralSources(object: ObjectMembers, form: Form, reading: Reading): Asking<void> {
  const { node } = reading
  if (form.kind !== 'object') return

  const traced = yield* all(
    ...object.members.filter(isOfUserLiteral).map((member) => traceProperty(member, object.type, reading)),
  )
  const entries = traced.filter((entry) => entry !== undefined)
  if (entries.length > 0) node.candidates = new Map(entries)

  const literal = yield* findLiteral(object.type)
  if (!literal) return

  const choice = literal.properties.length === 0 && object.members.length === 0 ? findChoice(literal) : undefined
  if (choice) {
    const sources = yield* traceExpression(choice, startTrace(reading.checker))
    node.alternatives = yield* linkCandidates(
      sources.filter((source) => source.node !== literal),
      reading,
    )
  }

  const contents = yield* readContents(literal, reading, [])
  node.isExact = contents.isExact
  const fix = 'Write the return type of the function'

  for (const [name, place] of contents.fields) {
    if (!object.members.some((member) => member.name === name))
      node.losses.push({
        place,
        message: `The inferred type of this spread lacks ${name}, so a result would lose it. ${fix}, with ${name} as an optional field.`,
      })
  }

  const [first] = contents.keyed
  if (!first || form.indexes) return
  if (contents.isExact) {
    const key = reading.link(yield* reading.checker.getStringType.gen())
    node.keyedValues = { key, values: contents.keyed.map(({ value }) => reading.link(value)), place: first.node }
    return
  }
  const record = `Record<string, ${yield* reading.checker.typeToString.gen(first.value)}>`
  node.losses.push({
    place: first.node,
    message: `The inferred type of this object lacks the keys of \`${first.node.getText()}\`, so a result would lose them. ${fix}, such as { ... } & ${record}.`,
  })
}

/** The `a ?? {}` or `ok ? a : {}` around an empty literal. The checker gives the whole expression the literal's type. */
function findChoice({ parent }: ObjectLiteralExpression): Node | undefined {
  if (isConditionalExpression(parent)) return parent
  return isBinaryExpression(parent) && /^(\?\?|\|\|)$/.test(parent.operatorToken.getText()) ? parent : undefined
}

function isOfUserLiteral({ declarations: [handle] }: CheckerSymbol): boolean {
  const isProperty =
    handle?.kind === SyntaxKind.PropertyAssignment || handle?.kind === SyntaxKind.ShorthandPropertyAssignment
  return isProperty && isUserFile(handle.path)
}

function* traceProperty(
  member: CheckerSymbol,
  holder: Type,
  reading: Reading,
): Asking<[string, Candidate[]] | undefined> {
  const { checker } = reading
  const values = member.declarations.flatMap((handle) => findPropertyValue(handle.resolve() as Node) ?? [])
  const lists = yield* all(...values.map((value) => traceExpression(value, startTrace(checker))))
  if (lists.every(isTrivial)) return undefined

  // A mapped type keeps the declaration even where it changes the type, as the inferred type of a schema does.
  const [type, written] = yield* all(
    checker.getTypeOfSymbol.gen(member),
    checker.getTypeAtLocation.gen(values[0] as Node),
  )
  const isOriginal = (yield* findLiteral(holder)) !== undefined || (yield* isEquivalent(type, written))
  if (!isOriginal || (yield* isPromise(type))) return undefined
  return [member.name, yield* linkCandidates(lists.flat(), reading)]

  function* isEquivalent(one: Type, other: Type): Asking<boolean> {
    const [first, second] = yield* all(one.getNonNullableType.gen(), other.getNonNullableType.gen())
    return (
      (yield* checker.isTypeAssignableTo.gen(first, second)) && (yield* checker.isTypeAssignableTo.gen(second, first))
    )
  }

  function* isPromise(type: Type): Asking<boolean> {
    return type.isObjectType() && (yield* checker.getAwaitedType.gen(type))?.id !== type.id
  }
}

function* findLiteral(type: Type): Asking<ObjectLiteralExpression | undefined> {
  const symbol = type.isObjectType() ? yield* type.getSymbol.gen() : undefined
  const [handle] = symbol && symbol.flags & SymbolFlags.ObjectLiteral ? symbol.declarations : []
  const isLiteral = handle?.kind === SyntaxKind.ObjectLiteralExpression && isUserFile(handle.path)
  return isLiteral ? (handle.resolve() as ObjectLiteralExpression) : undefined
}

function* readContents(literal: ObjectLiteralExpression, reading: Reading, above: Node[]): Asking<Contents> {
  const { checker } = reading
  const contents: Contents = { keyed: [], fields: new Map(), isExact: true }
  if (above.includes(literal)) return contents

  for (const element of literal.properties) {
    if (isSpreadAssignment(element)) {
      for (const source of yield* traceExpression(element.expression, startTrace(checker))) {
        if (source.isMutation) reading.node.losses.push(describeMutation(source.node))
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

  function* addSpread(type: Type, node: Node): Asking<void> {
    if (type.flags & (TypeFlags.Primitive | TypeFlags.Never)) return
    if (type.flags & (TypeFlags.NonPrimitive | TypeFlags.AnyOrUnknown)) {
      contents.keyed.push({ value: yield* checker.getUnknownType.gen(), node })
      return
    }

    const [members, indexes, inner] = yield* all(type.getProperties.gen(), type.getIndexInfos.gen(), findLiteral(type))
    for (const { valueType } of indexes) contents.keyed.push({ value: valueType, node })
    // A spread of a class leaves out its methods and private fields, and those are no loss.
    for (const member of members) if (isPlainField(member)) contents.fields.set(member.name, node)

    const nested = inner && (yield* readContents(inner, reading, [...above, literal]))
    if (nested && indexes.length === 0) contents.keyed.push(...nested.keyed)
    if (indexes.length === 0 && !nested?.isExact) contents.isExact = false
  }
}

function isPlainField(member: CheckerSymbol): boolean {
  return !hasHiddenName(member) && !isMethod(member) && !isClassAccessor(member) && isPublicMember(member)
}

export function describeMutation(place: Node): { place: Node; message: string } {
  const message = `This adds fields that the object's inferred type lacks, so a result would lose them. Write the type of the variable, such as Record<string, unknown>.`
  return { place, message }
}
