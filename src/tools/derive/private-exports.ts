// Everything that a module exports is served. A JSDoc tag may show that the author did not expect that.
import { isExportDeclaration, isSourceFile, type Node, SyntaxKind } from 'typescript/ast'
import { all, type Symbol as CheckerSymbol } from 'typescript/sync'
import type { FoundFunction } from './find-functions.ts'
import { followSymbol } from './follow-value.ts'
import type { DeriveContext } from './functions.ts'
import { type CheckerQuery, runQueries } from './queries.ts'
import { formatLocation } from './source-locations.ts'

interface PrivateTag {
  /** The declaration or statement that has the tag. */
  node: Node
  text: string
}

const privateTag = /(?<=[\s*])@((access|api) +)?(private|internal|protected|hidden|ignore|package)(?![\w/-])/

const exportKinds = new Set([
  SyntaxKind.FunctionDeclaration,
  SyntaxKind.VariableDeclaration,
  SyntaxKind.BindingElement,
  SyntaxKind.ModuleDeclaration,
  SyntaxKind.ExportSpecifier,
  SyntaxKind.ExportAssignment,
  SyntaxKind.NamespaceExport,
])

/** The nodes between a declaration and the statement whose comment applies to that declaration. */
const statementParts = new Set([
  SyntaxKind.ObjectBindingPattern,
  SyntaxKind.VariableDeclaration,
  SyntaxKind.VariableDeclarationList,
  SyntaxKind.VariableStatement,
  SyntaxKind.NamedExports,
  SyntaxKind.ExportDeclaration,
  SyntaxKind.ExpressionStatement,
])

/** Returns whether a member of a tree is an export of a module or a namespace, even one that was spread into an object. */
export function isExport({ declarations: [handle] }: CheckerSymbol): boolean {
  if (handle?.kind === SyntaxKind.BinaryExpression)
    return /^(module\.)?exports\b/.test(handle.resolve()?.getText() ?? '')
  return handle !== undefined && exportKinds.has(handle.kind)
}

/** Warns about each function that is tagged as private, and is served only because a module exports it. */
export function warnOfPrivateExports(functions: FoundFunction[], isPlainModule: boolean, context: DeriveContext): void {
  const { api, checker, report } = context
  const exported = functions.filter(({ members }) => isPlainModule || members.some(isExport))
  const starTags = exported.length > 0 ? findTaggedStarExports(context) : new Map<number, PrivateTag>()

  function* findTag({ members }: FoundFunction): CheckerQuery<PrivateTag | undefined> {
    const exposed = isPlainModule ? members : members.slice(members.findIndex(isExport))
    const followed = yield* all(...exposed.map((member) => followSymbol(member, checker)))
    const nodes = followed.flatMap(({ declarations, expression }) => [
      ...declarations,
      ...(expression ? [expression] : []),
    ])
    return [...nodes.map(readPrivateTag), ...exposed.map(({ id }) => starTags.get(id))].find(Boolean)
  }

  for (const [index, tag] of runQueries(api, exported.map(findTag)).entries()) {
    if (!tag) continue
    const { path, inLibrary } = exported[index] as FoundFunction
    const description = `An export is served even if it is tagged ${tag.text}. Remove the export, or list the public functions in createApp({ api }). Callers can reach:`
    report.warnGrouped(`${inLibrary ? path[0] : formatLocation(tag.node)}: ${description}`, path.join('.'))
  }
}

/** Returns the tags of `export * from` statements, by the id of each symbol that such a statement exports. */
function findTaggedStarExports({ checker, userFiles }: DeriveContext): Map<number, PrivateTag> {
  const tags = new Map<number, PrivateTag>()

  for (const statement of userFiles.flatMap((file) => file.statements.filter(isExportDeclaration))) {
    const tag = statement.exportClause ? undefined : readPrivateTag(statement)
    const module = tag && statement.moduleSpecifier && checker.getSymbolAtLocation(statement.moduleSpecifier)
    if (module) for (const { id } of checker.getExportsOfModule(module)) tags.set(id, tag)
  }
  return tags
}

/** Reads the text, because the compiler attaches no comment that shares its line with the code before it. */
function readPrivateTag(node: Node): PrivateTag | undefined {
  if (isSourceFile(node)) return undefined

  const comments = node.getSourceFile().text.slice(node.pos, node.getStart())
  const comment = comments.match(/\/\*\*.*?\*\//gs)?.at(-1) ?? ''
  const text = privateTag.exec(comment)?.[0]
  if (text) return { node, text }
  return statementParts.has(node.parent.kind) ? readPrivateTag(node.parent) : undefined
}
