// An inferred type can be narrower than the value. The checker reduces `Prefs | {}` to `{}`. It also assumes that
// `rows[0]` always exists, so it drops the `null` of `rows[0] ?? null`. The files of this folder recover such types:
// - trace.ts follows an expression back to the expressions that its value comes from, called its sources.
// - candidates.ts links the types of the sources, called candidates, into the type graph.
// - recover.ts adds to a result each candidate that the inferred type would lose, or warns if that is not safe.
import {
  type ArrayLiteralExpression,
  type BinaryExpression,
  type ConditionalExpression,
  type ElementAccessExpression,
  isArrayLiteralExpression,
  isAsExpression,
  isAwaitExpression,
  isConstTypeReference,
  isNonNullExpression,
  isOptionalChain,
  isParenthesizedExpression,
  isSatisfiesExpression,
  isSpreadElement,
  type Node,
  SyntaxKind,
} from 'typescript/ast'
import { all, type Checker, type Type, TypeFlags } from 'typescript/sync'
import type { CheckerQuery } from '../queries.ts'
import { traceCall } from './trace-calls.ts'
import { traceName } from './trace-names.ts'

/** An expression that a value may come from. */
export interface ValueSource {
  node: Node
  /** Set when the value's type is not that of `node`. */
  type?: Type
  /** The value is a literal, or other sources describe it. So its type hides none of its fields. */
  isExact?: boolean
  /** The value is used only when it is neither null nor undefined. */
  isNonNullish?: boolean
  /** The value is used only when it is null or undefined. That is the usual case for the left side of `&&`. */
  isNullish?: boolean
  /** A check has narrowed the value to the type at this node. */
  narrowedAt?: Node
  /** For an array or a stream, the sources of its items. */
  items?: ValueSource[]
  /** For an object, the sources of some of its fields, by name. */
  fields?: Map<string, ValueSource[]>
  /** The code at `node` adds fields to the object after the object was created. */
  isMutation?: boolean
}

export interface TraceContext {
  checker: Checker
  /** The declarations that are being traced. They stop the trace when code refers to itself. */
  visiting: readonly Node[]
  budget: { steps: number }
}

/**
 * Limits the work for one expression. Fields that the trace misses are logged by the run-time check of `kingpost dev`.
 */
const maxSteps = 500

export function startTrace(checker: Checker): TraceContext {
  return { checker, visiting: [], budget: { steps: maxSteps } }
}

/** Whether the sources add nothing to the checker's own type. */
export function isTrivial(sources: ValueSource[]): boolean {
  const [only] = sources
  return sources.length <= 1 && !only?.items && !only?.fields && !only?.isMutation && !only?.type
}

export function* traceExpression(node: Node, trace: TraceContext): CheckerQuery<ValueSource[]> {
  if (--trace.budget.steps < 0) return [{ node }]

  if (isParenthesizedExpression(node) || isAwaitExpression(node) || isSatisfiesExpression(node))
    return yield* traceExpression(node.expression, trace)
  if (isAsExpression(node) && isConstTypeReference(node.type)) return yield* traceExpression(node.expression, trace)
  if (isNonNullExpression(node)) return excludeNullish(yield* traceExpression(node.expression, trace))

  const sources = yield* traceByKind(node, trace)
  if (!isOptionalChain(node)) return sources
  return [...sources, { node, type: yield* trace.checker.getUndefinedType.gen() }]
}

function* traceByKind(node: Node, trace: TraceContext): CheckerQuery<ValueSource[]> {
  switch (node.kind) {
    case SyntaxKind.ObjectLiteralExpression:
      return [{ node, isExact: true }]
    case SyntaxKind.ArrayLiteralExpression:
      return yield* traceArray(node as ArrayLiteralExpression, trace)
    case SyntaxKind.ConditionalExpression: {
      const { whenTrue, whenFalse } = node as ConditionalExpression
      return yield* traceAll([whenTrue, whenFalse], trace)
    }
    case SyntaxKind.BinaryExpression:
      return yield* traceBinary(node as BinaryExpression, trace)
    case SyntaxKind.Identifier:
    case SyntaxKind.PropertyAccessExpression:
      return addOwnSource(node, yield* traceName(node, trace))
    case SyntaxKind.ElementAccessExpression: {
      const lists = yield* traceExpression((node as ElementAccessExpression).expression, trace)
      return addOwnSource(
        node,
        lists.flatMap(({ items = [] }) => items),
      )
    }
    case SyntaxKind.CallExpression:
    case SyntaxKind.NewExpression:
      return addOwnSource(node, yield* traceCall(node, trace))
    default:
      return [{ node }]
  }
}

