// Follows a variable or a property back to the expressions that were put into it.
import {
  type BindingElement,
  isArrayBindingPattern,
  isArrayLiteralExpression,
  isAsExpression,
  isAssignmentOperator,
  isAwaitExpression,
  isBinaryExpression,
  isBindingElement,
  isBlock,
  isCallExpression,
  isElementAccessExpression,
  isIdentifier,
  isObjectBindingPattern,
  isParameterDeclaration,
  isParenthesizedExpression,
  isPropertyAccessExpression,
  isPropertyAssignment,
  isShorthandPropertyAssignment,
  isSourceFile,
  isSpreadElement,
  isVariableDeclaration,
  type Node,
  type ParameterDeclaration,
  type VariableDeclaration,
} from 'typescript/ast'
import { all, type Symbol as CheckerSymbol, SymbolFlags, TypeFlags } from 'typescript/sync'
import { isUserFile } from '../places.ts'
import type { Asking } from '../type-graph.ts'
import { isNarrowed } from './narrowing.ts'
import { type Source, type Trace, traceExpression, traceItems, whenPresent } from './trace.ts'

/** Returns no source where the user wrote the type, or where the value comes from outside the user's code. */
export function* traceName(node: Node, trace: Trace): Asking<Source[]> {
  const sources = yield* traceSymbol(yield* findSymbol(node, trace), trace)
  if (sources.length < 2 || !isNarrowed(node)) return sources
  return whenPresent(sources).map((source) => ({ ...source, narrowedAt: node }))
}

function* findSymbol(node: Node, { checker }: Trace): Asking<CheckerSymbol | undefined> {
  const symbol = isShorthandPropertyAssignment(node.parent)
    ? yield* checker.getShorthandAssignmentValueSymbol.gen(node.parent)
    : yield* checker.getSymbolAtLocation.gen(node)
  return symbol && symbol.flags & SymbolFlags.Alias ? yield* checker.getAliasedSymbol.gen(symbol) : symbol
}

function* traceSymbol(symbol: CheckerSymbol | undefined, outer: Trace): Asking<Source[]> {
  const [handle, merged] = symbol?.declarations ?? []
  const declaration = handle && !merged && isUserFile(handle.path) ? handle.resolve() : undefined
  if (!symbol || !declaration || outer.entered.includes(declaration)) return []

  const trace = { ...outer, entered: [...outer.entered, declaration] }
  if (isVariableDeclaration(declaration) || isParameterDeclaration(declaration))
    return declaration.type ? [] : yield* traceVariable(declaration, symbol, trace)
  if (isBindingElement(declaration)) return yield* traceBinding(declaration, trace)

  const value = findPropertyValue(declaration)
  return value ? yield* traceExpression(value, trace) : []
}

/** The expression of a property in an object literal. */
export function findPropertyValue(declaration: Node): Node | undefined {
  if (isPropertyAssignment(declaration)) return declaration.initializer
  return isShorthandPropertyAssignment(declaration) ? declaration.name : undefined
}

/** `const { prefs = {} } = row` */
function* traceBinding(element: BindingElement, trace: Trace): Asking<Source[]> {
  const { checker } = trace
  const listed = findListedElement(element)
  if (listed) return yield* traceExpression(listed, trace)

  const key = element.propertyName ?? element.name
  if (!isObjectBindingPattern(element.parent) || element.dotDotDotToken || !key || !isIdentifier(key)) return []

  const member = yield* checker.getPropertyOfType.gen(yield* checker.getTypeAtLocation.gen(element.parent), key.text)
  const behind = yield* traceSymbol(member, trace)
  if (!member || !element.initializer) return behind

  const own = { node: element, type: yield* checker.getTypeOfSymbol.gen(member) }
  return [...whenPresent([own, ...behind]), ...(yield* traceExpression(element.initializer, trace))]
}

