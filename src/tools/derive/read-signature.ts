import { type Declaration, type Node, type ParameterDeclaration, SyntaxKind } from 'typescript/ast'
import {
  all,
  type Checker,
  type Signature as CheckerSignature,
  CheckFlags,
  ElementFlags,
  type NodeHandle,
  type Type,
  TypeFlags,
} from 'typescript/sync'
import type { Parameter } from '../../contract/contract.ts'
import type { Documented } from '../../contract/shape.ts'
import { readFunctionDocs, readParameterDocs } from './docs.ts'
import { linkCandidates, type TypeCandidate } from './inferred/candidates.ts'
import { findLooseView } from './inferred/loose-types.ts'
import { isTrivial, startTrace } from './inferred/trace.ts'
import { asInferringFunction, findWrappedFunction, traceFunction } from './inferred/trace-calls.ts'
import { describeUntypedObject, findUntypedObject, noFieldsView } from './inferred/untyped-parameters.ts'
import { isContextProperty, isKingpostType } from './kingpost-types.ts'
import type { CheckerQuery } from './queries.ts'
import type { TypeGraph, TypeLink, TypeNode } from './type-graph.ts'

/** A signature whose types are links into the type graph. */
export interface LinkedSignature {
  context: boolean
  needsUser: boolean
  parameters: Parameter[]
  result: TypeLink
  /** The types that the function's expressions may really have. Undefined if the user wrote the return type. */
  candidates: TypeCandidate[] | undefined
  /** Warnings about data that the inferred type would lose. */
  losses: TypeNode['losses']
  /**
   * Whether a page or an action returns a stream. Markup is rendered and not encoded, so nothing else is read from its
   * type.
   */
  streamsMarkup: 'tracked' | 'plain' | undefined
  docs: Documented
  declaration: Node | undefined
}

type ParameterSlot = Omit<Parameter, 'shape'> & { type: Type; location?: NodeHandle<Declaration> | undefined }

export function* readSignature(
  signature: CheckerSignature,
  mount: Node,
  checker: Checker,
  graph: TypeGraph,
  returnsMarkup: boolean,
): CheckerQuery<LinkedSignature> {
  const [symbols, returned] = yield* all(signature.getParameters.gen(), signature.getReturnType.gen())
  const [types, awaited] = yield* all(checker.getTypeOfSymbol.gen(symbols), checker.getAwaitedType.gen(returned))

  const declared = symbols.map((symbol, index): ParameterSlot => {
    const node = symbol.valueDeclaration?.resolve() as ParameterDeclaration | undefined
    const isParameter = node?.kind === SyntaxKind.Parameter
    const optional =
      symbol.checkFlags & CheckFlags.OptionalParameter || (isParameter && (node.questionToken ?? node.initializer))
    return {
      // A destructured parameter has no name of its own.
      name: /^__\d+$/.test(symbol.name) ? '' : symbol.name,
      type: types[index] as Type,
      location: symbol.valueDeclaration,
      ...(optional && { optional: true }),
      ...(signature.hasRestParameter && index === symbols.length - 1 && { rest: true }),
      ...(isParameter && readParameterDocs(node)),
    }
  })

  const last = declared.at(-1)
  const slots = last?.rest ? [...declared.slice(0, -1), ...(yield* expandRestTuple(last, checker))] : declared
  const context = slots[0] !== undefined && !slots[0].rest && (yield* isContext(slots[0].type))
  const inputSlots = context ? slots.slice(1) : slots

  const parameters = inputSlots.map(({ type, location, name, ...slot }, index): Parameter => {
    const isTaken =
      inputSlots.some((other) => other.name === 'input') || inputSlots.filter((other) => !other.name).length > 1
    const looseView = graph.isStrict ? undefined : findLooseView(location)
    return {
      name: name || (isTaken ? `input${index + 1}` : 'input'),
      shape: graph.link(type, location, findUntypedObject(location) ? noFieldsView : looseView),
      ...slot,
    }
  })
  const declaration = signature.declaration?.resolve()
  return {
    context,
    needsUser: context && (yield* alwaysHasUser((slots[0] as ParameterSlot).type, checker)),
    parameters,
    result: graph.link(returnsMarkup ? yield* checker.getUnknownType.gen() : (awaited ?? returned)),
    candidates: returnsMarkup
      ? undefined
      : yield* readCandidates(declaration, mount, awaited ?? returned, checker, graph),
    losses: inputSlots.flatMap(({ location }) => findUntypedObject(location) ?? []).map(describeUntypedObject),
    streamsMarkup: returnsMarkup ? yield* readStreamKind(awaited ?? returned, checker) : undefined,
    docs: readFunctionDocs(declaration),
    declaration,
  }
}

