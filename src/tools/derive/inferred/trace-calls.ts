// Traces a call into the called function, or to the callback or argument whose value the call returns.
import {
  type CallExpression,
  isArrowFunction,
  isBlock,
  isCallExpression,
  isFunctionExpression,
  isFunctionLike,
  isIdentifier,
  isPropertyAccessExpression,
  isReturnStatement,
  isYieldExpression,
  type Node,
} from 'typescript/ast'
import { all, type Signature as CheckerSignature, CheckFlags, type Type, TypeFlags } from 'typescript/sync'
import type { CheckerQuery } from '../queries.ts'
import { isUserFile } from '../source-locations.ts'
import { readAwaitedType, readSourceTypes } from './source-types.ts'
import {
  addUntracedItems,
  excludeNullish,
  isTrivial,
  type TraceContext,
  traceAll,
  traceExpression,
  type ValueSource,
} from './trace.ts'

/** A user's function that has no written return type. */
export interface InferringFunction extends Node {
  body: Node
  asteriskToken?: Node
}

/** The array and promise methods whose result has the same items or value as their receiver. */
const passThroughMethods = /^(filter|slice|sort|toSorted|reverse|toReversed|concat|catch|finally)$/

export function asInferringFunction(declaration: Node | undefined): InferringFunction | undefined {
  const { body, type, fullSignature } = (declaration ?? {}) as { body?: Node; type?: Node; fullSignature?: Node }
  if (!declaration || !body || type || fullSignature || !isUserFile(declaration.getSourceFile().fileName))
    return undefined
  return declaration as InferringFunction
}

/** Returns the sources of the values that a function returns, or that a generator yields. */
export function* traceFunction(declaration: InferringFunction, outer: TraceContext): CheckerQuery<ValueSource[]> {
  if (outer.visiting.includes(declaration)) return []

  const trace = { ...outer, visiting: [...outer.visiting, declaration] }
  const { body, asteriskToken } = declaration
  if (!isBlock(body)) return yield* traceExpression(body, trace)

  const results: Node[] = []
  body.forEachChild(function visit(node: Node): void {
    if (isFunctionLike(node)) return
    if (!asteriskToken && isReturnStatement(node) && node.expression) results.push(node.expression)
    if (isYieldExpression(node) && !node.asteriskToken && node.expression) results.push(node.expression)
    node.forEachChild(visit)
  })

  const sources = yield* traceAll(results, trace)
  if (!asteriskToken) return sources
  return isTrivial(sources)
    ? []
    : [{ node: declaration, type: yield* trace.checker.getNeverType.gen(), items: sources }]
}

export function* traceCall(node: Node, trace: TraceContext): CheckerQuery<ValueSource[]> {
  const call = node as CallExpression
  if (isCallExpression(node) && node.expression.getText() === 'Object.assign') return yield* traceMerge(call, trace)

  const signature = yield* trace.checker.getResolvedSignature.gen(call)
  const handle = signature.declaration
  const called =
    handle && isUserFile(handle.path) && isCallExpression(node) ? asInferringFunction(handle.resolve()) : undefined

  const own = called ? yield* traceFunction(called, trace) : []
  // Only a generic function can return the type of an argument. Explicit type arguments count as written types.
  const isGeneric = signature.target !== undefined && !call.typeArguments
  const passed = isGeneric ? yield* tracePassedValues(call, signature, trace) : []
  return isTrivial(passed) && called ? own : [...own, ...passed]
}

/** `Object.assign(a, b ?? {})` is typed as `A & {}`, and the checker reduces that to `A`. */
function* traceMerge(call: CallExpression, trace: TraceContext): CheckerQuery<ValueSource[]> {
  const sources = yield* traceAll([...call.arguments], trace)
  if (sources.length === call.arguments.length) return []

  const known = yield* (yield* trace.checker.getTypeAtLocation.gen(call)).getProperties.gen()
  const types = (yield* all(...sources.map((source) => readSourceTypes(source, trace.checker)))).flat()
  const merged = yield* all(...types.filter((type) => type.isObjectType()).map((type) => type.getProperties.gen()))
  const isLossy = merged.flat().some(({ name }) => !known.some((member) => member.name === name))
  return isLossy ? [{ node: call, isMutation: true }] : []
}

/**
 * Traces the arguments of a generic function, such as `then`, `map` or `db.transaction`. The function is assumed to
 * return an argument, or a callback's result, when the two have the identical type.
 */
function* tracePassedValues(
  call: CallExpression,
  signature: CheckerSignature,
  trace: TraceContext,
): CheckerQuery<ValueSource[]> {
  const { checker } = trace
  const method = isPropertyAccessExpression(call.expression) ? call.expression : undefined
  if (method && /^reduce(Right)?$/.test(method.name.text)) return yield* traceReduction(call, trace)

  const operands = [
    ...(call.arguments ?? []),
    ...(method && passThroughMethods.test(method.name.text) ? [method.expression] : []),
  ]
  const traced = yield* all(...operands.map((operand) => traceOperand(operand, trace)))
  if (traced.every((each) => !each) || !(yield* hasInferredResult(signature, trace))) return []

  const result = yield* readAwaitedType(yield* checker.getTypeAtLocation.gen(call), trace)
  const item = yield* readItemType(result, trace)
  const sources: ValueSource[] = []

  for (const operand of traced) {
    if (!operand) continue
    const type = yield* readAwaitedType(operand.type, trace)
    const isSameList = item !== undefined && (yield* readItemType(type, trace))?.id === item.id

    if (isSameList || method?.getText() === 'Object.freeze' || (yield* includesType(result, type)))
      sources.push(...operand.sources)
    else if (item && operand.isCallback && (yield* includesType(item, type)))
      sources.push({ node: call, isExact: true, items: operand.sources })
    else if (!item) {
      const names = yield* listFieldsOfType(result, type, trace)
      if (names.length > 0)
        sources.push({ node: call, isExact: true, fields: new Map(names.map((name) => [name, operand.sources])) })
    }
  }
  if (method?.name.text !== 'filter') return sources
  return sources.map((source) => (source.items ? { ...source, items: excludeNullish(source.items) } : source))
}

