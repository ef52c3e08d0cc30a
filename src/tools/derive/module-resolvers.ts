// The compiler calls back for every import of every program, and a project may need five programs of mostly the same
// files. So the answers are kept, and each later program gets them as a table, which the compiler reads without a call.
import type {
  API,
  ModuleResolutionEntry,
  ModuleResolver,
  RawCompilerOptions,
  ResolutionMode,
  StaticModuleResolution,
} from 'typescript/sync'

interface ImportResolver {
  /** Whether `import` and `require` may get different answers. */
  dependsOnMode: boolean
  resolve(name: string, folder: string, mode: ResolutionMode | undefined): StaticModuleResolution | undefined
}

export interface ModuleResolvers {
  /** Returns a resolver that knows the answers so far. */
  get(): ModuleResolver
  dispose(): void
}

/** Sending the whole table again takes longer than a few calls do. */
const minNewEntries = 200

export function createModuleResolvers(
  api: API,
  options: RawCompilerOptions,
  { dependsOnMode, resolve }: ImportResolver,
): ModuleResolvers {
  const answers = new Map<string, StaticModuleResolution | undefined>()
  const entries: ModuleResolutionEntry[] = []
  const resolvers: ModuleResolver[] = []
  let sentCount = 0

  function resolveModuleName(
    name: string,
    folder: string,
    mode: ResolutionMode | undefined,
  ): StaticModuleResolution | undefined {
    const resolutionMode = dependsOnMode ? mode : undefined
    const key = JSON.stringify([name, folder, resolutionMode])
    if (answers.has(key)) return answers.get(key)

    const result = resolve(name, folder, mode)
    answers.set(key, result)
    // An entry without a mode applies to every mode.
    if (result && (resolutionMode || !dependsOnMode))
      entries.push({ moduleName: name, containingDirectory: folder, resolutionMode, result })
    return result
  }

  return {
    get() {
      const last = resolvers.at(-1)
      if (last && entries.length - sentCount < minNewEntries) return last

      const moduleResolutions = { fallback: 'resolve' as const, entries }
      const resolver = api.createModuleResolver(options, { moduleResolutions, resolveModuleName })
      resolvers.push(resolver)
      sentCount = entries.length
      return resolver
    },

    dispose() {
      for (const resolver of resolvers) resolver.dispose()
    },
  }
}
