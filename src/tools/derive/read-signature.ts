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
import { descriptionOfParameter, docsOfFunction } from './docs.ts'
import { type Candidate, linkCandidates } from './inferred/candidates.ts'
import { findLooseView } from './inferred/loose-types.ts'
import { isTrivial, startTrace } from './inferred/trace.ts'
import { asInferringFunction, findWrappedFunction, traceFunction } from './inferred/trace-calls.ts'
import { describeUntypedObject, findUntypedObject, refuseEveryField } from './inferred/untyped-parameters.ts'
import { isDeclaredInKingpost, isOfContext } from './places.ts'
import type { Asking, Link, TypeGraph, TypeNode } from './type-graph.ts'

/** A signature whose types are still links into the graph. */
export interface ReadSignature {
  context: boolean
  needsUser: boolean
  parameters: Parameter[]
  result: Link
  /** Set when the checker inferred the result's type: what the function's expressions may really hold. */
  candidates: Candidate[] | undefined
  /** Data that the inferred type would lose. */
  losses: TypeNode['losses']
  /** Markup is rendered and not encoded, so of its type only this is read. */
  streamsMarkup: 'tracked' | 'plain' | undefined
  docs: Documented
  declaration: Node | undefined
}

type Slot = Omit<Parameter, 'shape'> & { type: Type; place?: NodeHandle<Declaration> | undefined }

export function* readSignature(
  signature: CheckerSignature,
  mount: Node,
  checker: Checker,
  graph: TypeGraph,
  givesMarkup: boolean,
): Asking<ReadSignature> {
  const [symbols, returned] = yield* all(signature.getParameters.gen(), signature.getReturnType.gen())
  const [types, awaited] = yield* all(checker.getTypeOfSymbol.gen(symbols), checker.getAwaitedType.gen(returned))

  const declared = symbols.map((symbol, index): Slot => {
    const node = symbol.valueDeclaration?.resolve() as ParameterDeclaration | undefined
    const isParameter = node?.kind === SyntaxKind.Parameter
    const optional =
      symbol.checkFlags & CheckFlags.OptionalParameter || (isParameter && (node.questionToken ?? node.initializer))
    const description = isParameter ? descriptionOfParameter(node) : undefined

    return {
      // A destructured parameter has no name of its own.
      name: /^__\d+$/.test(symbol.name) ? '' : symbol.name,
      type: types[index] as Type,
      place: symbol.valueDeclaration,
      ...(optional && { optional: true }),
      ...(signature.hasRestParameter && index === symbols.length - 1 && { rest: true }),
      ...(description && { description }),
    }
  })

  const last = declared.at(-1)
  const slots = last?.rest ? [...declared.slice(0, -1), ...(yield* spread(last, checker))] : declared
  const context = slots[0] !== undefined && !slots[0].rest && (yield* isContext(slots[0].type))
  const onWire = context ? slots.slice(1) : slots

  const parameters = onWire.map(({ type, place, name, ...slot }, index): Parameter => {
    const isTaken = onWire.some((other) => other.name === 'input') || onWire.filter((other) => !other.name).length > 1
    const looseView = graph.isStrict ? undefined : findLooseView(place)
    return {
      name: name || (isTaken ? `input${index + 1}` : 'input'),
      shape: graph.link(type, place, findUntypedObject(place) ? refuseEveryField : looseView),
      ...slot,
    }
  })
  const declaration = signature.declaration?.resolve()
  return {
    context,
    needsUser: context && (yield* alwaysHasUser((slots[0] as Slot).type, checker)),
    parameters,
    result: graph.link(givesMarkup ? yield* checker.getUnknownType.gen() : (awaited ?? returned)),
    candidates: givesMarkup
      ? undefined
      : yield* readCandidates(declaration, mount, awaited ?? returned, checker, graph),
    losses: onWire.flatMap(({ place }) => findUntypedObject(place) ?? []).map(describeUntypedObject),
    streamsMarkup: givesMarkup ? yield* streamKindOf(awaited ?? returned, checker) : undefined,
    docs: docsOfFunction(declaration),
    declaration,
  }
}

/** Returns undefined if the user wrote the result's type. `mount` is where the function was put into the tree. */
function* readCandidates(
  declaration: Node | undefined,
  mount: Node,
  result: Type,
  checker: Checker,
  { link }: TypeGraph,
): Asking<Candidate[] | undefined> {
  const trace = startTrace(checker)
  const wrapped = yield* findWrappedFunction((mount as { initializer?: Node }).initializer, result, trace)
  const inferring = wrapped ?? asInferringFunction(declaration)
  if (!inferring) return undefined

  const sources = yield* traceFunction(inferring, trace)
  return isTrivial(sources) ? [] : yield* linkCandidates(sources, { checker, link })
}

function* streamKindOf(result: Type, checker: Checker): Asking<ReadSignature['streamsMarkup']> {
  for (const member of yield* membersOf(result)) {
    const properties = yield* member.getProperties.gen()
    if (!properties.some(({ escapedName }) => escapedName.startsWith('__@asyncIterator'))) continue

    const [item] = member.isTypeReference() ? yield* checker.getTypeArguments.gen(member) : []
    const symbols = yield* all(...(item ? yield* membersOf(item) : []).map((each) => each.getSymbol.gen()))
    return symbols.some((symbol) => symbol && isDeclaredInKingpost(symbol, 'server/core/streams/progress'))
      ? 'tracked'
      : 'plain'
  }
  return undefined
}

function* membersOf(type: Type): Asking<readonly Type[]> {
  return type.isUnionType() ? yield* type.getTypes.gen() : [type]
}

/** A wrapper typed `(...values: Parameters<Fn>)` takes what `Fn` takes, under the same names. */
function* spread(slot: Slot, checker: Checker): Asking<Slot[]> {
  if (!slot.type.isTupleType()) return [slot]

  const [target, types] = yield* all(slot.type.getTarget.gen(), checker.getTypeArguments.gen(slot.type))
  if (target.elementFlags.some((flags) => flags & ElementFlags.Variable)) return [slot]

  return target.elementFlags.map((flags, index) => {
    const label = target.labeledElementDeclarations?.[index]?.resolve()?.name
    const name = label?.kind === SyntaxKind.Identifier ? label.text : ''
    return { name, type: types[index] as Type, ...(flags & ElementFlags.Optional && { optional: true }) }
  })
}

function* isContext(given: Type): Asking<boolean> {
  if (given.flags & (TypeFlags.Primitive | TypeFlags.AnyOrUnknown)) return false

  const type = given.isUnionType() ? yield* given.getNonNullableType.gen() : given
  // An object's plain properties are asked for again when it is read, and the checker's client keeps that answer.
  return (yield* type.isObjectType() ? type.getProperties.gen() : type.getApparentProperties.gen()).some(isOfContext)
}

/** `Context<User>` promises a user, and the server has to keep that promise. */
function* alwaysHasUser(context: Type, checker: Checker): Asking<boolean> {
  const property = (yield* (yield* context.getNonNullableType.gen()).getApparentProperties.gen()).find(
    ({ name }) => name === 'user',
  )
  if (!property) return false

  const [user, nobody] = yield* all(checker.getTypeOfSymbol.gen(property), checker.getUndefinedType.gen())
  return !(yield* checker.isTypeAssignableTo.gen(nobody, user))
}
