import {
  isBinaryExpression,
  isBlock,
  isCallExpression,
  isConditionalExpression,
  isExpressionStatement,
  isIfStatement,
  type Node,
  SyntaxKind,
} from 'typescript/ast'

const exitKinds = new Set([
  SyntaxKind.ReturnStatement,
  SyntaxKind.ThrowStatement,
  SyntaxKind.ContinueStatement,
  SyntaxKind.BreakStatement,
])

/**
 * Whether a check on a variable or a property comes before this use of it, as in `if (!row) throw error`. The checker
 * cannot tell, because its type never had the `null` that the check excludes.
 */
export function isNarrowed(use: Node): boolean {
  const name = use.getText()
  const mentions = (node: Node): boolean =>
    (node.kind === use.kind && node.getText() === name) || node.forEachChild(mentions) === true

  for (let node = use; node.parent; node = node.parent) {
    const { parent } = node
    const condition = findCondition(parent)
    if (condition && condition !== node && mentions(condition)) return true
    if (!isBlock(parent)) continue

    for (const statement of parent.statements) {
      if (statement === node) break
      if (
        isIfStatement(statement) &&
        mentions(statement.expression) &&
        handlesMissingValue(statement.thenStatement, statement.expression)
      )
        return true
      if (isAssertion(statement) && mentions(statement)) return true
    }
  }
  return false
}

function findCondition(node: Node): Node | undefined {
  if (isIfStatement(node)) return node.expression
  if (isConditionalExpression(node)) return node.condition
  return isBinaryExpression(node) && node.operatorToken.kind === SyntaxKind.AmpersandAmpersandToken
    ? node.left
    : undefined
}

/**
 * Whether an `if` handles a missing value by leaving or by assigning a value, so that later code always has a value.
 */
function handlesMissingValue(branch: Node, condition: Node): boolean {
  if (!/^\(*!|[^!=]===?\s*(null|undefined)\b/.test(condition.getText())) return false

  const last = isBlock(branch) ? [...branch.statements].at(-1) : branch
  if (!last || exitKinds.has(last.kind)) return last !== undefined
  return (
    isExpressionStatement(last) &&
    (isBinaryExpression(last.expression) || /^(throw|notFound|redirect|error)/.test(last.getText()))
  )
}

function isAssertion(statement: Node): boolean {
  if (!isExpressionStatement(statement) || !isCallExpression(statement.expression)) return false
  return /assert|invariant|ensure/i.test(statement.expression.expression.getText())
}
