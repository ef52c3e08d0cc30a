import { existsSync, realpathSync } from 'node:fs'
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path'
import { pathToFileURL } from 'node:url'

/** Returns a relative path if there is one, so that the cache stays valid after a project is moved. */
export function toRelativePath(folder: string, file: string): string {
  const path = relative(folder, file)
  return isAbsolute(path) ? path : `./${path.replaceAll(sep, '/')}`
}

/** Returns the path by which the file `from` imports the file `to`. */
export function toImportPath(from: string, to: string): string {
  const path = relative(dirname(from), to).replaceAll(sep, '/')
  return path.startsWith('../') ? path : `./${path}`
}

export function toRelativeUrl(folder: string, file: string): string {
  const path = toRelativePath(folder, file)
  return isAbsolute(path) ? pathToFileURL(path).href : path.replace(/[%#?]/g, encodeURIComponent)
}

/** Resolves links, as in the entry's path. The last parts of `path` need not exist yet. */
export function toRealPath(path: string): string {
  if (existsSync(path)) return realpathSync(path)
  return dirname(path) === path ? path : join(toRealPath(dirname(path)), basename(path))
}
