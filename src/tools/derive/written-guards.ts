// Types do not show a mark, because `query(fn)` has the type of `fn`. So this module reads the guards from the source.
// The start then checks that each served function really has the guards that were written for it.
import {
  type CallExpression,
  isBlock,
  isCallExpression,
  isExpressionStatement,
  isFunctionDeclaration,
  isIdentifier,
  isImportSpecifier,
  isNewExpression,
  isObjectLiteralExpression,
  isPropertyAccessExpression,
  isPropertyAssignment,
  isReturnStatement,
  isVariableDeclaration,
  type NewExpression,
  type Node,
  type SourceFile,
} from 'typescript/ast'
import { all, type Checker, type Signature as CheckerSignature, SymbolFlags } from 'typescript/sync'
import { guardNames, type WrittenGuards } from '../../contract/contract.ts'
import type { FoundFunction } from './find-functions.ts'
import { collectNodes, followExpression, followSymbol, passesOnValue } from './follow-value.ts'
import type { DeriveContext } from './functions.ts'
import { findPropertyValue } from './inferred/trace-names.ts'
import { type CheckerQuery, runQueries } from './queries.ts'
import { formatLocation } from './source-locations.ts'

/** A call of `query`, `mutation` or `group`. */
interface Mark {
  call: CallExpression
  /** The names of its guards. */
  names: string[]
}

interface Search {
  checker: Checker
  marks: Map<Node, Mark>
  /** The calls that are being followed, which a recursive function leads back to. */
  entered: Node[]
}

const markNames = ['query', 'mutation', 'group']

/** Returns the guards that the source gives to each of the functions. */
export function findWrittenGuards(
  functions: Pick<FoundFunction, 'members'>[],
  { api, checker, userFiles }: DeriveContext,
): WrittenGuards[][] {
  const candidates = functions.length > 0 ? userFiles.flatMap(listCandidates) : []
  const marks = runQueries(
    api,
    candidates.map((call) => readMark(call, checker)),
  ).filter((mark) => mark !== undefined)
  const guarded = marks.filter(({ names }) => names.length > 0)
  if (guarded.length === 0) return []

  const search = { checker, marks: new Map(marks.map((mark) => [mark.call, mark])), entered: [] }
  const unused = guarded.filter(({ call }) => isUnused(call))
  const targets = runQueries(
    api,
    unused.map(({ call }) => listTargets(call.arguments[0], checker)),
  )

  function* findGuards({ members }: Pick<FoundFunction, 'members'>): CheckerQuery<WrittenGuards[]> {
    const followed = yield* all(...members.map((member) => followSymbol(member, checker)))
    const passed = followed.flatMap(({ declarations }) => declarations)
    const missed = unused.filter((_, index) => targets[index]?.some((target) => passed.includes(target)))
    const traced = yield* traceGuards(followed.at(-1)?.expression, 'mounted', search)
    return [...missed.map((mark) => describeMark(mark, 'unused')), ...traced]
  }
  return runQueries(api, functions.map(findGuards))
}

/** Lists the calls that look like marks, so that the checker is asked about few calls. */
function listCandidates(file: SourceFile): CallExpression[] {
  if (!markNames.some((name) => file.text.includes(name))) return []

  const nodes = collectNodes(file, (node) => isCallExpression(node) || isImportSpecifier(node))
  const renamed = nodes.filter(isImportSpecifier).filter((each) => markNames.includes(each.propertyName?.text ?? ''))
  const names = [...markNames, ...renamed.map(({ name }) => name.text)]

  return nodes.filter(isCallExpression).filter(({ expression }) => {
    const callee = isPropertyAccessExpression(expression) ? expression.name : expression
    return isIdentifier(callee) && names.includes(callee.text)
  })
}

