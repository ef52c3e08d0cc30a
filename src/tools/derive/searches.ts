// Some files change an app just by existing, although nothing imports them by name. A search finds such files. The cache
// and the dev watcher repeat the searches, so this module must not load the compiler.
import { type Dirent, readdirSync, readFileSync } from 'node:fs'
import { basename, dirname, join, relative, resolve, sep } from 'node:path'
import { generatedMarker } from '../../contract/generated-marker.ts'

export interface FileSearch {
  /** Files with global declarations, or modules that a computed import may name. */
  finds: 'globals' | 'modules'
  folder: string
  isRecursive: boolean
  /** Files and folders to leave out. */
  excluded: string[]
  /**
   * What the files in the folder imported from outside it when the app was compiled. A search for globals also finds a
   * file with any other such import, because the imported module may have global declarations.
   */
  knownImports?: string[]
}

const typeScriptFile = /\.([cm]?ts|tsx)$/

/** An import of named types is left out, because generated clients have such imports and must not make the cache stale. */
const importStatement =
  /^\s*(?:import\s*|(?:import|export)\s(?!type\s+(?!\{\s*\}))[\w\s{},*$]*?from\s*)['"]([^'"\n]+)['"]/gm

export function runSearch(search: FileSearch): string[] {
  return listFiles(search).filter((file) => isWanted(search, file))
}

/** Returns whether `runSearch` would find the file. */
export function matchesSearch(search: FileSearch, file: string): boolean {
  return isInSearchFolder(search, file) && isWanted(search, file)
}

export function isInSearchFolder({ folder, isRecursive, excluded }: FileSearch, file: string): boolean {
  if (excluded.some((path) => isInside(file, path))) return false
  return isRecursive ? isInside(file, folder) : dirname(file) === folder
}

/** Returns the current value for `knownImports`. */
export function listOutsideImports(search: FileSearch): string[] {
  return [...new Set(listFiles(search).flatMap((file) => readOutsideImports(file, search)))]
}

/** Returns whether a file is a test or a tool's configuration. Its imports say nothing about the app's data. */
export function isToolingFile(file: string): boolean {
  return /\.((e2e-)?spec|test|config)\.\w+$/.test(file)
}

/** Decides by the text alone. A wrong yes costs only the time to parse the file and its imports. */
export function mayDeclareGlobals(file: string): boolean {
  if (/\.d\.[cm]?ts$/.test(file)) return !isGeneratedFile(file)
  if (!typeScriptFile.test(file)) return false

  const text = readText(file)
  return /^\/\/\/\s*<reference\s/m.test(text) || hasGlobalDeclarations(text)
}

/** A file that Kingpost wrote from an app declares no globals, and must not make that app's cache stale. */
export function isGeneratedFile(file: string): boolean {
  return readText(file).startsWith(generatedMarker)
}

/** Like `mayDeclareGlobals`, but only the file's own declarations count, and not those of the files that it references. */
export function declaresGlobals(file: string): boolean {
  return typeScriptFile.test(file) && hasGlobalDeclarations(readText(file))
}

function hasGlobalDeclarations(text: string): boolean {
  if (/(^|[;}/])\s*declare\s+(global\b|module\s*['"])/m.test(text)) return true

  const isScript = !/^(import|export)[\s{*=]/m.test(text)
  return isScript && /(^|[;}/])\s*(declare|interface|type|namespace|class|enum|const\s+enum)\s+\w/m.test(text)
}

function isWanted(search: FileSearch, file: string): boolean {
  const { finds, knownImports } = search
  if (finds === 'modules') return /(?<!\.(d|test|spec|browser))\.([cm]?[jt]s|[jt]sx|json)$/.test(basename(file))
  if (mayDeclareGlobals(file)) return true
  return knownImports !== undefined && readOutsideImports(file, search).some((name) => !knownImports.includes(name))
}

function readOutsideImports(file: string, search: FileSearch): string[] {
  if (!typeScriptFile.test(file) || isToolingFile(file)) return []

  return [...readText(file).matchAll(importStatement)].flatMap(([, name = '']) => {
    if (!name.startsWith('.')) return name.startsWith('node:') ? [] : [name]
    const target = resolve(dirname(file), name)
    return isInSearchFolder(search, target) ? [] : [relative(search.folder, target).replaceAll(sep, '/')]
  })
}

function isInside(path: string, folder: string): boolean {
  return `${path}${sep}`.startsWith(join(folder, sep))
}

function listFiles(search: FileSearch, folder: string = search.folder): string[] {
  return readFolder(folder).flatMap((item) => {
    const path = join(folder, item.name)
    if (/^(\.|node_modules$)/.test(item.name) || search.excluded.some((each) => isInside(path, each))) return []
    if (item.isDirectory()) return search.isRecursive ? listFiles(search, path) : []
    return [path]
  })
}

function readText(file: string): string {
  try {
    // Without its zero bytes, UTF-16 text has the same keywords as ASCII.
    return readFileSync(file, 'latin1').replace(/^[\xbb\xbf\xef\xfe\xff]+|\0/g, '')
  } catch {
    return ''
  }
}

function readFolder(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).sort((one, other) => (one.name < other.name ? -1 : 1))
  } catch {
    return []
  }
}
