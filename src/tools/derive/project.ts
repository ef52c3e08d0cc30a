// Opens the user's project in the compiler, and works out what the bundler needs to run it as tsc and Node would.
import { dirname, relative, resolve, sep } from 'node:path'
import type { SourceFile } from 'typescript/ast'
import type { API, Program } from 'typescript/sync'
import { findAliasFolder } from './aliases.ts'
import {
  findImportCalls,
  findTargets,
  type ImportTargets,
  isLazyRequire,
  listFixedNames,
  listPathVariants,
} from './computed-imports.ts'
import { type ProjectConfig, readConfig } from './config.ts'
import { type CreateProgram, planEmit } from './emit-plan.ts'
import { createResolution } from './resolution.ts'
import {
  addLazyRequire,
  addRedirect,
  type ComputedImports,
  createRunPlan,
  isBrowserFile,
  type RunPlan,
} from './run-plan.ts'
import { declaresGlobals, isInSearchFolder, isToolingFile } from './searches.ts'
import { isUserFile } from './source-locations.ts'
import { findOtherTsconfigs, listExtended } from './tsconfig.ts'

export interface CompilerResource {
  dispose(): void
  /** Ends a process that the resource has of its own. This is needed even if the compiler is stopped with no `dispose`. */
  stop?(): void
}

export interface OpenedProject {
  config: ProjectConfig
  /** The program that the contract is read from. It has the entry, its imports, and the project's global declarations. */
  program: Program
  /** Creates a program of the same files, with the user's own options and `changes`. */
  createProgram: CreateProgram
  planRun(): RunPlan
}

/** Opens the project of an entry file. Everything that it opens in the compiler is added to `opened`. */
export function openProject(
  api: API,
  entry: string,
  aliases: Record<string, string>,
  opened: CompilerResource[],
): OpenedProject {
  const project = openWithConfig(api, readConfig(api, entry, aliases), opened)
  const { tsconfig, referenced } = project.config

  // The entry may import a back end that has its own tsconfig, without a reference. That back end still needs its metadata.
  const others = findOtherTsconfigs(api, listSourceNames(project.program), [tsconfig ?? [], referenced].flat())
  const imported = others.filter(({ options }) => options.emitDecoratorMetadata).map(({ file }) => file)
  const chosen = imported.length > 0 ? openWithConfig(api, readConfig(api, entry, aliases, imported), opened) : project

  chosen.config.files.push(...others.flatMap(({ file }) => listExtended(api, file)))
  return chosen
}

