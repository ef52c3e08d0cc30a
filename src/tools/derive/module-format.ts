import { dirname, resolve } from 'node:path'
import { type Node, NodeFlags, type SourceFile, SyntaxKind } from 'typescript/ast'
import { isAwaitExpression, isForOfStatement, isImportDeclaration, isMetaProperty } from 'typescript/ast/is'
import { ModuleKind, type Program, ScriptTarget } from 'typescript/sync'
import { findPackage, readPackageJson, resolveFrom } from './package-json.ts'
import type { Tsconfig } from './tsconfig.ts'

const functionKinds = new Set([
  SyntaxKind.ArrowFunction,
  SyntaxKind.Constructor,
  SyntaxKind.FunctionDeclaration,
  SyntaxKind.FunctionExpression,
  SyntaxKind.GetAccessor,
  SyntaxKind.MethodDeclaration,
  SyntaxKind.SetAccessor,
])

/** Returns whether tsc compiles a file to CommonJS, and Node then runs the output as CommonJS. */
export function compilesToCommonJs(file: string, tsconfig: Tsconfig | undefined): boolean {
  if (/\.m[jt]s$/.test(file) || tsconfig?.options.verbatimModuleSyntax) return false
  if (file.endsWith('.cts')) return true
  if (!tsconfig || findPackage(dirname(file))?.manifest.type === 'module') return false

  const { module, target } = tsconfig.options
  if (module !== undefined) return module === ModuleKind.CommonJS || usesNodeModuleSetting(tsconfig)
  if (target !== undefined) return target < ScriptTarget.ES2015
  // Up to version 5, TypeScript wrote CommonJS by default.
  return findTypeScriptVersion(tsconfig) <= 5
}

/** Returns whether the `module` option is one of `node16` to `nodenext`. */
export function usesNodeModuleSetting({ options: { module = ModuleKind.None } }: Tsconfig): boolean {
  return module >= ModuleKind.Node16 && module <= ModuleKind.NodeNext
}

/** Returns the major version of the project's own TypeScript, or NaN if none is installed. */
export function findTypeScriptVersion({ file }: Tsconfig): number {
  const manifest = resolveFrom(file, 'typescript/package.json')
  return manifest ? Number.parseInt(readPackageJson(manifest).version ?? '', 10) : Number.NaN
}

/**
 * Finds the files that cannot be CommonJS: files with `import.meta`, files with a top-level `await`, and the importers
 * of files with a top-level `await`. tsc would reject them, but an entry that is added to a CommonJS project often
 * connects to its database with a top-level `await`.
 */
export function findForcedEsModules(program: Program, sources: SourceFile[]): Set<string> {
  const waiting = new Set(
    sources.filter((source) => source.text.includes('await') && hasTopLevelAwait(source)).map(toPath),
  )
  const imports = waiting.size > 0 ? sources.map((source) => [source, listImports(program, source)] as const) : []

  // The set grows while it is iterated.
  for (const file of waiting) {
    for (const [source, imported] of imports) if (imported.includes(file)) waiting.add(toPath(source))
  }
  const withMeta = sources.filter((source) => source.text.includes('import.meta') && usesImportMeta(source))
  return new Set([...waiting, ...withMeta.map(toPath)])
}

function toPath({ fileName }: SourceFile): string {
  return resolve(fileName)
}

function hasTopLevelAwait(node: Node): boolean {
  if (functionKinds.has(node.kind)) return false
  if (isAwaitExpression(node) || (isForOfStatement(node) && node.awaitModifier)) return true
  if (node.kind === SyntaxKind.VariableDeclarationList && (node.flags & NodeFlags.AwaitUsing) === NodeFlags.AwaitUsing)
    return true
  return node.forEachChild(hasTopLevelAwait) ?? false
}

function usesImportMeta(node: Node): boolean {
  if (isMetaProperty(node)) return node.keywordToken === SyntaxKind.ImportKeyword
  return node.forEachChild(usesImportMeta) ?? false
}

function listImports(program: Program, source: SourceFile): string[] {
  return source.imports.flatMap((specifier) => {
    const { parent } = specifier
    const isType = isImportDeclaration(parent) && parent.importClause?.phaseModifier === SyntaxKind.TypeKeyword
    const found = isType ? undefined : program.getResolvedModuleFromModuleSpecifier(specifier as never, source.fileName)
    return found ? [resolve(found.resolvedFileName)] : []
  })
}
