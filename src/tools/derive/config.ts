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
import { resolveKingpostModules } from '../../contract/package.ts'
import { resolveFrom } from './manifests.ts'
import { compilesToCommonJs } from './module-format.ts'
import { type FileSearch, listOutsideImports, mayDeclareGlobals } from './searches.ts'
import { findTsconfigs, type Tsconfig } from './tsconfig.ts'

export interface ProjectConfig {
  entry: string
  tsconfig: Tsconfig | undefined
  referenced: Tsconfig[]
  /** Whether the entry finds packages by the `require` condition. */
  isCommonJs: boolean
  /** With the user's own strictness. */
  options: RawCompilerOptions
  /** The entry, and the files with declarations that are global to it. */
  rootFiles: string[]
  /** The files that decided all this, and those that would have, had they been there. */
  files: string[]
  /** Where a file with global declarations may appear. */
  searches: FileSearch[]
}

/** Options that change what a type means or where an import leads. The rest are about output or tidiness. */
const inheritedOptions = [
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
const kingpostJsx = { jsx: JsxEmit.ReactJSX, jsxImportSource: 'kingpost' }

/** Reads the entry's tsconfig, and fits it to how Kingpost runs the code. */
export function readConfig(api: API, entry: string, imported: string[] = []): ProjectConfig {
  const { own: tsconfig, referenced, files } = findTsconfigs(api, entry, imported)
  const userOptions = tsconfig?.options ?? {}
  const options: RawCompilerOptions = {
    // TypeScript 5 was not strict unless told to be, and saw every package in @types.
    strict: tsconfig === undefined,
    types: ['*'],
    jsx: JsxEmit.Preserve,
    ...Object.fromEntries(Object.entries(userOptions).filter(([name]) => inheritedOptions.includes(name))),
    ...(!userOptions.jsxImportSource && !userOptions.jsxFactory && userOptions.jsx !== JsxEmit.React && kingpostJsx),
    ...(userOptions.lib && { lib: [...userOptions.lib, 'lib.esnext.d.ts'] }),
    paths: resolvePaths(userOptions),
    customConditions: ['node', ...(userOptions.customConditions ?? [])],
    target: ScriptTarget.ESNext,
    module: ModuleKind.Preserve,
    moduleResolution: ModuleResolutionKind.Bundler,
    moduleDetection:
      userOptions.moduleDetection === ModuleDetectionKind.Force
        ? userOptions.moduleDetection
        : ModuleDetectionKind.Auto,
    allowJs: true,
    checkJs: true,
    allowImportingTsExtensions: true,
    resolveJsonModule: true,
    noEmit: true,
  }
  const projects = [tsconfig ?? [], referenced].flat()
  const globals = projects.flatMap(({ fileNames }) => fileNames.filter(mayDeclareGlobals))

  return {
    entry,
    tsconfig,
    referenced,
    isCommonJs: compilesToCommonJs(entry, tsconfig),
    options,
    rootFiles: [...new Set([entry, findNodeTypes(entry), ...globals])],
    files,
    searches: projects.flatMap(listSearches).map((search) => ({ ...search, knownImports: listOutsideImports(search) })),
  }
}

/** Covers at least the files that a tsconfig includes, without the compiler to match its patterns. */
function listSearches({ include, exclude, options: { outDir } }: Tsconfig): FileSearch[] {
  const folders = include.map((pattern) => pattern.replace(/[\\/]([^\\/]*[*?].*|[^\\/]+\.([cm]?[jt]s|[jt]sx))$/, ''))
  const named = exclude.map((pattern) => pattern.replace(/[\\/]\*\*([\\/]\*)?$/, ''))
  const excluded = [...named.filter((path) => !/[*?]/.test(path)), ...(outDir ? [resolve(outDir)] : [])]

  return [...new Set(folders)].map((folder) => ({
    finds: 'globals',
    folder,
    isRecursive: include.some(
      (pattern, index) => folders[index] === folder && !/^[\\/][^\\/]*\.\w+$/.test(pattern.slice(folder.length)),
    ),
    excluded,
  }))
}

/** TypeScript 7 has no `baseUrl`, so it is folded into absolute `paths`. */
export function resolvePaths({ paths = {}, baseUrl, pathsBasePath }: Tsconfig['options']): Record<string, string[]> {
  const base = baseUrl ?? pathsBasePath ?? '.'

  return Object.fromEntries([
    ...(baseUrl ? [['*', [join(baseUrl, '*')]]] : []),
    ...Object.entries(paths).map(([alias, targets]) => [alias, targets.map((target) => resolve(base, target))]),
    ...[...resolveKingpostModules('types')].map(([name, file]) => [name, [file]]),
  ])
}

/** The user's @types/node, or else Kingpost's own. */
function findNodeTypes(entry: string): string {
  const manifest =
    resolveFrom(entry, '@types/node/package.json') ?? resolveFrom(import.meta.url, '@types/node/package.json')
  return join(dirname(manifest as string), 'index.d.ts')
}
