import { isAbsolute, relative, sep } from 'node:path'
import { pathToFileURL } from 'node:url'

/** Returns a relative path if there is one, so that the cache stays valid after a project is moved. */
export function toRelativePath(folder: string, file: string): string {
  const path = relative(folder, file)
  return isAbsolute(path) ? path : `./${path.replaceAll(sep, '/')}`
}

export function toRelativeUrl(folder: string, file: string): string {
  const path = toRelativePath(folder, file)
  return isAbsolute(path) ? pathToFileURL(path).href : path.replace(/[%#?]/g, encodeURIComponent)
}
