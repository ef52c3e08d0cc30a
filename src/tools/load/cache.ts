import { createHash, randomUUID } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { basename, dirname, join, relative, resolve, sep } from 'node:path'
import { packageRoot, readKingpostPackageJson } from '../../contract/package.ts'
import { StartError } from '../../contract/start-error.ts'
import { type FileSearch, runSearch } from '../derive/searches.ts'

/** Goes up when the layout of `.kingpost/` changes. A cache of another version is built again. */
const cacheVersion = 3

/** An entry file made ready to run. */
export interface PreparedApp {
  /** The paths of the user's code, of the compiled codecs, and of the derived contract. */
  app: string
  codecs: string
  contract: string
  /** The path of a module with all that was prepared for the pages. It is empty if there are none. */
  site: string
  warnings: string[]
  /** Every file that it was made from, or that would change it by appearing. */
  files: string[]
  /** Where a file of any name would change it by appearing. */
  searches: FileSearch[]
}

type CacheInputs = Pick<PreparedApp, 'files' | 'warnings' | 'searches'>

export type CacheOutputName = 'app' | 'codecs' | 'contract' | 'site'

interface CacheManifest extends CacheInputs {
  version: number
  fingerprint: string
  outputs: Record<CacheOutputName, string>
}

export function getCacheFolder(entry: string): string {
  return join(dirname(entry), '.kingpost', basename(entry))
}

/** What an earlier start made, if it is whole and nothing that it was made from has changed. */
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

export function writeCache(entry: string, texts: Record<CacheOutputName, string>, inputs: CacheInputs): PreparedApp {
  const folder = getCacheFolder(entry)
  // Named by content, so that Node's module cache never serves an old one.
  const outputs = {
    app: `app-${hash(texts.app)}.mjs`,
    codecs: `codecs-${hash(texts.codecs)}.mjs`,
    contract: `contract-${hash(texts.contract)}.json`,
    site: `site-${hash(texts.site)}.mjs`,
  }
  const manifest: CacheManifest = {
    version: cacheVersion,
    fingerprint: computeFingerprint(folder, inputs),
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
    const fix = 'Run `kingpost generate` on the entry where that folder can be written, and ship it with the app.'
    throw new StartError(
      `The contract is missing or stale, and cannot be saved in ${folder}: ${(error as Error).message}\n  Fix: ${fix}`,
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

/** Covers Kingpost's own compilers, each file's content or absence, the declaration files beside the user's, and what the searches find. */
function computeFingerprint(folder: string, { files, warnings, searches }: CacheInputs): string {
  const compilers = ['contract', 'tools/codegen', 'tools/derive', 'tools/load', 'web/css'].flatMap((name) =>
    listFiles(join(packageRoot, 'dist', name), '.js', { recursive: true }),
  )
  const folders = new Set(
    files.filter((file) => /\.[cm]?[jt]sx?$/.test(file) && !file.includes(`${sep}node_modules${sep}`)).map(dirname),
  )
  const neighbours = [...folders].flatMap((each) => listFiles(each, '.d.ts')).map((file) => basename(file))
  const found = searches.flatMap((search) => runSearch(search)).map((file) => toPortablePath(folder, file))

  const contents = [...compilers, ...files].map((file) => (existsSync(file) ? hash(readFileSync(file)) : ''))
  // The bundle imports Kingpost by this path, and must not bring in a second copy.
  const kingpost = toPortablePath(folder, packageRoot)
  return hash([readKingpostPackageJson().version, kingpost, ...warnings, ...neighbours, ...found, ...contents].join())
}

/** A cache that was made on Windows may be shipped to Linux. */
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

/** Another process that starts at the same moment sees all of the file or none of it. */
function writeAtomically(file: string, text: string): void {
  const temporary = `${file}.${randomUUID()}`
  writeFileSync(temporary, text)
  renameSync(temporary, file)
}

function hash(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex').slice(0, 20)
}
