import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { packageRoot } from '../../contract/package.ts'
import type { OptionalParts } from '../../server/core/app/optional-parts.ts'
import type { Service } from '../../server/core/app/service.ts'
import { findPackage } from '../derive/package-json.ts'
import type { PreparedApp } from '../load/cache.ts'

export type PartName = keyof OptionalParts

const sharedStateWords = /\b(session|rateLimit|cache|idempoten\w+|topic|store|plugins)\b/

/**
 * Lists the optional parts that an app's bundle needs. Options may depend on the environment, so an option counts if it
 * is set now, and also if the app's code only mentions it.
 */
export function listNeededParts(prepared: PreparedApp, { settings, pages, derived }: Service): PartName[] {
  // Import paths and esbuild's comments have the names of folders, and the source map is not code.
  const code = readFileSync(prepared.app, 'utf8').replace(/^\s*\/\/.*|"\.\.?\/[^"\n]*"/gm, '')
  const manifest = findPackage(settings.folder)?.manifest
  const hasRedisDriver = 'ioredis' in { ...manifest?.dependencies, ...manifest?.optionalDependencies }

  const needs: Record<PartName, unknown> = {
    docs: settings.docs || /\bdocs\b/.test(code),
    pages,
    plugins: settings.plugins.list().length > 0 || /\bplugins\b/.test(code),
    rawRoutes: settings.routes || derived.rawRoutes,
    // A package may use the store or a topic on the app's behalf.
    sharedState: pages || hasRedisDriver || sharedStateWords.test(code) || importsKingpostLibrary(prepared),
    staticFiles: settings.static || /\bstatic["']?\s*:|\.static\b/.test(code),
  }
  return (Object.keys(needs) as PartName[]).filter((name) => needs[name])
}

/** Whether the app's code imports any package other than Kingpost. */
export function importsPackages({ files }: PreparedApp): boolean {
  const own = join(packageRoot, 'dist')
  return files.some((file) => /node_modules.*\.([cm]?js|node)$/.test(file) && !file.startsWith(own))
}

/** Whether a package that the app imports mentions Kingpost, in its entry file or its package.json. */
function importsKingpostLibrary({ files }: PreparedApp): boolean {
  const [ownCode, ownManifest] = [join(packageRoot, 'dist'), join(packageRoot, 'package.json')]
  return files
    .filter((file) => /node_modules.*(\.[cm]?js|package\.json)$/.test(file))
    .filter((file) => !file.startsWith(ownCode) && file !== ownManifest && existsSync(file))
    .some((file) => readFileSync(file, 'utf8').includes('kingpost'))
}
