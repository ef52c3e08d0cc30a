// TypeScript 7 resolves imports as a bundler does. This module adds what a project may rely on beyond that: `node10`,
// the `require` condition, and outputs that stand for source files.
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
import type { Config } from './config.ts'
import { findPackage, listAncestors } from './manifests.ts'
import { isUserFile } from './places.ts'
import type { Tsconfig } from './tsconfig.ts'

export interface Resolution {
  moduleResolver: ModuleResolver
  /** The user's source file that an import runs, if it is not left to the bundler. */
  findSource(name: string, folder: string, kind: 'import' | 'require'): string | undefined
  /** The imports in the user's files that the checker has asked about. */
  asked: { name: string; folder: string }[]
  dispose(): void
}

const modes = { import: ModuleKind.ESNext, require: ModuleKind.CommonJS } as const
const typed = /\.([cm]?ts|tsx|json)$/

/** Returns undefined when the compiler's own resolution is right, since that is faster. */
export function createResolution(api: API, config: Config): Resolution | undefined {
  const { tsconfig, referenced, options, isCommonJs } = config
  if (!tsconfig || !needsResolution(tsconfig, config)) return undefined

  const [ownOutputs, otherOutputs] = [mapOutputs([tsconfig], tsconfig), mapOutputs(referenced, tsconfig)]
  const outputs = [...ownOutputs.keys(), ...otherOutputs.keys()]
  // With an empty file for each output, the compiler follows `exports` and `imports` even if nothing was built.
  const snapshot = api.createSnapshot({ fileSystem: createFileSystemLayer(outputs.map((file) => [file, ''])) })

  const withExports = api.createModuleResolver(options)
  const withoutExports = api.createModuleResolver({ ...options, resolvePackageJsonExports: false })
  const atRunTime = api.createModuleResolver({ ...options, noDtsResolution: true } as RawCompilerOptions)
  const resolvers = ignoresExports(tsconfig) ? [withoutExports, withExports] : [withExports]
  const answers = new Map<string, StaticModuleResolution | undefined>()
  const asked: Resolution['asked'] = []

  function ask(resolver: ModuleResolver, name: string, folder: string, mode?: ResolutionMode): Answer | undefined {
    const found = resolver.resolveModuleName(name, folder, mode, { snapshot }).resolvedModule
    if (!found) return undefined

    // A relative path into the project's own output folder means that very file. Kingpost always runs from its output.
    const file = resolve(found.resolvedFileName)
    const meansOutput = name.startsWith('.') || /^kingpost(\/|$)/.test(name)
    const source = otherOutputs.get(file) ?? (meansOutput ? undefined : ownOutputs.get(file))
    const { resolvedFileName, originalPath, packageId } = found
    return source ? { resolvedFileName: source, isRedirected: true } : { resolvedFileName, originalPath, packageId }
  }

  /** The first answer that has types, or else the first. */
  function resolveTypes(name: string, folder: string, given: ResolutionMode | undefined): Answer | undefined {
    let untyped: Answer | undefined
    for (const resolver of resolvers) {
      for (const mode of isCommonJs ? [modes.require, modes.import] : [given]) {
        const found = ask(resolver, name, folder, mode as ResolutionMode)
        if (found && typed.test(found.resolvedFileName)) return found
        untyped ??= found
      }
    }
    return untyped
  }

  const moduleResolver = api.createModuleResolver(options, {
    resolveModuleName(name, folder, mode) {
      const key = JSON.stringify([name, folder, mode])
      if (answers.has(key)) return answers.get(key)

      const { isRedirected, ...found } = resolveTypes(name, folder, mode) ?? {}
      const answer = 'resolvedFileName' in found ? found : undefined
      const isOwn = answer && isUserFile(`${folder}/`) && isUserFile(answer.resolvedFileName)
      if (isOwn && (isRedirected || !name.startsWith('.'))) asked.push({ name, folder: resolve(folder) })
      answers.set(key, answer)
      return answer
    },
  })

  return {
    moduleResolver,
    asked,

    findSource(name, folder, kind) {
      const file = ask(atRunTime, name, folder, modes[kind])?.resolvedFileName
      return file && isUserFile(file) && !/\.d\.[cm]?ts$/.test(file) ? resolve(file) : undefined
    },

    dispose() {
      for (const each of [moduleResolver, withExports, withoutExports, atRunTime, snapshot]) each.dispose()
    },
  }
}

interface Answer extends StaticModuleResolution {
  resolvedFileName: string
  isRedirected?: boolean
}

function needsResolution(tsconfig: Tsconfig, { referenced, isCommonJs }: Config): boolean {
  const { file, options } = tsconfig
  const { imports, exports } = findPackage(dirname(file))?.manifest ?? {}

  return (
    isCommonJs ||
    ignoresExports(tsconfig) ||
    referenced.length > 0 ||
    options.customConditions !== undefined ||
    (options.outDir !== undefined && (imports ?? exports) !== undefined) ||
    // The bundler finds only a tsconfig of the usual name, in a folder above the file.
    !/[\\/][jt]sconfig\.json$/.test(file)
  )
}

/** `node10` was the default for CommonJS up to TypeScript 5. */
function ignoresExports({ options: { moduleResolution, module } }: Tsconfig): boolean {
  if (moduleResolution === undefined) return module === ModuleKind.CommonJS
  return moduleResolution === ModuleResolutionKind.Node10
}

/** The source of each file that tsc would write, also by the path through a workspace's link in `node_modules`. */
function mapOutputs(projects: Tsconfig[], importer: Tsconfig): Map<string, string> {
  const sources = new Map<string, string>()
  const importers = [importer, ...projects].map(({ file }) => dirname(file))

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

function listOutputs({ file, options, fileNames }: Tsconfig): [output: string, source: string][] {
  const { outDir, declarationDir = outDir, rootDir } = options
  const sources = fileNames.filter((name) => /(?<!\.d)\.([cm]?[jt]s|[jt]sx)$/.test(name))
  if (outDir === undefined || declarationDir === undefined || !sources[0]) return []

  // The default of `rootDir` was the common folder of the sources, and is the tsconfig's folder since TypeScript 6.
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
