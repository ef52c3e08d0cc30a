// Finds the type errors that could make a contract wrong. Other type errors do not stop the start.
import { type Identifier, isTypeNode, type Node, SyntaxKind } from 'typescript/ast'
import { type Checker, type Symbol as CheckerSymbol, type Diagnostic, SymbolFlags } from 'typescript/sync'
import { describeDiagnostic, formatLocation, isUserFile } from './source-locations.ts'

const missingModuleFix = 'Correct the import, or install the package and its types.'

const fixes = new Map([
  [2307, missingModuleFix],
  [7016, missingModuleFix],
  [7006, 'Give the parameter a type. In JavaScript, use a JSDoc @param.'],
])

/**
 * In a signature, every type error counts. In the code that a result is inferred from, only errors in written types
 * count, because no other error in a function's body can make the contract wrong.
 */
type CheckedRegion = 'signature' | 'code'

/** The source nodes that a contract was read from. */
export interface ContractOrigins {
  /** The declarations of the signatures and of their types. */
  declarations: Node[]
  /** The declarations that put the functions into the tree. A wrapper's signature depends on the code there. */
  mounts: Node[]
}

/**
 * Returns the type errors that a contract depends on. They are found by following every name in the contract's origins.
 */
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
      // A class's members are visited only when a name refers to them.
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

  /**
   * Describes an unresolved import. The compiler reports none under `@ts-ignore`, and reports an untyped package only
   * in strict mode.
   */
  function describeImport(symbol: CheckerSymbol, node: Node): string {
    const module = findModuleSpecifier(node)
    const error = (module && findErrorAt(module)) ?? findErrorAt(node)
    if (error) return formatTypeError(error)
    return `${formatLocation(node)}: TypeScript cannot find the type of ${symbol.name}, and a served function depends on it.\n  Fix: ${missingModuleFix}`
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
      // For a name with an unresolved import, the checker returns a placeholder symbol that has no declaration.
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

/** Whether an identifier is the name of a declaration. Most identifiers are, and following them finds nothing new. */
function isDeclarationName(name: Node): boolean {
  return declaringKinds.has(name.parent.kind) && (name.parent as { name?: Node }).name === name
}

/** Returns the nodes that a function's body returns or yields. Nested functions are skipped. */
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
