// Kingpost always reads types with strictNullChecks. Without that option, tsc widens `x = null` to `any` and `x = []` to
// `any[]`. With it, they are `null` and `never[]`, which no real value fits.
import {
  type Declaration,
  isArrayLiteralExpression,
  isParameterDeclaration,
  isPropertyDeclaration,
  type Node,
  SyntaxKind,
} from 'typescript/ast'
import type { NodeHandle } from 'typescript/sync'
import { isUserFile } from '../source-locations.ts'
import type { TypeView } from '../type-graph.ts'

const anyView: TypeView = {
  name: 'any',
  *read({ checker, link }) {
    return { kind: 'union', members: [link(yield* checker.getAnyType.gen())] }
  },
}

const anyArrayView: TypeView = {
  name: 'any[]',
  *read({ checker, link }) {
    return { kind: 'array', items: link(yield* checker.getAnyType.gen()) }
  },
}

/** Returns how tsc without strictNullChecks reads a parameter or a class's field, if that differs from the checker. */
export function findLooseView(handle: NodeHandle<Declaration> | undefined): TypeView | undefined {
  const mayDiffer = handle?.kind === SyntaxKind.Parameter || handle?.kind === SyntaxKind.PropertyDeclaration
  const initializer = findEmptyInitializer(mayDiffer && isUserFile(handle.path) ? handle.resolve() : undefined)
  if (!initializer) return undefined
  return isArrayLiteralExpression(initializer) ? anyArrayView : anyView
}

/** Returns the `null`, `undefined` or `[]` that a parameter or a class's field with no type starts as. */
export function findEmptyInitializer(node: Node | undefined): Node | undefined {
  if (!node || !(isParameterDeclaration(node) || isPropertyDeclaration(node)) || node.type) return undefined
  return node.initializer && /^(null|undefined|\[\])$/.test(node.initializer.getText()) ? node.initializer : undefined
}
