import { relative } from 'node:path'
import { type InterfaceDeclaration, type Node, SyntaxKind } from 'typescript/ast'
import { type Symbol as CheckerSymbol, type Diagnostic, flattenDiagnosticMessage } from 'typescript/sync'
import { packageRoot } from '../../contract/package.ts'

const kingpostTypesFolder = `${packageRoot}dist/`.replaceAll('\\', '/').toLowerCase()

/** Whether a file is the user's to change: not of a package, nor of Kingpost. */
export function isUserFile(path: string): boolean {
  return !path.includes('/node_modules/') && !path.toLowerCase().startsWith(kingpostTypesFolder)
}

export function isDeclaredInKingpost(symbol: CheckerSymbol, file: string): boolean {
  return symbol.declarations.some(({ path }) => path.toLowerCase() === `${kingpostTypesFolder}${file}.d.ts`)
}

/** Going by where a property comes from, `Pick<Context, 'ip'>` is never left for a caller to fill in. */
export function isContextProperty(property: CheckerSymbol): boolean {
  const owner = isDeclaredInKingpost(property, 'server/core/call/context')
    ? property.declarations[0]?.resolve()?.parent
    : undefined
  return owner?.kind === SyntaxKind.InterfaceDeclaration && (owner as InterfaceDeclaration).name.text === 'Context'
}

export function isDeclaredInLibrary(symbol: CheckerSymbol | undefined): boolean {
  return (
    symbol !== undefined && symbol.declarations.length > 0 && symbol.declarations.every(({ path }) => !isUserFile(path))
  )
}

/** Whether a symbol is the language's or Node's own, and not just named like one. */
export function isBuiltIn(symbol: CheckerSymbol): boolean {
  return symbol.declarations.some(({ path }) => /\/lib\.[\w.]+\.d\.ts$|\/(@types\/node|undici-types)\//.test(path))
}

/** `src/app.ts:12` */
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
