// Traces a variable or a property back to the expressions that were assigned to it.
import {
  type BindingElement,
  isArrayBindingPattern,
  isArrayLiteralExpression,
  isAwaitExpression,
  isBindingElement,
  isCallExpression,
  isIdentifier,
  isNonNullExpression,
  isObjectBindingPattern,
  isParameterDeclaration,
  isPropertyAssignment,
  isShorthandPropertyAssignment,
  isSpreadElement,
  isVariableDeclaration,
  type Node,
  type ParameterDeclaration,
  type VariableDeclaration,
} from 'typescript/ast'
import { all, type Symbol as CheckerSymbol, SymbolFlags, TypeFlags } from 'typescript/sync'
import type { CheckerQuery } from '../queries.ts'
import { isUserFile } from '../source-locations.ts'
import { findEmptyInitializer } from './loose-types.ts'
import { isNarrowed } from './narrowing.ts'
import { addUntracedItems, excludeNullish, type TraceContext, traceExpression, type ValueSource } from './trace.ts'
import { listWrites, traceWrite } from './trace-writes.ts'

/** Returns no source if the user wrote the type, or if the value comes from outside the user's code. */
export function* traceName(node: Node, trace: TraceContext): CheckerQuery<ValueSource[]> {
  const symbol = yield* findSymbol(node, trace)
  const sources = yield* traceSymbol(symbol, trace)
  if (symbol && sources.length === 0) return yield* traceUnknown(node, symbol, trace)
  if (sources.length < 2 || !isNarrowed(node)) return sources
  return excludeNullish(sources).map((source) => ({ ...source, narrowedAt: node }))
}

/** After `if (value)` or `value!`, the checker narrows `unknown` to `{}`, which would be sent as an empty object. */
function* traceUnknown(node: Node, symbol: CheckerSymbol, { checker }: TraceContext): CheckerQuery<ValueSource[]> {
  const declared = yield* checker.getTypeOfSymbol.gen(symbol)
  if (!(declared.flags & TypeFlags.Unknown)) return []

  const narrowed = yield* checker.getTypeAtLocation.gen(node)
  const isEmptied = isNonNullExpression(node.parent) || /^\{\}( \||$)/.test(yield* checker.typeToString.gen(narrowed))
  return isEmptied ? [{ node, type: declared }] : []
}

function* findSymbol(node: Node, { checker }: TraceContext): CheckerQuery<CheckerSymbol | undefined> {
  const symbol = isShorthandPropertyAssignment(node.parent)
    ? yield* checker.getShorthandAssignmentValueSymbol.gen(node.parent)
    : yield* checker.getSymbolAtLocation.gen(node)
  return symbol && symbol.flags & SymbolFlags.Alias ? yield* checker.getAliasedSymbol.gen(symbol) : symbol
}

function* traceSymbol(symbol: CheckerSymbol | undefined, outer: TraceContext): CheckerQuery<ValueSource[]> {
  const [handle, merged] = symbol?.declarations ?? []
  const declaration = handle && !merged && isUserFile(handle.path) ? handle.resolve() : undefined
  if (!symbol || !declaration || outer.visiting.includes(declaration)) return []

  const trace = { ...outer, visiting: [...outer.visiting, declaration] }
  const empty = findEmptyInitializer(declaration)
  if (empty) return yield* traceEmptyInitializer(empty, symbol, trace)
  if (isVariableDeclaration(declaration) || isParameterDeclaration(declaration))
    return declaration.type ? [] : yield* traceVariable(declaration, symbol, trace)
  if (isBindingElement(declaration)) return yield* traceBinding(declaration, trace)

  const value = findPropertyValue(declaration)
  return value ? yield* traceExpression(value, trace) : []
}

/** A parameter or a field that is typed only by its empty initializer may hold any value. See loose-types.ts. */
function* traceEmptyInitializer(
  initializer: Node,
  symbol: CheckerSymbol,
  trace: TraceContext,
): CheckerQuery<ValueSource[]> {
  if (isArrayLiteralExpression(initializer)) return yield* addUntracedItems(initializer, [], trace)

  // A callback's parameter takes its type from the caller, whatever its default is.
  const type = yield* (yield* trace.checker.getTypeOfSymbol.gen(symbol)).getNonNullableType.gen()
  return type.flags & TypeFlags.Never ? [{ node: initializer, type: yield* trace.checker.getUnknownType.gen() }] : []
}

/** Returns the expression of a property in an object literal. */
export function findPropertyValue(declaration: Node): Node | undefined {
  if (isPropertyAssignment(declaration)) return declaration.initializer
  return isShorthandPropertyAssignment(declaration) ? declaration.name : undefined
}

/** Traces a destructured variable, such as `prefs` in `const { prefs = {} } = row`. */
function* traceBinding(element: BindingElement, trace: TraceContext): CheckerQuery<ValueSource[]> {
  const { checker } = trace
  const listed = findListedElement(element)
  if (listed) return yield* traceExpression(listed, trace)

  const key = element.propertyName ?? element.name
  if (!isObjectBindingPattern(element.parent) || element.dotDotDotToken || !key || !isIdentifier(key)) return []

  const member = yield* checker.getPropertyOfType.gen(yield* checker.getTypeAtLocation.gen(element.parent), key.text)
  const underlying = yield* traceSymbol(member, trace)
  if (!member || !element.initializer) return underlying

  const own = { node: element, type: yield* checker.getTypeOfSymbol.gen(member) }
  return [...excludeNullish([own, ...underlying]), ...(yield* traceExpression(element.initializer, trace))]
}

/** Returns the expression `b` for the element `y` in `const [x, y] = await Promise.all([a, b])`. */
function findListedElement(element: BindingElement): Node | undefined {
  const pattern = element.parent
  if (!isArrayBindingPattern(pattern) || element.dotDotDotToken || element.initializer) return undefined

  let value: Node | undefined =
    isVariableDeclaration(pattern.parent) && !pattern.parent.type ? pattern.parent.initializer : undefined
  if (value && isAwaitExpression(value)) value = value.expression
  if (value && isCallExpression(value) && !value.typeArguments && value.expression.getText() === 'Promise.all')
    [value] = value.arguments
  if (!value || !isArrayLiteralExpression(value) || value.elements.some(isSpreadElement)) return undefined
  return [...value.elements][[...pattern.elements].indexOf(element)]
}

function* traceVariable(
  declaration: VariableDeclaration | ParameterDeclaration,
  symbol: CheckerSymbol,
  trace: TraceContext,
): CheckerQuery<ValueSource[]> {
  const { initializer, name } = declaration
  // A parameter's default is only one of its possible values, so only the writes to a parameter are traced.
  const first = initializer && isVariableDeclaration(declaration) ? yield* traceExpression(initializer, trace) : []
  const writes = isIdentifier(name) ? listWrites(declaration, name.text) : []

  const later = yield* all(
    ...writes.map(function* (write): CheckerQuery<ValueSource[]> {
      const written = yield* trace.checker.getSymbolAtLocation.gen(write.name)
      return written?.id === symbol.id ? yield* traceWrite(write, trace) : []
    }),
  )
  // The checker already tracks `null` through reassignments, so a reassigned variable's initial `null` is not added.
  const isAssignedAgain = writes.some(({ kind, path }) => kind === 'assign' && path.length === 0)
  const sources = [...(isAssignedAgain ? excludeNullish(first) : first), ...later.flat()]
  return initializer && first.length > 0 ? yield* addUntracedItems(initializer, sources, trace) : sources
}