/**
 * Returns undefined if the user wrote the return type. `mount` is the declaration that puts the function into the tree.
 */
export function* readCandidates(
  declaration: Node | undefined,
  mount: Node,
  result: Type,
  checker: Checker,
  { link }: TypeGraph,
): CheckerQuery<TypeCandidate[] | undefined> {
  const trace = startTrace(checker)
  const wrapped = yield* findWrappedFunction((mount as { initializer?: Node }).initializer, result, trace)
  const inferring = wrapped ?? asInferringFunction(declaration)
  if (!inferring) return undefined

  const sources = yield* traceFunction(inferring, trace)
  return isTrivial(sources) ? [] : yield* linkCandidates(sources, { checker, link })
}

function* readStreamKind(result: Type, checker: Checker): CheckerQuery<LinkedSignature['streamsMarkup']> {
  for (const member of yield* listUnionMembers(result)) {
    const properties = yield* member.getProperties.gen()
    if (!properties.some(({ escapedName }) => escapedName.startsWith('__@asyncIterator'))) continue

    const [item] = member.isTypeReference() ? yield* checker.getTypeArguments.gen(member) : []
    const symbols = yield* all(...(item ? yield* listUnionMembers(item) : []).map((each) => each.getSymbol.gen()))
    return symbols.some((symbol) => isKingpostType(symbol, 'tracked')) ? 'tracked' : 'plain'
  }
  return undefined
}

function* listUnionMembers(type: Type): CheckerQuery<readonly Type[]> {
  return type.isUnionType() ? yield* type.getTypes.gen() : [type]
}

/**
 * Expands a rest parameter of a tuple type. A wrapper typed `(...values: Parameters<Fn>)` gets the parameters of `Fn`,
 * with their names.
 */
function* expandRestTuple(slot: ParameterSlot, checker: Checker): CheckerQuery<ParameterSlot[]> {
  if (!slot.type.isTupleType()) return [slot]

  const [target, types] = yield* all(slot.type.getTarget.gen(), checker.getTypeArguments.gen(slot.type))
  if (target.elementFlags.some((flags) => flags & ElementFlags.Variable)) return [slot]

  return target.elementFlags.map((flags, index) => {
    const label = target.labeledElementDeclarations?.[index]?.resolve()?.name
    const name = label?.kind === SyntaxKind.Identifier ? label.text : ''
    return { name, type: types[index] as Type, ...(flags & ElementFlags.Optional && { optional: true }) }
  })
}

export function* isContext(declaredType: Type): CheckerQuery<boolean> {
  if (declaredType.flags & (TypeFlags.Primitive | TypeFlags.AnyOrUnknown)) return false

  const type = declaredType.isUnionType() ? yield* declaredType.getNonNullableType.gen() : declaredType
  // For an object type, `getProperties` is cheaper: it is called again when the type is read, and its result is cached.
  return (yield* type.isObjectType() ? type.getProperties.gen() : type.getApparentProperties.gen()).some(
    isContextProperty,
  )
}

/** Whether the context's `user` cannot be undefined, as in `Context<User>`. The server must then require a user. */
export function* alwaysHasUser(context: Type, checker: Checker): CheckerQuery<boolean> {
  const property = (yield* (yield* context.getNonNullableType.gen()).getApparentProperties.gen()).find(
    ({ name }) => name === 'user',
  )
  if (!property) return false

  const [user, undefinedType] = yield* all(checker.getTypeOfSymbol.gen(property), checker.getUndefinedType.gen())
  return !(yield* checker.isTypeAssignableTo.gen(undefinedType, user))
}
