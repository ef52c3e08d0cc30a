import { existsSync } from 'node:fs'
import { dirname, join, resolve, sep } from 'node:path'
import type { API, Diagnostic, RawCompilerOptions } from 'typescript/sync'
import { StartError } from '../../contract/start-error.ts'
import { listAncestors, resolveFrom } from './manifests.ts'
import { describeDiagnostic } from './places.ts'

export interface Tsconfig {
  file: string
  /** With the options that TypeScript 7 still parses and no longer declares. */
  options: RawCompilerOptions & { baseUrl?: string; pathsBasePath?: string; esModuleInterop?: boolean }
  /** The source files that it includes. */
  fileNames: string[]
  /** Its `include` and `exclude` patterns, as absolute paths. */
  include: string[]
  exclude: string[]
  references: string[]
  errors: readonly Diagnostic[]
}

export interface Tsconfigs {
  /** The tsconfig that the entry is compiled with, if there is one. */
  own: Tsconfig | undefined
  /** The projects that it references, directly or not. */
  referenced: Tsconfig[]
  /** The files that decided this, and those that would have, had they been there. */
  files: string[]
}

/** An unknown or removed option, a value no longer known, no input files: a tsconfig for TypeScript 5 may have them all. */
const harmlessErrors = new Set([5023, 5024, 5025, 6046, 18002, 18003])

/** Finds the tsconfig nearest to the entry, or the one among its references that includes the entry. */
export function findTsconfigs(api: API, entry: string): Tsconfigs {
  const candidates = listAncestors(dirname(entry)).flatMap((folder) => [
    join(folder, 'tsconfig.json'),
    join(folder, 'jsconfig.json'),
  ])
  const found = candidates.findIndex((file) => existsSync(file))
  if (found < 0) return { own: undefined, referenced: [], files: candidates }

  const parsed = new Map<string, Tsconfig>()
  const all = readWithReferences(api, candidates[found] as string, parsed)
  const own = chooseTsconfig(all, entry)
  const named = all.flatMap(({ file, references }) => [...listExtended(api, file), ...references])
  const files = [...candidates.slice(0, found), ...named]

  const problems = [...new Set([all[0] as Tsconfig, own])].flatMap(({ file, errors }) =>
    errors.filter(({ code }) => !harmlessErrors.has(code)).map((error) => describeDiagnostic(error, file)),
  )
  if (problems.length > 0) throw new StartError(problems.join('\n'), files)
  return { own, referenced: readWithReferences(api, own.file, parsed).slice(1), files }
}

function readWithReferences(api: API, first: string, parsed: Map<string, Tsconfig>): Tsconfig[] {
  const found: Tsconfig[] = []
  // The set grows while it is walked.
  const files = new Set([first])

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

/** An entry is often added beside the folder that a project includes. It then belongs to the project with the nearest files. */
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

function listExtended(api: API, file: string, found: string[] = []): string[] {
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
