// Finds the code that changes a variable, or the object or array in it, after its declaration.
import {
  isAsExpression,
  isAssignmentOperator,
  isBinaryExpression,
  isBlock,
  isCallExpression,
  isElementAccessExpression,
  isIdentifier,
  isParenthesizedExpression,
  isPropertyAccessExpression,
  isSourceFile,
  type Node,
  type PropertyAccessExpression,
  SyntaxKind,
} from 'typescript/ast'
import { all, TypeFlags } from 'typescript/sync'
import type { CheckerQuery } from '../queries.ts'
import { type TraceContext, traceExpression, traceItems, type ValueSource } from './trace.ts'

export interface VariableWrite {
  kind: 'assign' | 'push' | 'set' | 'merge'
  /** The variable's name. */
  name: Node
  /** The accesses that lead from the variable to what is changed: `a.b`, and then `a.b.c`. */
  path: PropertyAccessExpression[]
  /** The values that are assigned, pushed or merged in. For `set`, the access to the property. */
  operands: Node[]
}

export function* traceWrite(write: VariableWrite, trace: TraceContext): CheckerQuery<ValueSource[]> {
  const { checker } = trace
  // A field that no object literal declares has a written type.
  const members = write.path.length > 0 ? yield* checker.getSymbolAtLocation.gen(write.path) : []
  const literalKinds = [SyntaxKind.PropertyAssignment, SyntaxKind.ShorthandPropertyAssignment]
  if (!members.every((member) => member?.declarations.some(({ kind }) => literalKinds.includes(kind)))) return []

  let sources = yield* traceChange(write, trace)
  for (const access of sources.length > 0 ? write.path.toReversed() : [])
    sources = [
      { node: access, type: yield* checker.getNeverType.gen(), fields: new Map([[access.name.text, sources]]) },
    ]
  return sources
}

function* traceChange({ kind, name, path, operands }: VariableWrite, trace: TraceContext): CheckerQuery<ValueSource[]> {
  const { checker } = trace
  const target = path.at(-1) ?? name
  const [operand] = operands as [Node]
  if (kind === 'assign') return yield* traceExpression(operand, trace)
  if (kind === 'push')
    return [{ node: target, type: yield* checker.getNeverType.gen(), items: yield* traceItems(operands, trace) }]

  const type = yield* (yield* checker.getTypeAtLocation.gen(target)).getNonNullableType.gen()
  const [members, indexes] = yield* all(type.getProperties.gen(), type.getIndexInfos.gen())
  if (!(type.flags & TypeFlags.Object) || indexes.length > 0) return []

  const isKnown = (key: string): boolean => members.some((member) => member.name === key)
  if (kind === 'set') {
    const isListed = isPropertyAccessExpression(operand)
      ? isKnown(operand.name.text)
      : members.length > 0 && target.parent === operand
    return isListed ? [] : [{ node: operand, isMutation: true }]
  }

  for (const merged of yield* checker.getTypeAtLocation.gen(operands)) {
    const present = yield* merged.getNonNullableType.gen()
    const [added, keyed] = yield* all(present.getProperties.gen(), present.getIndexInfos.gen())
    if (merged.flags & TypeFlags.AnyOrUnknown || keyed.length > 0 || !added.every((member) => isKnown(member.name)))
      return [{ node: target.parent, isMutation: true }]
  }
  return []
}

const writesByScope = new WeakMap<Node, Map<string, VariableWrite[]>>()

/** Lists the writes to any variable of this name in the block of a declaration. */
export function listWrites(declaration: Node, name: string): VariableWrite[] {
  let scope = declaration
  while (!isBlock(scope) && !isSourceFile(scope)) scope = scope.parent

  const writes = writesByScope.get(scope) ?? findWrites(scope)
  writesByScope.set(scope, writes)
  return writes.get(name) ?? []
}

function findWrites(scope: Node): Map<string, VariableWrite[]> {
  const writes = new Map<string, VariableWrite[]>()

  function add(kind: VariableWrite['kind'], target: Node | undefined, operands: Node[]): void {
    const path: PropertyAccessExpression[] = []
    let name = target
    while (name && (isParenthesizedExpression(name) || isAsExpression(name) || isPropertyAccessExpression(name))) {
      if (isPropertyAccessExpression(name)) path.unshift(name)
      name = name.expression
    }
    if (name && isIdentifier(name) && operands.length > 0)
      writes.set(name.text, [...(writes.get(name.text) ?? []), { kind, name, path, operands }])
  }

  scope.forEachChild(function visit(node: Node): void {
    if (isBinaryExpression(node) && isAssignmentOperator(node.operatorToken.kind)) {
      const { left, right } = node
      if (isPropertyAccessExpression(left) || isElementAccessExpression(left)) add('set', left.expression, [left])
      if (/^(\?\?|\|\|)?=$/.test(node.operatorToken.getText())) add('assign', left, [right])
    } else if (isCallExpression(node) && isPropertyAccessExpression(node.expression)) {
      const [first, ...others] = node.arguments
      if (/^(push|unshift)$/.test(node.expression.name.text))
        add('push', node.expression.expression, [...node.arguments])
      else if (node.expression.getText() === 'Object.assign') add('merge', first, others)
    }
    node.forEachChild(visit)
  })
  return writes
}
