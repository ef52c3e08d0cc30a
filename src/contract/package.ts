import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

/**
 * The folder of the Kingpost package that is running, with a trailing separator. In another bundler's output it means
 * nothing, and there may be no `import.meta.url`. Those bundlers would take a `new URL()` here for a file to copy.
 */
export const packageRoot: string = import.meta.url?.startsWith('file:')
  ? join(fileURLToPath(import.meta.url), '../../../')
  : '/kingpost/'

export interface KingpostPackageJson {
  version: string
  dependencies: Record<string, string>
  exports: Record<string, string | { types: string; default: string }>
}

export function readKingpostPackageJson(): KingpostPackageJson {
  return JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8'))
}

/**
 * Maps each of Kingpost's import specifiers to its file. An app is checked and run against the Kingpost that loads it.
 * So there is never a second copy, and the app works even if Kingpost is not installed beside it.
 */
export function resolveKingpostModules(condition: 'types' | 'default'): Map<string, string> {
  const entries = Object.entries(readKingpostPackageJson().exports).flatMap(([name, files]): [string, string][] =>
    typeof files === 'string' ? [] : [[`kingpost${name.slice(1)}`, join(packageRoot, files[condition])]],
  )
  return new Map(entries)
}
