import { type Identifier, isTypeNode, type Node, SyntaxKind } from 'typescript/ast'
import { type Checker, type Symbol as CheckerSymbol, type Diagnostic, SymbolFlags } from 'typescript/sync'
import { describeDiagnostic, isUserFile, placeOf } from './places.ts'

const missingModule = 'Correct the import, or install the package and its types.'

const fixes = new Map([
  [2307, missingModule],
  [7016, missingModule],
  [7006, 'Give the parameter a type. In JavaScript, use a JSDoc @param.'],
])

/**
 * In a signature every error counts. In the code that a result is inferred from, only the types written there count:
 * no other error in a body can make the contract wrong.
 */
type Part = 'signature' | 'code'

/** Where a contract was read from. */
export interface Origins {
  /** Of its signatures and their types. */
  declarations: Node[]
  /** Where each function was put into the tree. A wrapper's signature is made from what is written there. */
  mounts: Node[]
}

/** The errors in the user's files that a contract depends on, found by following every name in them. */
export function errorsBehind(
  { declarations, mounts }: Origins,
  errors: readonly Diagnostic[],
  checker: Checker,
): string[] {
  const byPlace = new Map<string, Diagnostic>(errors.map((error) => [`${error.fileName}:${error.pos}`, error]))
  const errorAt = (node: Node): Diagnostic | undefined =>
    byPlace.size > 0 ? byPlace.get(`${node.getSourceFile().fileName}:${node.getStart()}`) : undefined

  const found = new Set<string>()
  const seen = { signature: new Set<Node | CheckerSymbol>(), code: new Set<Node | CheckerSymbol>() }
  let names: [name: Identifier, part: Part][] = []

  function visit(node: Node, within: Part): void {
    const part = isTypeNode(node) ? 'signature' : within
    if (seen[part].has(node)) return
    seen[part].add(node)

    const error = part === 'signature' && errorAt(node)
    if (error) found.add(describe(error))
    if (node.kind === SyntaxKind.Identifier && !isOnlyDeclared(node)) names.push([node as Identifier, part])

    const { body, type, initializer } = node as { body?: Node; type?: Node; initializer?: Node }
    node.forEachChild((child) => {
      // The members of a class are reached by their own names, where they are used.
      if (node.kind === SyntaxKind.ClassDeclaration && child.kind !== SyntaxKind.HeritageClause) return
      if (child !== body && !(type && child === initializer)) visit(child, part)
    })
    if (body && !type) for (const result of resultsOf(body)) visit(result, 'code')
  }

  function follow(symbol: CheckerSymbol | undefined, part: Part): void {
    if (!symbol || seen[part].has(symbol)) return
    seen[part].add(symbol)

    const nodes = symbol.declarations.flatMap((handle) => (isUserFile(handle.path) && handle.resolve()) || [])
    for (const node of nodes) if (node.kind !== SyntaxKind.SourceFile) visit(node, part)
    if (!(symbol.flags & SymbolFlags.Alias)) return

    const target = checker.getImmediateAliasedSymbol(symbol)
    const [node] = nodes
    if (target?.declarations.some(({ path }) => isUserFile(path))) follow(target, part)
    else if (part === 'signature' && node && leadsNowhere(symbol)) found.add(describeImport(symbol, node))
  }

  function leadsNowhere(alias: CheckerSymbol): boolean {
    return checker.getAliasedSymbol(alias).declarations.length === 0
  }

  /** The compiler is silent about such an import under `@ts-ignore`, and about an untyped package unless it is strict. */
  function describeImport(symbol: CheckerSymbol, node: Node): string {
    const module = moduleOf(node)
    const error = (module && errorAt(module)) ?? errorAt(node)
    if (error) return describe(error)
    return `${placeOf(node)}: The checker cannot find the type of ${symbol.name}, and a served function depends on it.\n  Fix: ${missingModule}`
  }

  const isOwn = (node: Node): boolean => isUserFile(node.getSourceFile().fileName)
  for (const node of declarations.filter(isOwn)) visit(node, 'signature')
  for (const node of mounts.filter(isOwn)) visit(node, 'code')

  while (names.length > 0) {
    const current = names
    names = []

    const symbols = checker.getSymbolAtLocation(current.map(([name]) => name))
    current.forEach(([name, part], index) => {
      if (name.parent.kind === SyntaxKind.ShorthandPropertyAssignment)
        follow(checker.getShorthandAssignmentValueSymbol(name.parent), part)
      // For a name whose import leads nowhere the checker gives a stand-in, with no declaration to follow.
      else if (symbols[index]?.declarations.length) follow(symbols[index], part)
      else if (part === 'signature') follow(checker.resolveName(name.text, SymbolFlags.Alias, name), part)
    })
  }
  return [...found]
}

const declaringKinds = new Set([
  SyntaxKind.FunctionDeclaration,
  SyntaxKind.Parameter,
  SyntaxKind.PropertyAssignment,
  SyntaxKind.PropertySignature,
  SyntaxKind.TypeAliasDeclaration,
])

/** Such a name leads only to the declaration that it is part of, and most names are of this kind. */
function isOnlyDeclared(name: Node): boolean {
  return declaringKinds.has(name.parent.kind) && (name.parent as { name?: Node }).name === name
}

/** What a function's body returns or yields, leaving out the functions inside it. */
function resultsOf(body: Node): Node[] {
  if (body.kind !== SyntaxKind.Block) return [body]
  const results: Node[] = []

  body.forEachChild(function search(node: Node): void {
    if (node.kind === SyntaxKind.ReturnStatement || node.kind === SyntaxKind.YieldExpression) results.push(node)
    else if (!(node as { body?: Node }).body) node.forEachChild(search)
  })
  return results
}

function moduleOf(node: Node | undefined): Node | undefined {
  return node && ((node as { moduleSpecifier?: Node }).moduleSpecifier ?? moduleOf(node.parent))
}

function describe(error: Diagnostic): string {
  const fix = fixes.get(error.code) ?? 'Correct this type error: a served function depends on it.'
  return `${describeDiagnostic(error)}\n  Fix: ${fix}`
}
