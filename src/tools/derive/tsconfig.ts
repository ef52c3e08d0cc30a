import { existsSync } from 'node:fs'
import { dirname, join, resolve, sep } from 'node:path'
import type { API, Diagnostic, RawCompilerOptions } from 'typescript/sync'
import { StartError } from '../../contract/start-error.ts'
import { listAncestors, resolveFrom } from './package-json.ts'
import { describeDiagnostic } from './source-locations.ts'

export interface Tsconfig {
  file: string
  /** The compiler options, including some that TypeScript 7 still parses but no longer declares. */
  options: RawCompilerOptions & { baseUrl?: string; pathsBasePath?: string; esModuleInterop?: boolean }
  /** The source files that the tsconfig includes. */
  fileNames: string[]
  /** The `include` and `exclude` patterns, as absolute paths. */
  include: string[]
  exclude: string[]
  references: string[]
  errors: readonly Diagnostic[]
}

export interface EntryTsconfigs {
  /** The tsconfig that the entry is compiled with, if there is one. */
  own: Tsconfig | undefined
  /** The projects that `own` references, directly or not. */
  referenced: Tsconfig[]
  /** The tsconfig files that were read, and the missing files that would be read if they were created. */
  files: string[]
}

/**
 * The errors that a valid tsconfig for TypeScript 5 may cause: an unknown or removed option, a removed value, no input
 * files.
 */
const harmlessErrors = new Set([5023, 5024, 5025, 6046, 18002, 18003])

/**
 * Finds the tsconfig nearest to the entry, or the one among its references that includes the entry. The tsconfig files in
 * `imported` count as references too.
 */
export function findTsconfigs(api: API, entry: string, imported: string[]): EntryTsconfigs {
  const candidates = listCandidates(entry)
  const nearest = candidates.find((file) => existsSync(file))
  const missing = nearest ? candidates.slice(0, candidates.indexOf(nearest)) : candidates

  const parsed = new Map<string, Tsconfig>()
  const all = readWithReferences(api, nearest ? [nearest] : [], parsed)
  const own = nearest ? chooseTsconfig(all, entry) : undefined
  const referenced = readWithReferences(api, [own?.file ?? [], imported].flat(), parsed).filter((each) => each !== own)
  const named = [...parsed.values()].flatMap(({ file, references }) => [...listExtended(api, file), ...references])
  const files = [...missing, ...named]

  const problems = [...new Set([all[0] ?? [], own ?? []].flat())].flatMap(({ file, errors }) =>
    errors.filter(({ code }) => !harmlessErrors.has(code)).map((error) => describeDiagnostic(error, file)),
  )
  if (problems.length > 0) throw new StartError(problems.join('\n'), files)
  return { own, referenced, files }
}

/** Finds the tsconfigs that include one of `sources`, for each source file that the `known` tsconfigs do not include. */
export function findOtherTsconfigs(api: API, sources: string[], known: Tsconfig[]): Tsconfig[] {
  const included = new Set(known.flatMap(({ fileNames }) => fileNames))
  const others = new Set(sources.map((name) => resolve(name)).filter((file) => !included.has(file)))
  const nearest = [...others].flatMap((file) => listCandidates(file).find((each) => existsSync(each)) ?? [])

  return readWithReferences(api, nearest, new Map(known.map((each) => [each.file, each]))).filter(({ fileNames }) =>
    fileNames.some((file) => others.has(file)),
  )
}

/** esbuild finds a tsconfig only if it is named `tsconfig.json` or `jsconfig.json`. */
export function hasDefaultName({ file }: Tsconfig): boolean {
  return /[\\/][jt]sconfig\.json$/.test(file)
}

/** Lists the paths where a source file's tsconfig may be, nearest first. */
function listCandidates(file: string): string[] {
  return listAncestors(dirname(file)).flatMap((folder) => [
    join(folder, 'tsconfig.json'),
    join(folder, 'jsconfig.json'),
  ])
}

function readWithReferences(api: API, first: string[], parsed: Map<string, Tsconfig>): Tsconfig[] {
  const found: Tsconfig[] = []
  // The set grows while it is iterated.
  const files = new Set(first)

  for (const file of files) {
    const tsconfig = parsed.get(file) ?? parseTsconfig(api, file)
    parsed.set(file, tsconfig)
    found.push(tsconfig)
    for (const reference of tsconfig.references) if (existsSync(reference)) files.add(reference)
  }
  return found
}

function parseTsconfig(api: API, file: string): Tsconfig {
  const { options, fileNames, projectReferences = [], raw, errors } = api.parseConfigFile(file)
  const { files, include = files ? [] : ['.'], exclude = [] } = (raw ?? {}) as Record<string, unknown>
  const resolvePatterns = (patterns: unknown): string[] =>
    [patterns].flat().map((pattern) => resolve(dirname(file), String(pattern).replace(/^\$\{configDir\}/, '.')))

  return {
    file,
    options: options as Tsconfig['options'],
    fileNames: fileNames.map((name) => resolve(name)),
    include: resolvePatterns(include),
    exclude: resolvePatterns(exclude),
    references: projectReferences.map(({ path }) => resolve(path, path.endsWith('.json') ? '' : 'tsconfig.json')),
    errors,
  }
}

/**
 * Chooses the project that includes the entry. An entry is often added beside the included folder, and then belongs to
 * the project with the nearest files.
 */
function chooseTsconfig(all: Tsconfig[], entry: string): Tsconfig {
  const nearest = all[0] as Tsconfig
  const including = all.find(({ fileNames }) => fileNames.includes(entry))
  if (including) return including
  if (nearest.fileNames.length > 0) return nearest

  for (const folder of listAncestors(dirname(entry))) {
    const close = all.find(({ fileNames }) => fileNames.some((name) => name.startsWith(folder + sep)))
    if (close) return close
  }
  return nearest
}

/** Lists a tsconfig file and every file that it extends, directly or not. */
export function listExtended(api: API, file: string, found: string[] = []): string[] {
  if (found.includes(file)) return found
  found.push(file)

  const { extends: bases = [] } = (api.readConfigFile(file).config ?? {}) as { extends?: unknown }
  for (const base of [bases].flat()) {
    const resolved = [`${base}/tsconfig.json`, `${base}.json`, `${base}`]
      .map((name) => resolveFrom(file, name))
      .find((each) => each?.endsWith('.json'))
    if (resolved) listExtended(api, resolved, found)
  }
  return found
}
