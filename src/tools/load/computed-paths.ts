// This module is bundled into an app that has an `import()` or a `require()` with a computed path.
import { createRequire } from 'node:module'
import { isAbsolute, relative, resolve, sep } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'

/** Returns the path from the importer's folder, or undefined if `name` is the name of a package. */
export function toRelative(name: string | URL, folder: string, aliases: Record<string, string>): string | undefined {
  const given = String(name).startsWith('file:') ? fileURLToPath(name) : String(name)
  const alias = Object.keys(aliases).find((prefix) => given.startsWith(prefix))
  const path = alias ? aliases[alias] + given.slice(alias.length) : given
  if (!path.startsWith('.') && !isAbsolute(path)) return undefined
  return relative(folder, resolve(folder, path)).replaceAll(sep, '/')
}

/** Resolves a relative path from the importer, because Node would resolve it from the bundle. */
export function toUrl(name: string | URL, importer: string): string {
  return String(name).startsWith('.') ? new URL(name, pathToFileURL(importer)).href : String(name)
}

export function requireFrom(name: string, importer: string): unknown {
  return createRequire(importer)(name)
}
