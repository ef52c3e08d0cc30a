import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import {
  type API,
  JsxEmit,
  ModuleDetectionKind,
  ModuleKind,
  ModuleResolutionKind,
  type RawCompilerOptions,
  ScriptTarget,
} from 'typescript/sync'
import { ownModules } from '../contract/package.ts'
import { StartError } from '../core/start-error.ts'
import { describeDiagnostic } from './places.ts'

export interface Config {
  /** With the user's own strictness. */
  options: RawCompilerOptions
  /** The entry, and the declaration files that are global to it. */
  rootFiles: string[]
  /** The files that decided all this, and those that would have, had they been there. */
  files: string[]
}

/** Options that change what a type means or where an import leads. The rest are about output or tidiness. */
const keptOptions = [
  'strict',
  'strictNullChecks',
  'noImplicitAny',
  'exactOptionalPropertyTypes',
  'noUncheckedIndexedAccess',
  'experimentalDecorators',
  'jsx',
  'jsxFactory',
  'jsxFragmentFactory',
  'jsxImportSource',
  'types',
  'typeRoots',
  'rootDirs',
  'moduleSuffixes',
  'preserveSymlinks',
  'configFilePath',
]

/** JSX is Kingpost's, unless the tsconfig names another kind. */
const ownJsx = { jsx: JsxEmit.ReactJSX, jsxImportSource: 'kingpost' }

/** An unknown or removed option, a value no longer known, no input files: a tsconfig for TypeScript 5 may have them all. */
const harmlessErrors = new Set([5023, 5024, 5025, 6046, 18002, 18003])

/** Reads the tsconfig nearest to the entry, and fits it to how Kingpost runs the code. */
export function readConfig(api: API, entry: string): Config {
  const candidates = ancestorsOf(dirname(entry)).flatMap((folder) => [
    join(folder, 'tsconfig.json'),
    join(folder, 'jsconfig.json'),
  ])
  const found = candidates.findIndex((file) => existsSync(file))
  const file = candidates[found]
  const files = file ? [...candidates.slice(0, found), ...withExtended(api, file)] : candidates

  const parsed = file === undefined ? undefined : api.parseConfigFile(file)
  const errors = parsed?.errors.filter(({ code }) => !harmlessErrors.has(code)) ?? []
  if (errors.length > 0) throw new StartError(errors.map((error) => describeDiagnostic(error, file)).join('\n'), files)

  const given = (parsed?.options ?? {}) as RawCompilerOptions & { baseUrl?: string; pathsBasePath?: string }
  const options: RawCompilerOptions = {
    // TypeScript 5 was not strict unless told to be, and saw every package in @types.
    strict: parsed === undefined,
    types: ['*'],
    jsx: JsxEmit.Preserve,
    ...Object.fromEntries(Object.entries(given).filter(([name]) => keptOptions.includes(name))),
    ...(!given.jsxImportSource && !given.jsxFactory && given.jsx !== JsxEmit.React && ownJsx),
    ...(given.lib && { lib: [...given.lib, 'lib.esnext.d.ts'] }),
    paths: pathsOf(given),
    customConditions: ['node', ...(given.customConditions ?? [])],
    target: ScriptTarget.ESNext,
    module: ModuleKind.Preserve,
    moduleResolution: ModuleResolutionKind.Bundler,
    moduleDetection: ModuleDetectionKind.Auto,
    allowJs: true,
    checkJs: true,
    allowImportingTsExtensions: true,
    resolveJsonModule: true,
    noEmit: true,
  }
  const globals = parsed?.fileNames.filter((name) => /\.d\.[cm]?ts$/.test(name)) ?? []
  return { options, rootFiles: [entry, nodeTypes(entry), ...globals], files }
}

/** TypeScript 7 has no `baseUrl`, so it is folded into absolute `paths`. */
function pathsOf({
  paths = {},
  baseUrl,
  pathsBasePath,
}: RawCompilerOptions & { baseUrl?: string; pathsBasePath?: string }): Record<string, string[]> {
  const base = baseUrl ?? pathsBasePath ?? '.'

  return Object.fromEntries([
    ...(baseUrl ? [['*', [join(baseUrl, '*')]]] : []),
    ...Object.entries(paths).map(([alias, targets]) => [alias, targets.map((target) => resolve(base, target))]),
    ...[...ownModules('types')].map(([name, file]) => [name, [file]]),
  ])
}

/** The user's @types/node, or else Kingpost's own. */
function nodeTypes(entry: string): string {
  const manifest =
    resolveFrom(entry, '@types/node/package.json') ?? resolveFrom(import.meta.url, '@types/node/package.json')
  return join(dirname(manifest as string), 'index.d.ts')
}

function withExtended(api: API, file: string, found: string[] = []): string[] {
  if (found.includes(file)) return found
  found.push(file)

  const { extends: bases = [] } = (api.readConfigFile(file).config ?? {}) as { extends?: unknown }
  for (const base of [bases].flat()) {
    const resolved = [`${base}/tsconfig.json`, `${base}`]
      .map((name) => resolveFrom(file, name))
      .find((each) => each?.endsWith('.json'))
    if (resolved) withExtended(api, resolved, found)
  }
  return found
}

function resolveFrom(file: string, name: string): string | undefined {
  try {
    return createRequire(file).resolve(name)
  } catch {
    return undefined
  }
}

function ancestorsOf(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...ancestorsOf(dirname(folder))]
}
