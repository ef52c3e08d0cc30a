import { type Identifier, isTypeNode, type Node, SyntaxKind } from 'typescript/ast'
import { type Checker, type Symbol as CheckerSymbol, type Diagnostic, SymbolFlags } from 'typescript/sync'
import { describeDiagnostic, formatLocation, isUserFile } from './places.ts'

const missingModuleFix = 'Correct the import, or install the package and its types.'

const fixes = new Map([
  [2307, missingModuleFix],
  [7016, missingModuleFix],
  [7006, 'Give the parameter a type. In JavaScript, use a JSDoc @param.'],
])

/**
 * In a signature every error counts. In the code that a result is inferred from, only the types written there count:
 * no other error in a body can make the contract wrong.
 */
type CheckedRegion = 'signature' | 'code'

/** Where a contract was read from. */
export interface ContractOrigins {
  /** Of its signatures and their types. */
  declarations: Node[]
  /** Where each function was put into the tree. A wrapper's signature is made from what is written there. */
  mounts: Node[]
}

/** The errors in the user's files that a contract depends on, found by following every name in them. */
export function findContractTypeErrors(
  { declarations, mounts }: ContractOrigins,
  errors: readonly Diagnostic[],
  checker: Checker,
): string[] {
  const byLocation = new Map<string, Diagnostic>(errors.map((error) => [`${error.fileName}:${error.pos}`, error]))
  const findErrorAt = (node: Node): Diagnostic | undefined =>
    byLocation.size > 0 ? byLocation.get(`${node.getSourceFile().fileName}:${node.getStart()}`) : undefined

  const found = new Set<string>()
  const seen = { signature: new Set<Node | CheckerSymbol>(), code: new Set<Node | CheckerSymbol>() }
  let names: [name: Identifier, region: CheckedRegion][] = []

  function visit(node: Node, outerRegion: CheckedRegion): void {
    const region = isTypeNode(node) ? 'signature' : outerRegion
    if (seen[region].has(node)) return
    seen[region].add(node)

    const error = region === 'signature' && findErrorAt(node)
    if (error) found.add(formatTypeError(error))
    if (node.kind === SyntaxKind.Identifier && !isDeclarationName(node)) names.push([node as Identifier, region])

    const { body, type, initializer } = node as { body?: Node; type?: Node; initializer?: Node }
    node.forEachChild((child) => {
      // The members of a class are reached by their own names, where they are used.
      if (node.kind === SyntaxKind.ClassDeclaration && child.kind !== SyntaxKind.HeritageClause) return
      if (child !== body && !(type && child === initializer)) visit(child, region)
    })
    if (body && !type) for (const result of listReturnedNodes(body)) visit(result, 'code')
  }

  function follow(symbol: CheckerSymbol | undefined, region: CheckedRegion): void {
    if (!symbol || seen[region].has(symbol)) return
    seen[region].add(symbol)

    const nodes = symbol.declarations.flatMap((handle) => (isUserFile(handle.path) && handle.resolve()) || [])
    for (const node of nodes) if (node.kind !== SyntaxKind.SourceFile) visit(node, region)
    if (!(symbol.flags & SymbolFlags.Alias)) return

    const target = checker.getImmediateAliasedSymbol(symbol)
    const [node] = nodes
    if (target?.declarations.some(({ path }) => isUserFile(path))) follow(target, region)
    else if (region === 'signature' && node && isUnresolved(symbol)) found.add(describeImport(symbol, node))
  }

  function isUnresolved(alias: CheckerSymbol): boolean {
    return checker.getAliasedSymbol(alias).declarations.length === 0
  }

  /** The compiler is silent about such an import under `@ts-ignore`, and about an untyped package unless it is strict. */
  function describeImport(symbol: CheckerSymbol, node: Node): string {
    const module = findModuleSpecifier(node)
    const error = (module && findErrorAt(module)) ?? findErrorAt(node)
    if (error) return formatTypeError(error)
    return `${formatLocation(node)}: The checker cannot find the type of ${symbol.name}, and a served function depends on it.\n  Fix: ${missingModuleFix}`
  }

  const isOwn = (node: Node): boolean => isUserFile(node.getSourceFile().fileName)
  for (const node of declarations.filter(isOwn)) visit(node, 'signature')
  for (const node of mounts.filter(isOwn)) visit(node, 'code')

  while (names.length > 0) {
    const current = names
    names = []

    const symbols = checker.getSymbolAtLocation(current.map(([name]) => name))
    current.forEach(([name, region], index) => {
      if (name.parent.kind === SyntaxKind.ShorthandPropertyAssignment)
        follow(checker.getShorthandAssignmentValueSymbol(name.parent), region)
      // For a name whose import leads nowhere the checker gives a stand-in, with no declaration to follow.
      else if (symbols[index]?.declarations.length) follow(symbols[index], region)
      else if (region === 'signature') follow(checker.resolveName(name.text, SymbolFlags.Alias, name), region)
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
function isDeclarationName(name: Node): boolean {
  return declaringKinds.has(name.parent.kind) && (name.parent as { name?: Node }).name === name
}

/** What a function's body returns or yields, leaving out the functions inside it. */
function listReturnedNodes(body: Node): Node[] {
  if (body.kind !== SyntaxKind.Block) return [body]
  const results: Node[] = []

  body.forEachChild(function search(node: Node): void {
    if (node.kind === SyntaxKind.ReturnStatement || node.kind === SyntaxKind.YieldExpression) results.push(node)
    else if (!(node as { body?: Node }).body) node.forEachChild(search)
  })
  return results
}

function findModuleSpecifier(node: Node | undefined): Node | undefined {
  return node && ((node as { moduleSpecifier?: Node }).moduleSpecifier ?? findModuleSpecifier(node.parent))
}

function formatTypeError(error: Diagnostic): string {
  const fix = fixes.get(error.code) ?? 'Correct this type error: a served function depends on it.'
  return `${describeDiagnostic(error)}\n  Fix: ${fix}`
}