/** Returns undefined for a call of another function with such a name, as in `db.query(sql)`. */
function* readMark(call: CallExpression, checker: Checker): CheckerQuery<Mark | undefined> {
  const declaration = (yield* checker.getResolvedSignature.gen(call)).declaration?.resolve()
  const optionsType = declaration && isFunctionDeclaration(declaration) ? declaration.parameters[1]?.type : undefined
  if (!optionsType?.getText().startsWith('FunctionOptions')) return undefined

  // A variable that is declared as `FunctionOptions` shows its options only in its initializer.
  const options = (yield* followExpression(call.arguments[1], checker)).expression
  const properties = options ? yield* (yield* checker.getTypeAtLocation.gen(options)).getProperties.gen() : []
  const isSet = ({ flags, declarations }: (typeof properties)[number]): boolean => {
    const property = declarations[0]?.resolve()
    const value = property && findPropertyValue(property)?.getText()
    return !(flags & SymbolFlags.Optional) && value !== 'false' && value !== 'undefined'
  }
  return {
    call,
    names: properties.filter((each) => guardNames.includes(each.name) && isSet(each)).map(({ name }) => name),
  }
}

/** Lists the guards of the marks that an expression is made from. */
function* traceGuards(
  given: Node | undefined,
  use: WrittenGuards['use'],
  outer: Search,
): CheckerQuery<WrittenGuards[]> {
  const { checker, marks, entered } = outer
  const { expression: call } = yield* followExpression(given, checker)
  if (!call || !(isCallExpression(call) || isNewExpression(call)) || entered.includes(call)) return []

  const search = { ...outer, entered: [...entered, call] }
  const mark = marks.get(call)
  if (mark) {
    const inner = yield* traceGuards(mark.call.arguments[0], use, search)
    return mark.names.length > 0 ? [describeMark(mark, use), ...inner] : inner
  }

  // The function may be a mark of the user's own, such as `adminOnly(fn)`, or a wrapper around one of its arguments.
  const signature = yield* checker.getResolvedSignature.gen(call)
  const found = yield* traceGuards(findOnlyResult(signature.declaration?.resolve()), use, search)
  for (const argument of call.arguments ?? []) {
    const inner = yield* traceGuards(argument, 'wrapped', search)
    if (inner.length > 0 && (yield* isWrapping(call, signature, argument, checker))) found.push(...inner)
  }
  return found
}

/** A function may also be given to a factory as a dependency. A wrapper is generic, or returns the type that it takes. */
function* isWrapping(
  call: CallExpression | NewExpression,
  signature: CheckerSignature,
  argument: Node,
  checker: Checker,
): CheckerQuery<boolean> {
  if (signature.target !== undefined) return true

  const [result, given] = yield* all(checker.getTypeAtLocation.gen(call), checker.getTypeAtLocation.gen(argument))
  const fits = yield* all(checker.isTypeAssignableTo.gen(result, given), checker.isTypeAssignableTo.gen(given, result))
  return fits.every(Boolean)
}

/** Returns the expression that a function returns, if the function does nothing else. */
function findOnlyResult(declaration: Node | undefined): Node | undefined {
  const { body } = (declaration ?? {}) as { body?: Node }
  if (!body || !isBlock(body)) return body

  const [first] = body.statements
  return first && isReturnStatement(first) ? first.expression : undefined
}

/** Returns whether a value is thrown away, or is put into a variable that nothing reads. */
function isUnused({ parent }: Node): boolean {
  if (passesOnValue(parent) || isPropertyAssignment(parent) || isObjectLiteralExpression(parent))
    return isUnused(parent)
  if (!isVariableDeclaration(parent) || !isIdentifier(parent.name)) return isExpressionStatement(parent)
  if (parent.parent.parent.getText().startsWith('export')) return false

  const { text } = parent.name
  const isKey = (node: Node): boolean => isPropertyAssignment(node.parent) && node.parent.name === node
  const isUse = (node: Node): boolean =>
    isIdentifier(node) && node.text === text && node !== parent.name && !isKey(node)
  return collectNodes(parent.getSourceFile(), isUse).length === 0
}

/** Lists the declarations of the function or tree that a mark was given, and of the functions in such a tree. */
function* listTargets(node: Node | undefined, checker: Checker): CheckerQuery<Node[]> {
  if (!node || !isObjectLiteralExpression(node)) return (yield* followExpression(node, checker)).declarations
  return (yield* all(...node.properties.map((property) => listTargets(findPropertyValue(property), checker)))).flat()
}

function describeMark({ call, names }: Mark, use: WrittenGuards['use']): WrittenGuards {
  return { location: formatLocation(call), names, use }
}
