// A bundler cannot follow `import(`./jobs/${name}.js`)`. This module finds such calls, and the files that they may name.
import { dirname, posix, relative, resolve, sep } from 'node:path'
import { type CallExpression, type Node, type SourceFile, SyntaxKind } from 'typescript/ast'
import {
  isBinaryExpression,
  isCallExpression,
  isConditionalExpression,
  isIdentifier,
  isNoSubstitutionTemplateLiteral,
  isStringLiteral,
  isTemplateExpression,
} from 'typescript/ast/is'
import type { ComputedImports } from './run-plan.ts'
import { type FileSearch, runSearch } from './searches.ts'

/** Stands for the computed part of a path. */
const wildcard = '\0'

const lazyKinds = new Set([
  SyntaxKind.ArrowFunction,
  SyntaxKind.BinaryExpression,
  SyntaxKind.Block,
  SyntaxKind.CaseBlock,
  SyntaxKind.ConditionalExpression,
  SyntaxKind.IfStatement,
])

/**
 * Finds the `import()` and `require()` calls in a file. If the file declares its own `require`, that function is
 * Node's, and its calls are left out.
 */
export function findImportCalls(source: SourceFile): CallExpression[] {
  if (!/\b(import|require)\s*\(/.test(source.text)) return []

  const hasOwnRequire = /\b(const|let|var|function)\s+require\b/.test(source.text)
  const calls: CallExpression[] = []
  function visit(node: Node): void {
    if (isCallExpression(node) && node.arguments.length > 0) {
      const callee: Node = node.expression
      const isRequire = !hasOwnRequire && isIdentifier(callee) && callee.text === 'require'
      if (isRequire || callee.kind === SyntaxKind.ImportKeyword) calls.push(node)
    }
    node.forEachChild(visit)
  }
  visit(source)
  return calls
}

/** Lists the names that a call may load. Returns undefined if the argument is computed. */
export function listFixedNames(call: CallExpression): string[] | undefined {
  function list(node: Node): string[] {
    if (isConditionalExpression(node)) return [...list(node.whenTrue), ...list(node.whenFalse)]
    return isStringLiteral(node) || isNoSubstitutionTemplateLiteral(node) ? [node.text] : [wildcard]
  }
  const names = list(call.arguments[0] as Node)
  return names.includes(wildcard) ? undefined : names
}

/** Returns whether a call is a `require` inside a function, a block or a condition, which may never run. */
export function isLazyRequire(call: CallExpression): boolean {
  if (call.expression.kind === SyntaxKind.ImportKeyword) return false

  let node: Node | undefined = call.parent
  while (node && !lazyKinds.has(node.kind)) node = node.parent
  return node !== undefined
}

export interface ImportTargets {
  /** The files that the computed imports of a file may name. */
  files: string[]
  aliases: ComputedImports['aliases']
  searches: FileSearch[]
}

/**
 * Finds the files that a file's computed imports may load. A path is often built before the call, so every path in the
 * file counts. An extra target is harmless, because a file runs only when it is imported.
 */
export function findTargets(
  source: SourceFile,
  excluded: string[],
  findAliasFolder: (prefix: string) => string | undefined,
): ImportTargets {
  const importer = resolve(source.fileName)
  const patterns = new Set<string>()
  const aliases: ImportTargets['aliases'] = {}

  /** Turns `#jobs/*` into `./jobs/*`. Any other pattern is returned unchanged. */
  function replaceAlias(pattern: string): string {
    const prefix = pattern.slice(0, pattern.lastIndexOf('/', pattern.indexOf(wildcard)) + 1)
    const folder = pattern.includes(wildcard) && /^[^./]/.test(prefix) ? findAliasFolder(prefix) : undefined
    if (!folder) return pattern

    aliases[prefix] = `./${relative(dirname(importer), folder).replaceAll(sep, '/')}/`
    return aliases[prefix] + pattern.slice(prefix.length)
  }

  function visit(node: Node): void {
    if (node.kind === SyntaxKind.ImportDeclaration || node.kind === SyntaxKind.ExportDeclaration) return
    const pattern = replaceAlias(readPattern(node))
    if (/^\.\.?\//.test(pattern)) patterns.add(posix.normalize(pattern))
    else node.forEachChild(visit)
  }
  visit(source)

  const found = [...patterns].map((pattern) => matchPattern(pattern, dirname(importer), excluded))
  return {
    files: [...new Set(found.flatMap(({ targets }) => targets))].filter((file) => file !== importer),
    aliases,
    searches: found.map(({ search }) => search),
  }
}

/** Returns the text of an expression, with `.` for the file's own folder and a wildcard for each unknown part. */
function readPattern(node: Node, depth = 0): string {
  const read = (child: Node): string => readPattern(child, depth + 1)

  if (isStringLiteral(node) || isNoSubstitutionTemplateLiteral(node)) return node.text
  if (isTemplateExpression(node))
    return (
      node.head.text + node.templateSpans.map(({ expression, literal }) => read(expression) + literal.text).join('')
    )
  if (isBinaryExpression(node) && node.operatorToken.kind === SyntaxKind.PlusToken)
    return read(node.left) + read(node.right)
  if (isCallExpression(node) && /^(\w+\.)?(join|resolve)$/.test(node.expression.getText()))
    return node.arguments.map(read).join('/')
  if (depth === 0) return wildcard
  if (/^(__dirname|import\.meta\.dirname)$/.test(node.getText())) return '.'

  const constant = isIdentifier(node) && depth < 8 ? findConstant(node.getSourceFile(), node.text) : undefined
  const text = constant ? read(constant) : wildcard
  return text.startsWith('.') ? text : wildcard
}

/** Finds the initializer of the first variable with this name, such as `folder` in `join(folder, name)`. */
function findConstant(node: Node, name: string): Node | undefined {
  const { name: declared, initializer } = node as { name?: Node; initializer?: Node }
  const isNamed = node.kind === SyntaxKind.VariableDeclaration && declared?.getText() === name
  return isNamed ? initializer : node.forEachChild((child) => findConstant(child, name))
}

function matchPattern(pattern: string, base: string, excluded: string[]): { targets: string[]; search: FileSearch } {
  const [start = '', ...rest] = pattern.split(wildcard)
  const folder = resolve(base, start.slice(0, start.lastIndexOf('/') + 1))
  // A wildcard directly in the file's own folder, or in a folder above it, must not match the whole project.
  const isNarrow = !`${base}${sep}`.startsWith(folder + sep)
  const isRecursive = rest.length > 0 && (isNarrow || rest.join().includes('/'))
  const search: FileSearch = { finds: 'modules', folder, isRecursive, excluded }

  const parts = pattern.split(wildcard).map((part) => part.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'))
  const matcher = new RegExp(`^${parts.join('.*')}$`)
  const targets = runSearch(search).filter((file) => {
    // JSON files beside the source are mostly configuration. They may have comments, which the bundler would reject.
    if (file.endsWith('.json') && !isNarrow && !pattern.endsWith('.json')) return false
    return listPathVariants(relative(base, file).replaceAll(sep, '/')).some((name) => matcher.test(name))
  })
  return { targets, search }
}

/**
 * Lists the paths that may name a file: with its own extension, with the extension of tsc's output, with no extension,
 * and as a folder for an index file.
 */
export function listPathVariants(path: string): string[] {
  const stem = path.replace(/\.\w+$/, '')
  return [...new Set([path, path.replace(/\.([cm]?)[jt]sx?$/, '.$1js'), stem, stem.replace(/\/index$/, '')])]
}