export function* traceAll(nodes: readonly Node[], trace: TraceContext): CheckerQuery<ValueSource[]> {
  return (yield* all(...nodes.map((node) => traceExpression(node, trace)))).flat()
}

/**
 * Adds a name or a call as a source. Its type has the type arguments applied, unlike the types of the underlying
 * sources.
 */
function addOwnSource(node: Node, underlying: ValueSource[]): ValueSource[] {
  if (underlying.length === 1 && underlying[0]?.node === node && underlying[0].type) return underlying
  if (isTrivial(underlying)) return [{ node, isExact: underlying[0]?.isExact === true }]
  return [{ node, isExact: true }, ...underlying]
}

function* traceBinary(node: BinaryExpression, trace: TraceContext): CheckerQuery<ValueSource[]> {
  const { left, right, operatorToken } = node

  switch (operatorToken.kind) {
    case SyntaxKind.QuestionQuestionToken:
    case SyntaxKind.QuestionQuestionEqualsToken:
    case SyntaxKind.BarBarToken:
    case SyntaxKind.BarBarEqualsToken:
      return [...excludeNullish(yield* traceExpression(left, trace)), ...(yield* traceExpression(right, trace))]
    case SyntaxKind.AmpersandAmpersandToken:
      return [{ node: left, isNullish: true }, ...(yield* traceExpression(right, trace))]
    case SyntaxKind.CommaToken:
    case SyntaxKind.EqualsToken:
      return yield* traceExpression(right, trace)
    default:
      return [{ node }]
  }
}

function* traceArray(node: ArrayLiteralExpression, trace: TraceContext): CheckerQuery<ValueSource[]> {
  const items = yield* traceItems([...node.elements], trace)
  return [{ node, isExact: true, ...(!isTrivial(items) && { items }) }]
}

/** Returns the sources of the items that a list of elements or arguments puts into an array. */
export function* traceItems(elements: Node[], trace: TraceContext): CheckerQuery<ValueSource[]> {
  function* traceElement(element: Node): CheckerQuery<ValueSource[]> {
    if (!isSpreadElement(element)) return yield* traceExpression(element, trace)

    const lists = yield* traceExpression(element.expression, trace)
    // The type at a spread element is the type of its items.
    return [{ node: element }, ...lists.flatMap(({ items = [] }) => items)]
  }
  return (yield* all(...elements.map(traceElement))).flat()
}

/**
 * An array that starts as `[]` is a `never[]` to the checker, unless `noImplicitAny` is on. If no traced write says what
 * goes into the array, its items may be anything, as they are for tsc without `strict`.
 */
export function* addUntracedItems(
  initial: Node,
  sources: ValueSource[],
  { checker }: TraceContext,
): CheckerQuery<ValueSource[]> {
  if (!isArrayLiteralExpression(initial) || initial.elements.length > 0 || sources.some(({ items }) => items))
    return sources

  const item = yield* (yield* checker.getTypeAtLocation.gen(initial.parent)).getNumberIndexType.gen()
  if (!item || !(item.flags & TypeFlags.Never)) return sources
  return [
    ...sources,
    { node: initial, type: item, items: [{ node: initial, type: yield* checker.getUnknownType.gen() }] },
  ]
}

export function excludeNullish(sources: ValueSource[]): ValueSource[] {
  return sources.flatMap((source) => (source.isNullish ? [] : [{ ...source, isNonNullish: true }]))
}
