// The cache of an entry is the folder `.kingpost/<entry file>/`. Its `manifest.json` has the format version, the warnings,
// the files that were read, the folders that were searched, and a fingerprint of them all. The manifest names the other
// files, which `PreparedApp` describes. All paths are relative, so a moved project keeps its cache as long as Kingpost and
// the packages move with it.

import { createHash, randomUUID } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { basename, dirname, join, relative, resolve, sep } from 'node:path'
import { packageRoot, readKingpostPackageJson } from '../../contract/package.ts'
import { StartError } from '../../contract/start-error.ts'
import { type FileSearch, isGeneratedFile, runSearch } from '../derive/searches.ts'
import { readStats } from './file-stamps.ts'

/** Increase this number when the layout of `.kingpost/` changes. A cache of another version is built again. */
const cacheVersion = 4

/** The compiled files of an entry, ready to run. */
export interface PreparedApp {
  /** The paths of the user's bundled code, the compiled codecs and the derived contract. */
  app: string
  codecs: string
  contract: string
  /** The path of the module with everything that was compiled for pages. The file is empty if the app has no pages. */
  site: string
  /** The path of the JSON file that says where each function is defined. Only `--client-map` reads it. */
  positions: string
  warnings: string[]
  /** Every file that the app was compiled from, and every missing file that would change the app if it were created. */
  files: string[]
  /** The folders where a new file of any name may change the app. */
  searches: FileSearch[]
}

type CacheInputs = Pick<PreparedApp, 'files' | 'warnings' | 'searches'>

export type CacheOutputName = 'app' | 'codecs' | 'contract' | 'site' | 'positions'

interface CacheManifest extends CacheInputs {
  version: number
  fingerprint: string
  outputs: Record<CacheOutputName, string>
}

export function getCacheFolder(entry: string): string {
  return join(dirname(entry), '.kingpost', basename(entry))
}

/** Returns the cached app, or undefined if the cache is missing, damaged or stale. */
export function readCache(entry: string): PreparedApp | undefined {
  const folder = getCacheFolder(entry)

  try {
    const manifest: CacheManifest = JSON.parse(readFileSync(join(folder, 'manifest.json'), 'utf8'))
    const prepared = toPreparedApp(folder, manifest)
    const isIntact = Object.values(manifest.outputs).every((name) =>
      name.includes(hash(readFileSync(join(folder, name)))),
    )
    return manifest.version === cacheVersion &&
      isIntact &&
      manifest.fingerprint === computeFingerprint(folder, prepared)
      ? prepared
      : undefined
  } catch {
    return undefined
  }
}

export function writeCache(
  entry: string,
  texts: Record<CacheOutputName, string>,
  inputs: CacheInputs,
  fingerprint: string,
): PreparedApp {
  const folder = getCacheFolder(entry)
  // Each name has a hash of the content, so that Node's module cache never returns an old version.
  const outputs = {
    app: `app-${hash(texts.app)}.mjs`,
    codecs: `codecs-${hash(texts.codecs)}.mjs`,
    contract: `contract-${hash(texts.contract)}.json`,
    site: `site-${hash(texts.site)}.mjs`,
    positions: `positions-${hash(texts.positions)}.json`,
  }
  const manifest: CacheManifest = {
    version: cacheVersion,
    fingerprint,
    outputs,
    ...mapPaths(inputs, (path) => toPortablePath(folder, path)),
  }

  try {
    mkdirSync(folder, { recursive: true })
    writeFileSync(join(folder, '..', '.gitignore'), '*\n')
    for (const [output, name] of Object.entries(outputs))
      writeAtomically(join(folder, name), texts[output as CacheOutputName])
    writeAtomically(join(folder, 'manifest.json'), JSON.stringify(manifest))

    const stale = readdirSync(folder).filter(
      (name) => /^\w+-\w+\.(mjs|json)$/.test(name) && !Object.values(outputs).includes(name),
    )
    for (const name of stale) rmSync(join(folder, name), { force: true })
  } catch (error) {
    const fix =
      'Make that folder writable. Or run `kingpost generate` on the entry before you deploy, and deploy .kingpost/ with the app.'
    throw new StartError(
      `The compiled app is missing or out of date, and cannot be saved in ${folder}: ${(error as Error).message}\n  Fix: ${fix}`,
    )
  }
  return toPreparedApp(folder, manifest)
}

