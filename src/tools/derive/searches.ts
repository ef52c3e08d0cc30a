// Some files change an app by appearing, though nothing imports them by name. The cache and the dev watcher repeat
// these searches, so this module must not load the compiler.
import { type Dirent, readdirSync, readFileSync } from 'node:fs'
import { basename, join, sep } from 'node:path'

export interface Search {
  /** Files with global declarations, or modules that a computed import may name. */
  finds: 'globals' | 'modules'
  folder: string
  isRecursive: boolean
  /** Files and folders to leave out. */
  excluded: string[]
}

export function runSearch(search: Search, folder: string = search.folder): string[] {
  return readFolder(folder).flatMap((item) => {
    const path = join(folder, item.name)
    if (/^(\.|node_modules$)/.test(item.name) || search.excluded.includes(path)) return []
    if (item.isDirectory()) return search.isRecursive ? runSearch(search, path) : []
    return matchesSearch(search, path) ? [path] : []
  })
}

/** It does not check that the file is in the folder of the search. */
export function matchesSearch({ finds, excluded }: Search, file: string): boolean {
  if (excluded.some((path) => `${file}${sep}`.startsWith(path + sep))) return false
  if (finds === 'globals') return mayDeclareGlobals(file)
  return /(?<!\.(d|test|spec|browser))\.([cm]?[jt]s|[jt]sx|json)$/.test(basename(file))
}

/** Goes by the text alone. A wrong yes only costs the time to parse the file and its imports. */
export function mayDeclareGlobals(file: string): boolean {
  if (/\.d\.[cm]?ts$/.test(file)) return true
  if (!/\.([cm]?ts|tsx)$/.test(file)) return false

  const text = readText(file)
  if (/(^|[;}/])\s*declare\s+(global\b|module\s*['"])|^\/\/\/\s*<reference\s/m.test(text)) return true

  const isScript = !/^(import|export)[\s{*]/m.test(text)
  return isScript && /(^|[;}/])\s*(declare|interface|type|namespace|class|enum|const\s+enum)\s+\w/m.test(text)
}

function readText(file: string): string {
  try {
    // Without its zero bytes, UTF-16 shows the same keywords.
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
