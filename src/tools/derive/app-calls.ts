// Finds the calls that make an app, and works out whether an entry runs one of them.
import {
  type CallExpression,
  isAwaitExpression,
  isCallExpression,
  isExportDeclaration,
  isExpressionWithTypeArguments,
  isFunctionLike,
  isIdentifier,
  isImportDeclaration,
  isImportEqualsDeclaration,
  isSourceFile,
  isStringLiteral,
  isTypeNode,
  type Node,
  type SourceFile,
  SyntaxKind,
} from 'typescript/ast'
import { type Checker, type Symbol as CheckerSymbol, type Type, TypeFlags } from 'typescript/sync'
import type { EntryTypes } from './entry.ts'
import { collectNodes, followExpression } from './follow-value.ts'
import type { DeriveContext } from './functions.ts'
import { type CheckerQuery, runQueries } from './queries.ts'
import { isUserFile } from './source-locations.ts'

/** Finds a call that makes an app: anywhere in the entry, or in code that runs when the entry loads. */
export function findAppCall(entry: EntryTypes, context: DeriveContext): Node | undefined {
  const appCalls = listAppCalls(context)
  const entryFile = entry.declaration.getSourceFile()
  // The set holds files and functions, and grows while it is iterated.
  const running = new Set<Node>(appCalls.size > 0 ? [entryFile] : [])

  for (const code of running) {
    const calls = collectNodes(code, isCallOrAwait, code === entryFile ? undefined : runsLater)
    const found = calls.find((call) => appCalls.has(call))
    if (found) return found

    const imported = isSourceFile(code) ? listImportedFiles(code, context.checker) : []
    for (const next of [...imported, ...listCalledCode(calls.filter(isCallExpression), context)])
      if (isUserFile(next.getSourceFile().fileName)) running.add(next)
  }
  return undefined
}

function listAppCalls({ api, checker, userFiles }: DeriveContext): Set<Node> {
  // Most plain modules have nothing to do with Kingpost, and their calls need not be read.
  if (!userFiles.some(({ text }) => text.includes('kingpost'))) return new Set()

  const calls = userFiles.flatMap((file) => collectNodes(file, isCallOrAwait))
  const types = calls.length > 0 ? checker.getTypeAtLocation(calls) : []
  const distinct = [...new Set(types)]
  const answers = runQueries(
    api,
    distinct.map((type) => isAppType(type, checker)),
  )
  const appTypes = new Set(distinct.filter((_, index) => answers[index]))
  return new Set(
    calls.filter((call, index) => appTypes.has(types[index] as Type) || isUntypedAppCall(call, types[index])),
  )
}

/** In a TypeScript file, whatever comes from `require('kingpost')` has the type `any`. */
function isUntypedAppCall(node: Node, type: Type | undefined): boolean {
  return (
    isCallExpression(node) &&
    ((type?.flags ?? 0) & TypeFlags.Any) !== 0 &&
    /\bcreateApp$/.test(node.expression.getText()) &&
    /require\(['"]kingpost['"]\)/.test(node.getSourceFile().text)
  )
}

function isCallOrAwait(node: Node): boolean {
  return isCallExpression(node) || isAwaitExpression(node)
}

/** A function runs only when it is called. A callback counts as called. */
function runsLater(node: Node): boolean {
  const { parent } = node
  return isFunctionLike(node) && !isCallExpression(parent) && parent.kind !== SyntaxKind.ParenthesizedExpression
}

/** Lists the functions that the calls run, and the files that they load with `require` or `import()`. */
function listCalledCode(calls: CallExpression[], { api, checker }: DeriveContext): Node[] {
  function* listTargets(call: CallExpression): CheckerQuery<Node[]> {
    const [name] = call.arguments
    if (name && isStringLiteral(name) && /^(import|require)$/.test(call.expression.getText()))
      return listDeclarations(yield* checker.getSymbolAtLocation.gen(name))

    const callee = call.expression.getText().endsWith('.then') ? name : call.expression
    const { declarations, expression } = yield* followExpression(callee, checker)
    return (expression ? [expression] : declarations).filter(isFunctionLike)
  }
  return runQueries(api, calls.map(listTargets)).flat()
}

/** An import is removed from the code if its names are used only in types. */
function listImportedFiles(file: SourceFile, checker: Checker): Node[] {
  const isType = (node: Node): boolean => isTypeNode(node) && !isExpressionWithTypeArguments(node)
  const isImport = (node: Node): boolean => isImportDeclaration(node) || isImportEqualsDeclaration(node)
  const usedNames = new Set(
    collectNodes(file, isIdentifier, (node) => isType(node) || isImport(node)).map((name) => name.getText()),
  )

  return [...file.statements].flatMap((statement) => {
    if (!isImport(statement) && !isExportDeclaration(statement)) return []
    const names = collectNodes(statement, isIdentifier)
    const isUsed = names.length === 0 || names.some((name) => usedNames.has(name.getText()))
    const [specifier] = collectNodes(statement, isStringLiteral)
    const isTypeOnly = /^(import|export)\s+type\b/.test(statement.getText())
    return specifier && isUsed && !isTypeOnly ? listDeclarations(checker.getSymbolAtLocation(specifier)) : []
  })
}

function listDeclarations(symbol: CheckerSymbol | undefined): Node[] {
  return symbol?.declarations.flatMap((handle) => handle.resolve() ?? []).filter(isSourceFile) ?? []
}

export function* isAppType(type: Type, checker: Checker): CheckerQuery<boolean> {
  if (!(type.flags & TypeFlags.StructuredType)) return false
  const present = type.isUnionType() ? yield* type.getNonNullableType.gen() : type
  return (yield* checker.getPropertyOfType.gen(present, '~kingpost.app')) !== undefined
}