/** Returns the fields in which a generic wrapper holds its argument, such as `data` for `ok(rows[0] ?? null)`. */
function* listFieldsOfType(envelope: Type, argument: Type, { checker }: TraceContext): CheckerQuery<string[]> {
  // Only a member of an instantiated type can have received the type argument.
  const members = envelope.isObjectType() ? yield* envelope.getProperties.gen() : []
  const types = members.length > 0 ? yield* checker.getTypeOfSymbol.gen(members) : []
  const holds = yield* all(...types.map((type) => includesType(type, argument)))
  return members
    .filter((member, index) => holds[index] && member.checkFlags & CheckFlags.Instantiated)
    .map(({ name }) => name)
}

/** The checker infers the type of `reduce` only from the initial value, which is often `{}`. */
function* traceReduction(call: CallExpression, trace: TraceContext): CheckerQuery<ValueSource[]> {
  const [reducer, initial] = call.arguments
  const callback = reducer && (yield* findCallback(reducer, trace))
  if (!callback || !initial) return []
  const sources = [...(yield* traceExpression(initial, trace)), ...(yield* traceFunction(callback.declaration, trace))]
  return yield* addUntracedItems(initial, sources, trace)
}

/**
 * Traces an argument, or the result of a callback. Returns undefined if the sources add nothing to the checker's type.
 */
function* traceOperand(
  operand: Node,
  trace: TraceContext,
): CheckerQuery<{ type: Type; sources: ValueSource[]; isCallback: boolean } | undefined> {
  const callback = yield* findCallback(operand, trace)
  const sources = callback ? yield* traceFunction(callback.declaration, trace) : yield* traceExpression(operand, trace)
  if (isTrivial(sources) && !(callback && sources[0]?.isExact)) return undefined

  const type = callback
    ? yield* callback.signature.getReturnType.gen()
    : yield* trace.checker.getTypeAtLocation.gen(operand)
  return { type, sources, isCallback: callback !== undefined }
}

function* findCallback(
  node: Node,
  { checker }: TraceContext,
): CheckerQuery<{ declaration: InferringFunction; signature: CheckerSignature } | undefined> {
  if (!isArrowFunction(node) && !isFunctionExpression(node) && !isIdentifier(node) && !isPropertyAccessExpression(node))
    return undefined

  const type = yield* checker.getTypeAtLocation.gen(node)
  const [signature] = type.flags & TypeFlags.Object ? yield* type.getCallSignatures.gen() : []
  const declaration =
    signature?.declaration &&
    isUserFile(signature.declaration.path) &&
    asInferringFunction(signature.declaration.resolve())
  return signature && declaration ? { declaration, signature } : undefined
}

/** Whether the result depends on the arguments. In `<T>(value: T): PublicUser`, the result has a written type. */
function* hasInferredResult(signature: CheckerSignature, trace: TraceContext): CheckerQuery<boolean> {
  const declaration = signature.declaration?.resolve()
  if (!declaration) return false

  const generic = yield* trace.checker.getSignatureFromDeclaration.gen(declaration)
  const [declared, applied] = yield* all(generic.getReturnType.gen(), signature.getReturnType.gen())
  return declared.id !== applied.id
}

/** Finds the function in `withAuth(async () => ...)` whose result the wrapper returns. */
export function* findWrappedFunction(
  value: Node | undefined,
  result: Type,
  trace: TraceContext,
): CheckerQuery<InferringFunction | undefined> {
  if (!value || !isCallExpression(value) || value.typeArguments) return undefined

  for (const argument of value.arguments) {
    const callback = yield* findCallback(argument, trace)
    const returned = callback && (yield* readAwaitedType(yield* callback.signature.getReturnType.gen(), trace))
    const found =
      returned && (yield* includesType(result, returned))
        ? callback.declaration
        : yield* findWrappedFunction(argument, result, trace)
    if (found) return found
  }
  return undefined
}

function* includesType(whole: Type, part: Type): CheckerQuery<boolean> {
  if (whole.id === part.id) return true
  if (!whole.isUnionType()) return false

  const [members, parts] = [yield* whole.getTypes.gen(), part.isUnionType() ? yield* part.getTypes.gen() : [part]]
  return parts.every(({ id }) => members.some((member) => member.id === id))
}

function* readItemType(type: Type, trace: TraceContext): CheckerQuery<Type | undefined> {
  const item = type.flags & TypeFlags.Object ? yield* type.getNumberIndexType.gen() : undefined
  return item && (yield* readAwaitedType(item, trace))
}
