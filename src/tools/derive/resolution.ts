// TypeScript 7 resolves imports as a bundler does. This module adds what a project may also rely on: `node10`
// resolution, the `require` condition, and imports of output files that stand for source files.
import { existsSync, realpathSync } from 'node:fs'
import { dirname, join, relative, resolve, sep } from 'node:path'
import { createFileSystemLayer } from 'typescript/fs'
import {
  type API,
  ModuleKind,
  ModuleResolutionKind,
  type ModuleResolver,
  type RawCompilerOptions,
  type ResolutionMode,
  type StaticModuleResolution,
} from 'typescript/sync'
import { startCompiler } from './compiler.ts'
import { type ProjectConfig, resolvePaths } from './config.ts'
import { createModuleResolvers } from './module-resolvers.ts'
import { findPackage, listAncestors } from './package-json.ts'
import { mayCompileTo } from './run-plan.ts'
import { isUserFile } from './source-locations.ts'
import { hasDefaultName, type Tsconfig } from './tsconfig.ts'

export interface ProjectResolution {
  /** Returns the resolver for the next program. */
  getModuleResolver(): ModuleResolver
  /** Returns the user's source file that an import runs, or undefined if the bundler should resolve the import. */
  findSource(name: string, folder: string, kind: 'import' | 'require'): string | undefined
  /** The imports between the user's files that the checker has resolved, and that the bundler may resolve differently. */
  resolvedImports: { name: string; folder: string }[]
  dispose(): void
  stop(): void
}

const modes = { import: ModuleKind.ESNext, require: ModuleKind.CommonJS } as const
const typedFile = /\.([cm]?ts|tsx|json)$/

/** Returns undefined if the compiler's own resolution is correct for the project, because that resolution is faster. */
export function createResolution(api: API, config: ProjectConfig): ProjectResolution | undefined {
  const { tsconfig, referenced, options, isCommonJs } = config
  if (!needsResolution(config)) return undefined

  const ownOutputs = mapOutputs(tsconfig ? [tsconfig] : [], config.entry)
  const otherOutputs = mapOutputs(referenced, config.entry)
  const outputs = [...ownOutputs.keys(), ...otherOutputs.keys()]
  // The resolvers have a process of their own. The checker asks about many imports at once, so if the answers came from
  // the checker's process, each wait for one would begin the next question, until the stack overflowed.
  const resolverApi = startCompiler(dirname(config.entry))
  // Each output gets an empty virtual file, so the compiler follows `exports` and `imports` even if nothing was built.
  const snapshot = resolverApi.createSnapshot({ fileSystem: createFileSystemLayer(outputs.map((file) => [file, ''])) })

  const ownResolvers = createResolvers(resolverApi, options, tsconfig)
  // A referenced project may have its own `paths`, and even the same alias for another folder.
  const resolversByFolder = new Map<string, ProjectResolvers>()
  for (const project of referenced.filter((each) => each.options.paths ?? each.options.baseUrl)) {
    const resolvers = createResolvers(resolverApi, { ...options, paths: resolvePaths(project.options) }, project)
    for (const file of project.fileNames) resolversByFolder.set(dirname(file), resolvers)
  }
  for (const file of tsconfig?.fileNames ?? []) resolversByFolder.delete(dirname(file))

  const getResolvers = (folder: string): ProjectResolvers => resolversByFolder.get(resolve(folder)) ?? ownResolvers
  const resolvedImports: ProjectResolution['resolvedImports'] = []

  function resolveWith(
    resolver: ModuleResolver,
    name: string,
    folder: string,
    mode?: ResolutionMode,
  ): ResolvedImport | undefined {
    const found = resolver.resolveModuleName(name, folder, mode, { snapshot }).resolvedModule
    if (!found) return undefined

    // A relative path into the project's own output folder means the output file itself. Kingpost also always runs from
    // its output.
    const file = resolve(found.resolvedFileName)
    const meansOutput = name.startsWith('.') || /^kingpost(\/|$)/.test(name)
    const source = otherOutputs.get(file) ?? (meansOutput ? undefined : ownOutputs.get(file))
    const { resolvedFileName, originalPath, packageId } = found
    return source ? { resolvedFileName: source, isRedirected: true } : { resolvedFileName, originalPath, packageId }
  }

  /** Returns the first result that has types, or else the first result. */
  function resolveTypes(
    name: string,
    folder: string,
    importMode: ResolutionMode | undefined,
  ): ResolvedImport | undefined {
    let untyped: ResolvedImport | undefined
    for (const resolver of getResolvers(folder).forTypes) {
      for (const mode of isCommonJs ? [modes.require, modes.import] : [importMode]) {
        const found = resolveWith(resolver, name, folder, mode as ResolutionMode)
        if (found && typedFile.test(found.resolvedFileName)) return found
        untyped ??= found
      }
    }
    return untyped
  }

  const moduleResolvers = createModuleResolvers(api, options, {
    dependsOnMode: !isCommonJs,

    resolve(name, folder, mode) {
      const { isRedirected, ...found } = resolveTypes(name, folder, mode) ?? {}
      const answer = 'resolvedFileName' in found ? found : undefined
      const isOwn = answer && isUserFile(`${folder}/`) && isUserFile(answer.resolvedFileName)
      if (isOwn && (isRedirected || !name.startsWith('.'))) resolvedImports.push({ name, folder: resolve(folder) })
      return answer
    },
  })

  return {
    getModuleResolver: moduleResolvers.get,
    resolvedImports,

    findSource(name, folder, kind) {
      const atRunTime = resolveWith(getResolvers(folder).atRunTime, name, folder, modes[kind])?.resolvedFileName
      // `#name` may point at the source with `types`, and at the output of another build tool with `default`.
      const checked = name.startsWith('#') ? resolveTypes(name, folder, modes[kind])?.resolvedFileName : undefined
      const file = checked && isSourceFile(checked) && mayCompileTo(checked, atRunTime) ? checked : atRunTime
      return file && isSourceFile(file) ? resolve(file) : undefined
    },

    stop: resolverApi.stop,

    dispose() {
      resolverApi.stop()
      moduleResolvers.dispose()
    },
  }
}