/** The `b` that `y` stands for in `const [x, y] = await Promise.all([a, b])`. */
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
  trace: Trace,
): Asking<Source[]> {
  const { initializer, name } = declaration
  // A parameter's default is only one of its values, so of a parameter only the writes are known.
  const first = initializer && isVariableDeclaration(declaration) ? yield* traceExpression(initializer, trace) : []
  const writes = isIdentifier(name) ? (listWrites(findScope(declaration)).get(name.text) ?? []) : []

  const later = yield* all(
    ...writes.map(function* (write): Asking<Source[]> {
      const written = yield* trace.checker.getSymbolAtLocation.gen(write.name)
      return written?.id === symbol.id ? yield* traceWrite(write, trace) : []
    }),
  )
  // A variable that is assigned again has many types in its life, and the checker follows only `null` through them.
  const isAssignedAgain = writes.some(({ kind }) => kind === 'assign')
  return [...(isAssignedAgain ? whenPresent(first) : first), ...later.flat()]
}

/** A place where code changes a variable, or the object or array in it. */
interface Write {
  kind: 'assign' | 'push' | 'set' | 'merge'
  name: Node
  /** The values that are assigned, pushed or merged in. For `set`, the access to the property. */
  operands: Node[]
}

function* traceWrite({ kind, name, operands }: Write, trace: Trace): Asking<Source[]> {
  const { checker } = trace
  const [operand] = operands as [Node]
  if (kind === 'assign') return yield* traceExpression(operand, trace)
  if (kind === 'push')
    return [{ node: name, type: yield* checker.getNeverType.gen(), items: yield* traceItems(operands, trace) }]

  const type = yield* (yield* checker.getTypeAtLocation.gen(name)).getNonNullableType.gen()
  const [members, indexes] = yield* all(type.getProperties.gen(), type.getIndexInfos.gen())
  if (!(type.flags & TypeFlags.Object) || indexes.length > 0) return []

  const isKnown = (key: string): boolean => members.some((member) => member.name === key)
  if (kind === 'set') {
    const isListed = isPropertyAccessExpression(operand)
      ? isKnown(operand.name.text)
      : members.length > 0 && name.parent === operand
    return isListed ? [] : [{ node: operand, isMutation: true }]
  }

  for (const merged of yield* checker.getTypeAtLocation.gen(operands)) {
    const present = yield* merged.getNonNullableType.gen()
    const [added, keyed] = yield* all(present.getProperties.gen(), present.getIndexInfos.gen())
    if (merged.flags & TypeFlags.AnyOrUnknown || keyed.length > 0 || !added.every((member) => isKnown(member.name)))
      return [{ node: name.parent, isMutation: true }]
  }
  return []
}

function findScope(declaration: Node): Node {
  let scope = declaration
  while (!isBlock(scope) && !isSourceFile(scope)) scope = scope.parent
  return scope
}

const writesByScope = new WeakMap<Node, Map<string, Write[]>>()

/** Every write in a block, by the text of the variable's name. */
function listWrites(scope: Node): Map<string, Write[]> {
  const known = writesByScope.get(scope)
  if (known) return known

  const writes = new Map<string, Write[]>()
  function add(kind: Write['kind'], target: Node | undefined, operands: Node[]): void {
    let name = target
    while (name && (isParenthesizedExpression(name) || isAsExpression(name))) name = name.expression
    if (name && isIdentifier(name) && operands.length > 0)
      writes.set(name.text, [...(writes.get(name.text) ?? []), { kind, name, operands }])
  }

  scope.forEachChild(function visit(node: Node): void {
    if (isBinaryExpression(node) && isAssignmentOperator(node.operatorToken.kind)) {
      const { left, right } = node
      if (isPropertyAccessExpression(left) || isElementAccessExpression(left)) add('set', left.expression, [left])
      else if (/^(\?\?|\|\|)?=$/.test(node.operatorToken.getText())) add('assign', left, [right])
    } else if (isCallExpression(node) && isPropertyAccessExpression(node.expression)) {
      const [first, ...others] = node.arguments
      if (/^(push|unshift)$/.test(node.expression.name.text))
        add('push', node.expression.expression, [...node.arguments])
      else if (node.expression.getText() === 'Object.assign') add('merge', first, others)
    }
    node.forEachChild(visit)
  })
  writesByScope.set(scope, writes)
  return writes
}
