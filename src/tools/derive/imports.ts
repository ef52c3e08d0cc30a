import { type Node, type SourceFile, SyntaxKind } from 'typescript/ast'
import { type Checker, SymbolFlags } from 'typescript/sync'
import type { Compiler } from './compiler.ts'
import { runQueries } from './queries.ts'

const importingKinds = new Set([
  SyntaxKind.ImportDeclaration,
  SyntaxKind.ImportEqualsDeclaration,
  SyntaxKind.ExportDeclaration,
])

/**
 * Whether every imported name certainly has a declaration. If so, and there is no type error, the search in
 * type-errors.ts can be skipped. Returns false if there is a JavaScript file, which can import in a comment or with
 * `require`.
 */
export function areAllImportsResolved(files: SourceFile[], api: Compiler, checker: Checker): boolean {
  if (files.some(({ fileName }) => /\.[cm]?jsx?$/.test(fileName))) return false

  const names: Node[] = []
  function collect(node: Node): void {
    if (node.kind === SyntaxKind.Identifier) names.push(node)
    else node.forEachChild(collect)
  }
  function search(statement: Node): void {
    if (importingKinds.has(statement.kind)) collect(statement)
    else if (statement.kind === SyntaxKind.ModuleDeclaration || statement.kind === SyntaxKind.ModuleBlock)
      statement.forEachChild(search)
  }
  for (const file of files) file.forEachChild(search)

  const symbols = names.length > 0 ? checker.getSymbolAtLocation(names) : []
  const aliases = symbols.flatMap((symbol) => (symbol && symbol.flags & SymbolFlags.Alias ? [symbol] : []))
  const targets = runQueries(
    api,
    aliases.map((alias) => checker.getAliasedSymbol.gen(alias)),
  )
  return targets.every(({ declarations }) => declarations.length > 0)
}
