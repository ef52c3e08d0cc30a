// Opens the user's project in the compiler, and works out what the bundler needs to run it as tsc and Node would.
import { dirname, relative, resolve, sep } from 'node:path'
import type { SourceFile } from 'typescript/ast'
import type { API, Program, RawCompilerOptions } from 'typescript/sync'
import { findImportCalls, findTargets, listFixedNames, listSpellings } from './computed-imports.ts'
import type { Config } from './config.ts'
import { createEmitOptions, emitFiles, namesAmbientEnum } from './emit.ts'
import { compilesToCommonJs, findForcedEsModules } from './module-format.ts'
import { isUserFile } from './places.ts'
import { createResolution } from './resolution.ts'
import { addRedirect, type ComputedImports, type RunPlan } from './run-plan.ts'
import type { Tsconfig } from './tsconfig.ts'

export interface Disposable {
  dispose(): void
}

export interface Project {
  /** A program of the entry and the files that are global to it. */
  createProgram(changes: RawCompilerOptions, rootFiles?: string[]): Program
  /** Takes a program that `createProgram` made. */
  planRun(program: Program): RunPlan
}

/** Adds all that it opens in the compiler to `opened`. */
export function openProject(api: API, config: Config, opened: Disposable[]): Project {
  const resolution = createResolution(api, config)
  if (resolution) opened.push(resolution)
  const excluded = [config.tsconfig, ...config.referenced].flatMap((each) => each?.options.outDir ?? [])

  function createProgram(changes: RawCompilerOptions, rootFiles = config.rootFiles): Program {
    const options = { ...config.options, ...changes }
    const program = api.createProgram(rootFiles, options, { moduleResolver: resolution?.moduleResolver })
    // A program must go before the resolver that it uses.
    opened.unshift(program)
    return program
  }

  /** The checker follows neither `require` in TypeScript nor a computed path, so their files are added until none is new. */
  function followCalls(first: Program, plan: RunPlan): { program: Program; targets: Map<string, string[]> } {
    const targets = new Map<string, string[]>()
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

  function listCalledFiles(source: SourceFile, plan: RunPlan, targets: Map<string, string[]>): string[] {
    const file = resolve(source.fileName)
    const names = findImportCalls(source).map(listFixedNames)
    const fixed = names.flatMap((each) => each ?? []).flatMap((name) => redirect(plan, name, dirname(file)))
    if (!names.includes(undefined) || isBrowserFile(file)) return fixed

    const found = findTargets(
      source,
      excluded.map((folder) => resolve(folder)),
    )
    targets.set(file, found.targets)
    plan.searches.push(...found.searches)
    return [...fixed, ...found.targets]
  }

  function redirect(plan: RunPlan, name: string, folder: string): string[] {
    if (/^kingpost(\/|$)/.test(name)) return []
    return (['import', 'require'] as const).flatMap((kind) => {
      const file = resolution?.findSource(name, folder, kind)
      if (file) addRedirect(plan, { name, folder, kind }, file)
      return file ?? []
    })
  }

  function emitAll(program: Program, plan: RunPlan): void {
    const sources = listSources(program).filter(({ fileName }) => !isBrowserFile(fileName))
    const files = sources.map(({ fileName }) => resolve(fileName))
    const owners = new Map(config.referenced.flatMap((each) => each.fileNames.map((name) => [name, each] as const)))
    for (const file of files) if (compilesToCommonJs(file, owners.get(file) ?? config.tsconfig)) plan.commonJs.add(file)

    const forced = plan.commonJs.size > 0 ? findForcedEsModules(program, sources) : new Set()
    const texts = sources.map(({ text }) => text)
    const needsTypes = namesAmbientEnum(program, texts)

    for (const tsconfig of [config.tsconfig, ...config.referenced]) {
      const own = files.filter(
        (file) => (owners.get(file) ?? config.tsconfig) === tsconfig && isEmitted(file, tsconfig),
      )
      const commonJs = own.filter((file) => plan.commonJs.has(file) && !forced.has(file))
      const needsAll = needsTypes || needsTsc(tsconfig)
      const modules = own.filter((file) => !commonJs.includes(file) && (needsAll || plan.commonJs.has(file)))

      for (const group of [commonJs, modules].filter(({ length }) => length > 0)) {
        const options = createEmitOptions(config, tsconfig, group === commonJs)
        // As roots, the files of a linked workspace package do not count as a library's, which tsc would not emit.
        const emitting = createProgram(options, [...config.rootFiles, ...group])
        for (const [file, code] of emitFiles(emitting, group, tsconfig))
          plan.sources.set(file, { code, isJavaScript: true, isCommonJs: group === commonJs })
      }
    }
  }

  /** The calls are found in the text that the bundler will get, which tsc may have written. */
  function locateCalls(file: string, code: string, isJavaScript: boolean, targets: string[]): ComputedImports {
    const parsed = api.createSourceFile(isJavaScript ? `${file}.jsx` : file, code)
    const calls = findImportCalls(parsed.sourceFile).filter((call) => !listFixedNames(call))
    const offsets = calls.map(({ expression }) => expression.getStart())
    parsed.dispose()

    const paths = targets.map((target) => relative(dirname(file), target).replaceAll(sep, '/'))
    return { offsets, targets: paths.map((path) => ({ path, spellings: listSpellings(path) })) }
  }

  function planRun(first: Program): RunPlan {
    const plan: RunPlan = { sources: new Map(), commonJs: new Set(), redirects: new Map(), searches: [] }
    const { program, targets } = followCalls(first, plan)
    emitAll(program, plan)

    for (const [file, found] of targets) {
      const text = program.getSourceFile(file)?.text ?? ''
      const source = plan.sources.get(file) ?? { code: text, isJavaScript: false, isCommonJs: false }
      plan.sources.set(file, { ...source, computedImports: locateCalls(file, source.code, source.isJavaScript, found) })
    }
    for (const { name, folder } of resolution?.asked ?? []) redirect(plan, name, folder)
    plan.searches.push(...config.searches)
    return plan
  }

  return { createProgram, planRun }
}

function listSources(program: Program): SourceFile[] {
  const names = program.getSourceFileNames().filter((name) => isUserFile(name) && !/\.(d\.[cm]?ts|json)$/.test(name))
  return names.flatMap((name) => program.getSourceFile(name) ?? [])
}

/** These are bundled for the browser too, and must mean the same in both places. */
function isBrowserFile(file: string): boolean {
  return /\.browser\.[cm]?[jt]s$/.test(file)
}

function isEmitted(file: string, tsconfig: Tsconfig | undefined): boolean {
  if (/\.([cm]?ts|tsx)$/.test(file)) return true
  return /\.jsx?$/.test(file) && tsconfig?.options.allowJs === true && tsconfig.file.endsWith('tsconfig.json')
}

/** The bundler writes no decorator metadata, and does not find a tsconfig of another name. */
function needsTsc(tsconfig: Tsconfig | undefined): boolean {
  if (!tsconfig) return false
  return tsconfig.options.emitDecoratorMetadata === true || !/[\\/][jt]sconfig\.json$/.test(tsconfig.file)
}
