// This folder turns an entry file into a running app. `prepare` returns the cached result if it is fresh (cache.ts).
// Otherwise it derives the contract, bundles the user's files (bundle.ts), compiles the codecs and the pages, and writes
// them all to `.kingpost/`. Then load-app.ts imports those files, and assembles the service.

import { createHash } from 'node:crypto'
import { realpathSync, statSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Plugin } from 'esbuild'
import { StartError } from '../../contract/start-error.ts'
import type { Derivation } from '../derive/derive.ts'
import type { ContractError } from '../derive/run-plan.ts'
import { runSearch } from '../derive/searches.ts'
import { computeFingerprint, getCacheFolder, type PreparedApp, readCache, writeCache } from './cache.ts'
import { hasChangedSince } from './file-stamps.ts'
import type { HostImportOptions } from './host-imports.ts'
import { listResolutionInputs } from './resolution-inputs.ts'
import { rejectPlugAndPlay } from './yarn.ts'

/** Returns the real, absolute path of an entry file. Throws a `StartError` if the path is not a source file. */
export function findEntry(given: string | URL): string {
  const path = typeof given === 'string' && !given.startsWith('file:') ? given : fileURLToPath(given)
  const stats = statSync(path, { throwIfNoEntry: false })

  if (!stats) throw new StartError(`There is no file ${path}.`)
  if (stats.isDirectory())
    throw new StartError(`${path} is a folder. Name the entry file in it, such as ${join(path, 'app.ts')}.`)
  if (!/(?<!\.d)\.([cm]?[jt]s|[jt]sx)$/.test(path))
    throw new StartError(`${path} is not a TypeScript or JavaScript source file.`)
  return realpathSync(path)
}

export type Derive = (entry: string, aliases?: Record<string, string>) => Derivation

/** Compiles an entry without running any of it. If the cache is fresh, no compiler is loaded. */
export async function prepare(entry: string, derive?: Derive): Promise<PreparedApp> {
  return readCache(entry) ?? compile(entry, derive ?? (await import('../derive/derive.ts')).derive)
}

/**
 * Compiles an entry for generating, with stand-ins for the imports that only its host resolves. A bundle that has a
 * stand-in is cached under another name, so that it is never served.
 */
export async function prepareForHost(entry: string, host: HostImportOptions, derive?: Derive): Promise<PreparedApp> {
  const cached = host.packages.length === 0 && (readCache(entry) ?? readCache(getHostCacheName(entry, host)))
  return cached || compile(entry, derive ?? (await import('../derive/derive.ts')).derive, host)
}

/** No file says what the host's aliases are, so the name of the cache does. */
function getHostCacheName(entry: string, { aliases }: HostImportOptions): string {
  if (Object.keys(aliases).length === 0) return `${entry}.host`
  return `${entry}.host-${createHash('sha256').update(JSON.stringify(aliases)).digest('hex').slice(0, 8)}`
}

async function compile(entry: string, derive: Derive, host?: HostImportOptions, triesLeft = 3): Promise<PreparedApp> {
  rejectPlugAndPlay(entry)
  const [{ bundle }, { compileCodecs }] = await Promise.all([import('./bundle.ts'), import('../codegen/compile.ts')])
  const replaceHostImports = host && (await import('./host-imports.ts')).replaceHostImports
  const started = Date.now()
  let needsHost = Object.keys(host?.aliases ?? {}).length > 0

  const createPlugins = (checked: string[]): Plugin[] =>
    host && replaceHostImports ? [replaceHostImports(host, checked, () => (needsHost = true))] : []

  let derivation: Derivation
  try {
    derivation = derive(entry, host?.aliases)
  } catch (error) {
    // The bundler has clearer errors for a missing file, a wrong encoding or a JSX mistake, so its error comes first.
    if (error instanceof StartError)
      await bundle(entry, getCacheFolder(entry), (error as Partial<ContractError>).plan, [], createPlugins(error.files))
    throw error
  }

  const { contract, site, warnings, files: checked, plan } = derivation
  const classes = [...(contract.classes ?? []), ...(site?.classes ?? [])]
  const app = await bundle(entry, getCacheFolder(entry), plan, classes, createPlugins(checked))
  const packages = await (await import('./second-copies.ts')).checkSecondCopies(entry, app, site !== undefined)
  const pages = site && (await (await import('./prepare-site.ts')).prepareSite(entry, site, app, plan))
  const texts = {
    app: app.code,
    codecs: compileCodecs(contract, site !== undefined),
    contract: JSON.stringify(contract),
    site: pages?.code ?? '',
    positions: JSON.stringify(derivation.positions),
  }
  const read = [...app.files, ...checked, ...packages, ...(pages?.files ?? [])].map((file) => resolve(file))
  const files = [...new Set([...read, ...listResolutionInputs(read)])].sort()

  const cacheName = host && needsHost ? getHostCacheName(entry, host) : entry
  const inputs = { files, warnings, searches: plan.searches }
  const fingerprint = computeFingerprint(getCacheFolder(cacheName), inputs)

  // If a file was saved during the compilation, the bundle may have the new version and the contract the old version. The
  // fingerprint comes before this check, so that it cannot describe a later save either.
  const globals = plan.searches.flatMap((search) => (search.finds === 'globals' ? runSearch(search) : []))
  if ([...files, ...globals].some((file) => hasChangedSince(started, file))) {
    if (triesLeft > 1) return compile(entry, derive, host, triesLeft - 1)
    throw new StartError(
      'The source files keep changing while Kingpost compiles them.\n  Fix: Stop the program that writes to them, or wait until it has finished.',
      files,
    )
  }
  return writeCache(cacheName, texts, inputs, fingerprint)
}
