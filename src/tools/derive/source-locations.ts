import { relative } from 'node:path'
import type { Node } from 'typescript/ast'
import { type Symbol as CheckerSymbol, type Diagnostic, flattenDiagnosticMessage } from 'typescript/sync'
import { packageRoot } from '../../contract/package.ts'

const kingpostTypesFolder = `${packageRoot}dist/`.replaceAll('\\', '/').toLowerCase()

/** Whether the user can edit a file: it belongs neither to a package nor to Kingpost. */
export function isUserFile(path: string): boolean {
  return !path.includes('/node_modules/') && !path.toLowerCase().startsWith(kingpostTypesFolder)
}

export function isDeclaredInLibrary(symbol: CheckerSymbol | undefined): boolean {
  return (
    symbol !== undefined && symbol.declarations.length > 0 && symbol.declarations.every(({ path }) => !isUserFile(path))
  )
}

/** Whether the language or Node declares a symbol. A user's type with the same name does not count. */
export function isBuiltIn(symbol: CheckerSymbol): boolean {
  return symbol.declarations.some(({ path }) => /\/lib\.[\w.]+\.d\.ts$|\/(@types\/node|undici-types)\//.test(path))
}

/** Returns a node's file and line, such as `src/app.ts:12`. */
export function formatLocation(node: Node): string {
  const file = node.getSourceFile()
  return `${toRelativePath(file.fileName)}:${file.getLineAndCharacterOfPosition(node.getStart()).line + 1}`
}

export function describeDiagnostic(diagnostic: Diagnostic, fallbackFile = ''): string {
  const { fileName = fallbackFile, startPosition } = diagnostic
  return `${toRelativePath(fileName)}:${(startPosition?.line ?? 0) + 1}: ${flattenDiagnosticMessage(diagnostic, '\n')}`
}

export function toRelativePath(file: string): string {
  return relative(process.cwd(), file)
}
