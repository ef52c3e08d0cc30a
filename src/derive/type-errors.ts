import { type Node, SyntaxKind } from 'typescript/ast'
import { type Checker, type Symbol as CheckerSymbol, type Diagnostic, SymbolFlags } from 'typescript/sync'
import { describeDiagnostic, isUserFile } from './places.ts'

const missingModule = 'Correct the import, or install the package and its types.'

const fixes = new Map([
  [2307, missingModule],
  [7016, missingModule],
  [7006, 'Give the parameter a type. In JavaScript, use a JSDoc @param.'],
])

/**
 * Of the errors in the user's files, those that a signature depends on. The walk starts at its declarations and follows
 * every name in them, but enters no function body: an error there cannot make the contract wrong.
 */
export function errorsBehind(declarations: Node[], errors: readonly Diagnostic[], checker: Checker): string[] {
  const byPlace = new Map<string, Diagnostic>(errors.map((error) => [`${error.fileName}:${error.pos}`, error]))
  const found = new Set<Diagnostic>()
  const seen = new Set<Node | CheckerSymbol>()
  let names: Node[] = []

  function visit(node: Node): void {
    if (seen.has(node)) return
    seen.add(node)

    const error = byPlace.get(`${node.getSourceFile().fileName}:${node.getStart()}`)
    if (error) found.add(error)
    if (node.kind === SyntaxKind.Identifier) names.push(node)

    const { body, type, initializer } = node as { body?: Node; type?: Node; initializer?: Node }
    node.forEachChild((child) => {
      if (child !== body && !(type && child === initializer)) visit(child)
    })
  }

  function visitDeclaration(node: Node): void {
    if (
      !isUserFile(node.getSourceFile().fileName) ||
      node.kind === SyntaxKind.SourceFile ||
      node.kind === SyntaxKind.ClassDeclaration
    )
      return
    visit(node)

    // The error of an import that leads nowhere is on its module name.
    for (let above = node.parent; above; above = above.parent) {
      const { moduleSpecifier } = above as { moduleSpecifier?: Node }
      if (moduleSpecifier) visit(moduleSpecifier)
    }
  }

  function follow(symbol: CheckerSymbol | undefined): void {
    if (!symbol || seen.has(symbol)) return
    seen.add(symbol)

    for (const handle of symbol.declarations) {
      const node = isUserFile(handle.path) ? handle.resolve() : undefined
      if (node) visitDeclaration(node)
    }
    if (symbol.flags & SymbolFlags.Alias) follow(checker.getImmediateAliasedSymbol(symbol))
  }

  declarations.forEach(visitDeclaration)
  while (names.length > 0) {
    const current = names
    names = []

    checker.getSymbolAtLocation(current).forEach((symbol, index) => {
      const name = current[index] as Node & { text: string }
      // For a name whose import leads nowhere the checker gives a stand-in, with no declaration to follow.
      follow(symbol?.declarations.length ? symbol : checker.resolveName(name.text, SymbolFlags.Alias, name))
    })
  }
  return [...found].map(
    (error) =>
      `${describeDiagnostic(error)}\n  Fix: ${fixes.get(error.code) ?? 'Correct this type error: a served function depends on it.'}`,
  )
}
