// Reads declaration files. A declared name is `{ name, nodes }`, with a node for each overload.
import { SyntaxKind } from 'typescript/ast'
import { SymbolFlags } from 'typescript/sync'
import { parseJsDoc } from './jsdoc.js'

const typeKinds = [SyntaxKind.InterfaceDeclaration, SyntaxKind.TypeAliasDeclaration, SyntaxKind.ClassDeclaration]

/** The attributes of HTML and the names of Tailwind's classes are left out, because their own manuals describe them. */
function isOwn({ path, kind }) {
  if (path.endsWith('/attribute-types.d.ts')) return kind === SyntaxKind.TypeAliasDeclaration
  return !/\/node_modules\/|\/web\/(html\/types|css\/generated)\//.test(path)
}

export function createReader(program) {
  const { checker } = program.getProject()
  const resolveAlias = (symbol) => (symbol.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol)

  function listExports(file) {
    return checker.getExportsOfModule(checker.getSymbolOfSourceFile(file)).map((symbol) => ({
      name: symbol.name,
      nodes: resolveAlias(symbol).declarations.map((handle) => handle.resolve()),
    }))
  }

  /** Returns the type of Kingpost's own that an identifier names, if there is one. */
  function findType(identifier) {
    const symbol = identifier?.kind === SyntaxKind.Identifier && checker.getSymbolAtLocation(identifier)
    const handle = symbol && resolveAlias(symbol).declarations?.find(({ kind }) => typeKinds.includes(kind))
    return handle && isOwn(handle) ? { name: identifier.text, nodes: [handle.resolve()] } : undefined
  }

  /** Lists the types that a node refers to. */
  function listMentions(node) {
    return findDescendants(node, () => true).flatMap((each) => {
      const isHeritage = each.kind === SyntaxKind.ExpressionWithTypeArguments
      return findType(isHeritage ? each.expression : each.typeName) ?? []
    })
  }

  /** Lists the public members of the type at a node, with those that it inherits. */
  function listMembers(node) {
    return checker
      .getPropertiesOfType(checker.getNonNullableType(checker.getTypeAtLocation(node)))
      .flatMap((symbol) => {
        const nodes = (symbol.declarations ?? []).filter(isOwn).map((handle) => handle.resolve())
        return nodes.length > 0 && nodes.every(isPublic) ? { name: symbol.name, nodes } : []
      })
  }

  /** Lists the call signatures of a constant such as `provide`, whose type is an interface. */
  function listCallSignatures(node) {
    const members = findType(node.type?.typeName)?.nodes[0].members ?? []
    return [...members].filter(({ kind }) => kind === SyntaxKind.CallSignature)
  }

  function isDocumented({ nodes }) {
    return [...nodes, ...listCallSignatures(nodes[0])].some((node) => readJsDoc(node)?.text)
  }

  return { listExports, findType, listMentions, listMembers, listCallSignatures, isDocumented }
}

export function readJsDoc(node) {
  const owner = node.kind === SyntaxKind.VariableDeclaration ? node.parent.parent : node
  const trivia = owner.getSourceFile().text.slice(owner.pos, owner.getStart())
  const comment = trivia.match(/\/\*\*[\s\S]*?\*\//g)?.at(-1)
  return comment && parseJsDoc(comment)
}

/** A name that starts with `~` is Kingpost's own, although other files of Kingpost must be able to reach it. */
export function isPublic(node) {
  if (/^(private |protected |(readonly )?['"]?[~#])/.test(node.getText())) return false
  return !readJsDoc(node)?.tags.some(({ name }) => name === 'internal')
}

/** Lists the nodes inside a node that pass a test. With `stopsAtMatch`, the nodes inside a match are left out. */
export function findDescendants(node, isMatch, { stopsAtMatch = false } = {}) {
  const found = []
  node.forEachChild(function visit(child) {
    if (isMatch(child)) found.push(child)
    if (!stopsAtMatch || found.at(-1) !== child) child.forEachChild(visit)
  })
  return found
}