function toPreparedApp(folder: string, { outputs, ...inputs }: CacheManifest): PreparedApp {
  return {
    app: join(folder, outputs.app),
    codecs: join(folder, outputs.codecs),
    contract: join(folder, outputs.contract),
    site: join(folder, outputs.site),
    positions: join(folder, outputs.positions),
    ...mapPaths(inputs, (path) => resolve(folder, path)),
  }
}

function mapPaths({ warnings, files, searches }: CacheInputs, map: (path: string) => string): CacheInputs {
  return {
    warnings,
    files: files.map(map),
    searches: searches.map((search) => ({ ...search, folder: map(search.folder), excluded: search.excluded.map(map) })),
  }
}

/**
 * Hashes everything that the compiled app depends on: Kingpost's own compilers, each file's content or absence, the
 * declaration files beside the user's files, and the results of the searches.
 */
export function computeFingerprint(folder: string, { files, warnings, searches }: CacheInputs): string {
  const compilers = ['contract', 'tools/codegen', 'tools/derive', 'tools/load', 'web/css'].flatMap((name) =>
    listFiles(join(packageRoot, 'dist', name), '.js', { recursive: true }),
  )
  const folders = new Set(
    files.filter((file) => /\.[cm]?[jt]sx?$/.test(file) && !file.includes(`${sep}node_modules${sep}`)).map(dirname),
  )
  const neighbours = [...folders]
    .flatMap((each) => listFiles(each, '.d.ts'))
    .filter((file) => !isGeneratedFile(file))
    .map((file) => basename(file))
  const found = searches.flatMap((search) => runSearch(search)).map((file) => toPortablePath(folder, file))

  const contents = [...compilers, ...files].map(hashFile)
  // The bundle imports Kingpost by this path. If Kingpost has moved, the bundle would load a second copy.
  const kingpost = toPortablePath(folder, packageRoot)
  return hash([readKingpostPackageJson().version, kingpost, ...warnings, ...neighbours, ...found, ...contents].join())
}

/** The hash of each file, by its path and its state on disk. A watcher would otherwise read every file twice for each save. */
const fileHashes = new Map<string, string>()
const maxFileHashes = 50_000
/** Some file systems count time in steps of two seconds, so a newer file may change again and keep its times. */
const settleTime = 2000

function hashFile(file: string): string {
  const stats = readStats(file)
  if (!stats) return ''

  // Unlike the modification time, the change time cannot be set back.
  const key = `${stats.ctimeMs} ${stats.mtimeMs} ${stats.size} ${stats.ino} ${file}`
  const result = fileHashes.get(key) ?? hash(readFileSync(file))
  if (fileHashes.size >= maxFileHashes) fileHashes.clear()
  if (Date.now() - stats.ctimeMs > settleTime) fileHashes.set(key, result)
  return result
}

/** Returns a relative path with forward slashes, because a cache that was made on Windows may be deployed to Linux. */
function toPortablePath(folder: string, file: string): string {
  return relative(folder, file).replaceAll(sep, '/')
}

function listFiles(folder: string, extension: string, { recursive = false } = {}): string[] {
  const names = existsSync(folder) ? readdirSync(folder, { recursive, encoding: 'utf8' }) : []
  return names
    .filter((name) => name.endsWith(extension))
    .sort()
    .map((name) => join(folder, name))
}

/** Writes a file so that another process, which may be starting at the same moment, never reads part of it. */
function writeAtomically(file: string, text: string): void {
  const temporary = `${file}.${randomUUID()}`
  writeFileSync(temporary, text)
  renameSync(temporary, file)
}

function hash(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex').slice(0, 20)
}
