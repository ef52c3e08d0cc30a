import { realpathSync, statSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { StartError } from '../core/start-error.ts'
import type { Derivation } from '../derive/derive.ts'
import { cacheFolderOf, type Prepared, readCache, writeCache } from './cache.ts'
import { filesThatSteer } from './steering.ts'

/** The real, absolute path of an entry file. */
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

export function isBrowserFile(file: string): boolean {
  return /\.browser\.[cm]?[jt]s$/.test(file)
}

type Derive = (entry: string) => Derivation

/** Makes an entry ready to run, and runs none of it. With a fresh cache, no compiler is even loaded. */
export async function prepare(entry: string, derive?: Derive): Promise<Prepared> {
  return readCache(entry) ?? compile(entry, derive ?? (await import('../derive/derive.ts')).derive)
}

async function compile(entry: string, derive: Derive, triesLeft = 3): Promise<Prepared> {
  const [{ bundle }, { compileCodecs }] = await Promise.all([import('./bundle.ts'), import('../codec/compile.ts')])
  const started = Date.now()

  const app = await bundle(entry, cacheFolderOf(entry))
  const { contract, site, warnings, files: checked } = derive(entry)
  const pages = site && (await (await import('./prepare-site.ts')).prepareSite(entry, site, app))
  const texts = {
    app: app.code,
    codecs: compileCodecs(contract, site !== undefined),
    contract: JSON.stringify(contract),
    site: pages?.code ?? '',
  }
  const read = [...app.files, ...checked, ...(pages?.files ?? [])].map((file) => resolve(file))
  const files = [...new Set([...read, ...filesThatSteer(read)])].sort()

  // A file saved in the meantime may have reached the code and not the contract.
  if (files.some((file) => changedSince(started, file))) {
    if (triesLeft > 1) return compile(entry, derive, triesLeft - 1)
    throw new StartError('The source files keep changing while they are read.', files)
  }
  return writeCache(entry, texts, files, warnings)
}

function changedSince(time: number, file: string): boolean {
  const changed = statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0
  return changed > time + 1 && changed <= Date.now()
}
