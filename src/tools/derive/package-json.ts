import { existsSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'

export interface UserPackageJson {
  name?: string
  version?: string
  type?: string
  imports?: object
  exports?: unknown
  dependencies?: object
  devDependencies?: object
  peerDependencies?: object
  optionalDependencies?: object
}

/** Finds the nearest `package.json`, which applies to the files in the folder `start`. */
export function findPackage(start: string): { folder: string; manifest: UserPackageJson } | undefined {
  const folder = listAncestors(start).find((each) => existsSync(join(each, 'package.json')))
  return folder === undefined ? undefined : { folder, manifest: readPackageJson(join(folder, 'package.json')) }
}

export function readPackageJson(file: string): UserPackageJson {
  try {
    return JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, '')) ?? {}
  } catch {
    // The bundler reports an invalid package.json, with the line of the error.
    return {}
  }
}

export function resolveFrom(file: string, name: string): string | undefined {
  try {
    return createRequire(file).resolve(name)
  } catch {
    return undefined
  }
}

/** Lists a folder and all the folders above it, nearest first. */
export function listAncestors(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...listAncestors(dirname(folder))]
}
