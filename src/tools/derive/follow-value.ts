// Follows a name back to its value, through imports, re-exports, variables and properties.
import {
  isAsExpression,
  isAwaitExpression,
  isBinaryExpression,
  isExportAssignment,
  isIdentifier,
  isNonNullExpression,
  isParenthesizedExpression,
  isPropertyAccessExpression,
  isPropertyDeclaration,
  isSatisfiesExpression,
  isShorthandPropertyAssignment,
  isVariableDeclaration,
  type Node,
} from 'typescript/ast'
import { type Checker, type Symbol as CheckerSymbol, SymbolFlags } from 'typescript/sync'
import { findPropertyValue } from './inferred/trace-names.ts'
import type { CheckerQuery } from './queries.ts'

export interface FollowedValue {
  /** Every declaration on the way, nearest first. */
  declarations: Node[]
  /** The first expression that is more than a name. Undefined if the way ends at a declaration, as of a function. */
  expression: Node | undefined
}

export function* followSymbol(
  symbol: CheckerSymbol | undefined,
  checker: Checker,
  passed: Node[] = [],
): CheckerQuery<FollowedValue> {
  const own = symbol?.declarations.flatMap((handle) => handle.resolve() ?? []) ?? []
  if (!symbol || !own[0] || passed.includes(own[0])) return { declarations: passed, expression: undefined }

  const declarations = [...passed, ...own]
  if (symbol.flags & SymbolFlags.Alias)
    return yield* followSymbol(yield* checker.getImmediateAliasedSymbol.gen(symbol), checker, declarations)
  return yield* followExpression(findInitializer(own[0]), checker, declarations)
}

export function* followExpression(
  node: Node | undefined,
  checker: Checker,
  passed: Node[] = [],
): CheckerQuery<FollowedValue> {
  if (node && passesOnValue(node)) return yield* followExpression(node.expression, checker, passed)
  if (!node || !(isIdentifier(node) || isPropertyAccessExpression(node)))
    return { declarations: passed, expression: node }

  const symbol = isShorthandPropertyAssignment(node.parent)
    ? yield* checker.getShorthandAssignmentValueSymbol.gen(node.parent)
    : yield* checker.getSymbolAtLocation.gen(node)
  return yield* followSymbol(symbol, checker, passed)
}

/** Returns whether an expression has the same value as the expression inside it. */
export function passesOnValue(node: Node): node is Node & { expression: Node } {
  return [
    isParenthesizedExpression,
    isAsExpression,
    isSatisfiesExpression,
    isNonNullExpression,
    isAwaitExpression,
  ].some((test) => test(node))
}

/** Lists the nodes at or below `root` that pass the test. It does not enter a node for which `skip` returns true. */
export function collectNodes(root: Node, test: (node: Node) => boolean, skip?: (node: Node) => boolean): Node[] {
  const found: Node[] = []
  function visit(node: Node): void {
    if (test(node)) found.push(node)
    node.forEachChild((child) => (skip?.(child) ? undefined : visit(child)))
  }
  visit(root)
  return found
}

function findInitializer(declaration: Node): Node | undefined {
  if (isVariableDeclaration(declaration) || isPropertyDeclaration(declaration)) return declaration.initializer
  if (isExportAssignment(declaration)) return declaration.expression
  // JavaScript declares an export or a field by assigning to it.
  return isBinaryExpression(declaration) ? declaration.right : findPropertyValue(declaration)
}
