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
import { compilesToCommonJs } from './module-format.ts'
import { resolveFrom } from './package-json.ts'
import { type FileSearch, listOutsideImports, mayDeclareGlobals } from './searches.ts'
import { findTsconfigs, type Tsconfig } from './tsconfig.ts'

export interface ProjectConfig {
  entry: string
  tsconfig: Tsconfig | undefined
  referenced: Tsconfig[]
  /** Whether the entry is CommonJS, and so resolves packages with the `require` condition. */
  isCommonJs: boolean
  /** The options for the checker, with the user's own strictness settings. */
  options: RawCompilerOptions
  /** The entry, and the files with global declarations. */
  rootFiles: string[]
  /** The files that this configuration was read from, and the missing files that would change it if they were created. */
  files: string[]
  /** The folders where a file with global declarations may be added. */
  searches: FileSearch[]
}

/**
 * The options that change what a type means or where an import resolves. The other options only affect output or lint
 * checks.
 */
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

/** The default JSX options, which apply unless the tsconfig names another JSX library. */
const kingpostJsx = { jsx: JsxEmit.ReactJSX, jsxImportSource: 'kingpost' }

/**
 * Reads the entry's tsconfig, and adapts it to how Kingpost runs the code. `imported` lists more tsconfig files to
 * treat as references. `aliases` are those of a host such as Vite, each with an absolute path.
 */
export function readConfig(
  api: API,
  entry: string,
  aliases: Record<string, string>,
  imported: string[] = [],
): ProjectConfig {
  const { own: tsconfig, referenced, files } = findTsconfigs(api, entry, imported)
  const userOptions = tsconfig?.options ?? {}
  const aliasPaths = Object.entries(aliases).flatMap(([name, path]) => [
    [name, [path]],
    [`${name}/*`, [join(path, '*')]],
  ])
  const options: RawCompilerOptions = {
    // By default, TypeScript 5 was not strict, and loaded every package in @types.
    strict: tsconfig === undefined,
    types: ['*'],
    jsx: JsxEmit.Preserve,
    ...Object.fromEntries(Object.entries(userOptions).filter(([name]) => inheritedOptions.includes(name))),
    ...(!userOptions.jsxImportSource && !userOptions.jsxFactory && userOptions.jsx !== JsxEmit.React && kingpostJsx),
    ...(userOptions.lib && { lib: [...userOptions.lib, 'lib.esnext.d.ts'] }),
    paths: { ...Object.fromEntries(aliasPaths), ...resolvePaths(userOptions) },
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

/** Returns searches that cover at least the files that a tsconfig includes. A search needs no compiler to match patterns. */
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

/** Returns the `paths` option with absolute targets. TypeScript 7 has no `baseUrl`, so `baseUrl` becomes one more pattern. */
export function resolvePaths({ paths = {}, baseUrl, pathsBasePath }: Tsconfig['options']): Record<string, string[]> {
  const base = baseUrl ?? pathsBasePath ?? '.'

  return Object.fromEntries([
    ...(baseUrl ? [['*', [join(baseUrl, '*')]]] : []),
    ...Object.entries(paths).map(([alias, targets]) => [alias, targets.map((target) => resolve(base, target))]),
    ...[...resolveKingpostModules('types')].map(([name, file]) => [name, [file]]),
  ])
}

/** Returns the path of the user's @types/node, or else of Kingpost's own copy. */
function findNodeTypes(entry: string): string {
  const manifest =
    resolveFrom(entry, '@types/node/package.json') ?? resolveFrom(import.meta.url, '@types/node/package.json')
  return join(dirname(manifest as string), 'index.d.ts')
}