function openWithConfig(api: API, config: ProjectConfig, opened: CompilerResource[]): OpenedProject {
  const resolution = createResolution(api, config)
  if (resolution) opened.push(resolution)
  const outputFolders = [config.tsconfig, ...config.referenced]
    .flatMap((each) => each?.options.outDir ?? [])
    .map((folder) => resolve(folder))

  const createProgram: CreateProgram = (changes, rootFiles = config.rootFiles) => {
    const options = { ...config.options, ...changes }
    const program = api.createProgram(rootFiles, options, { moduleResolver: resolution?.getModuleResolver() })
    // A program must be disposed of before the resolver that it uses.
    opened.unshift(program)
    return program
  }

  /**
   * Adds the files that `require` calls and computed imports load, until no file is new. The checker follows neither a
   * `require` in TypeScript nor a computed path.
   */
  function followCalls(first: Program, plan: RunPlan): { program: Program; targets: Map<string, ImportTargets> } {
    const targets = new Map<string, ImportTargets>()
    const seen = new Set<string>()
    const roots = new Set(config.rootFiles)

    for (let program = first; ; program = createProgram({}, [...roots])) {
      const sources = listSources(program).filter(({ fileName }) => !seen.has(resolve(fileName)))
      for (const { fileName } of sources) seen.add(resolve(fileName))

      const named = sources.flatMap((source) => listCalledFiles(source, plan, targets))
      const added = named.filter((file) => !seen.has(file) && !roots.has(file) && !file.endsWith('.json'))
      if (added.length === 0) return { program, targets }
      for (const file of added) roots.add(file)
    }
  }

  function listCalledFiles(source: SourceFile, plan: RunPlan, targets: Map<string, ImportTargets>): string[] {
    const file = resolve(source.fileName)
    const calls = findImportCalls(source)
    for (const name of calls.filter(isLazyRequire).flatMap((call) => listFixedNames(call) ?? []))
      addLazyRequire(plan, name, dirname(file))

    const names = calls.map(listFixedNames)
    const fixed = names.flatMap((each) => each ?? []).flatMap((name) => redirect(plan, name, dirname(file)))
    if (!names.includes(undefined) || isBrowserFile(file)) return fixed

    const found = findTargets(source, outputFolders, (prefix) => findAliasFolder(config, prefix, file))
    targets.set(file, found)
    plan.searches.push(...found.searches)
    return [...fixed, ...found.files]
  }

  function redirect(plan: RunPlan, name: string, folder: string): string[] {
    if (/^kingpost(\/|$)/.test(name)) return []
    return (['import', 'require'] as const).flatMap((kind) => {
      const file = resolution?.findSource(name, folder, kind)
      if (file) addRedirect(plan, { name, folder, kind }, file)
      return file ?? []
    })
  }

  /** Finds the computed imports in the code that the bundler will get, which may be tsc's output. */
  function locateCalls(file: string, code: string, isJavaScript: boolean, found: ImportTargets): ComputedImports {
    const parsed = api.createSourceFile(isJavaScript ? `${file}.jsx` : file, code)
    const calls = findImportCalls(parsed.sourceFile).filter((call) => !listFixedNames(call))
    const offsets = calls.map(({ expression }) => expression.getStart())
    parsed.dispose()

    const paths = found.files.map((target) => relative(dirname(file), target).replaceAll(sep, '/'))
    return {
      offsets,
      aliases: found.aliases,
      targets: paths.map((path) => ({ path, variants: listPathVariants(path) })),
    }
  }

  function planRun(first: Program): RunPlan {
    const plan = createRunPlan(config.tsconfig?.options.customConditions ?? [], config.searches)
    const { program, targets } = followCalls(first, plan)
    planEmit({ config, program, sources: listSources(program), createProgram }, plan)

    for (const [file, found] of targets) {
      const text = program.getSourceFile(file)?.text ?? ''
      const source = plan.sources.get(file) ?? { code: text, isJavaScript: false, isCommonJs: false }
      plan.sources.set(file, { ...source, computedImports: locateCalls(file, source.code, source.isJavaScript, found) })
    }
    for (const { name, folder } of resolution?.resolvedImports ?? []) redirect(plan, name, folder)
    return plan
  }

  const program = createContractProgram(config, createProgram)
  return { config, program, createProgram, planRun: () => planRun(program) }
}

/**
 * tsc also sees the global declarations that the project's other files import, such as a plugin's `declare module`. This
 * function adds those declarations to the root files of `config`, but not the files that import them.
 */
function createContractProgram(config: ProjectConfig, createProgram: CreateProgram): Program {
  // Without this option, the checker drops `null` and `undefined` from every type, and the contract would be wrong.
  const changes = { strictNullChecks: true }
  const program = createProgram(changes)
  const loaded = new Set(program.getSourceFileNames().map((name) => resolve(name)))
  const others = config.tsconfig?.fileNames.filter((file) => !loaded.has(file) && !isToolingFile(file)) ?? []
  if (others.length === 0) return program

  const names = createProgram(changes, [...config.rootFiles, ...others]).getSourceFileNames()
  const added = names.filter((name) => !loaded.has(resolve(name)))
  // The searches notice a change to most of the user's files. The cache must track the remaining files by name.
  const userFiles = added.filter(isUserFile).map((name) => resolve(name))
  config.files.push(...userFiles.filter((file) => !config.searches.some((search) => isInSearchFolder(search, file))))

  const globals = added.filter(declaresGlobals)
  config.rootFiles.push(...globals)
  return globals.length > 0 ? createProgram(changes) : program
}

function listSourceNames(program: Program): string[] {
  return program.getSourceFileNames().filter((name) => isUserFile(name) && !/\.(d\.[cm]?ts|json)$/.test(name))
}

function listSources(program: Program): SourceFile[] {
  return listSourceNames(program).flatMap((name) => program.getSourceFile(name) ?? [])
}