interface ResolvedImport extends StaticModuleResolution {
  resolvedFileName: string
  isRedirected?: boolean
}

/** The compiler's resolvers for the files of one project. */
interface ProjectResolvers {
  /** The resolvers that find declarations, in the order to try them. */
  forTypes: ModuleResolver[]
  atRunTime: ModuleResolver
}

function createResolvers(api: API, options: RawCompilerOptions, tsconfig: Tsconfig | undefined): ProjectResolvers {
  const withoutExports = tsconfig && ignoresExports(tsconfig) ? [{ ...options, resolvePackageJsonExports: false }] : []
  return {
    forTypes: [...withoutExports, options].map((each) => api.createModuleResolver(each)),
    atRunTime: api.createModuleResolver({ ...options, noDtsResolution: true } as RawCompilerOptions),
  }
}

function isSourceFile(file: string): boolean {
  return isUserFile(file) && !/\.d\.[cm]?ts$/.test(file)
}

function needsResolution({ tsconfig, referenced, isCommonJs }: ProjectConfig): boolean {
  if (referenced.length > 0) return true
  if (!tsconfig) return false

  const { file, options } = tsconfig
  const { imports, exports } = findPackage(dirname(file))?.manifest ?? {}

  return (
    isCommonJs ||
    ignoresExports(tsconfig) ||
    options.customConditions !== undefined ||
    imports !== undefined ||
    (options.outDir !== undefined && exports !== undefined) ||
    !hasDefaultName(tsconfig)
  )
}

/** Returns whether the project uses `node10` resolution, which was the default for CommonJS up to TypeScript 5. */
function ignoresExports({ options: { moduleResolution, module } }: Tsconfig): boolean {
  if (moduleResolution === undefined) return module === ModuleKind.CommonJS
  return moduleResolution === ModuleResolutionKind.Node10
}

/**
 * Maps each file that tsc would write to its source file. An output is also listed by its path through a workspace's
 * link in `node_modules`.
 */
function mapOutputs(projects: Tsconfig[], entry: string): Map<string, string> {
  const sources = new Map<string, string>()
  const importers = [entry, ...projects.map(({ file }) => file)].map(dirname)

  for (const project of projects) {
    const { folder = '', manifest } = findPackage(dirname(project.file)) ?? {}
    const links = manifest?.name ? findLinks(manifest.name, folder, importers) : []

    for (const [output, source] of listOutputs(project)) {
      sources.set(output, source)
      for (const link of links) sources.set(join(link, relative(folder, output)), source)
    }
  }
  return sources
}

function findLinks(name: string, target: string, importers: string[]): string[] {
  const links = [...new Set(importers.flatMap(listAncestors))].map((folder) => join(folder, 'node_modules', name))
  return links.filter((link) => existsSync(link) && realpathSync(link) === target)
}

export function listOutputs({ file, options, fileNames }: Tsconfig): [output: string, source: string][] {
  const { outDir, declarationDir = outDir, rootDir } = options
  const sources = fileNames.filter((name) => /(?<!\.d)\.([cm]?[jt]s|[jt]sx)$/.test(name))
  if (outDir === undefined || declarationDir === undefined || !sources[0]) return []

  // `rootDir` used to default to the common folder of the sources. Since TypeScript 6, the default is the tsconfig's
  // folder.
  const common = listAncestors(dirname(sources[0])).find((folder) =>
    sources.every((source) => source.startsWith(folder + sep)),
  )
  const roots = rootDir ? [rootDir] : [dirname(file), common ?? dirname(file)]

  return roots.flatMap((root) =>
    sources.flatMap((source): [string, string][] => {
      const path = relative(root, source)
      if (path.startsWith('..')) return []
      return [
        [resolve(outDir, path.replace(/[jt]sx?$/, 'js')), source],
        [resolve(declarationDir, path.replace(/\.([cm]?)[jt]sx?$/, '.d.$1ts')), source],
      ]
    }),
  )
}
