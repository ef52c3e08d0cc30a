import type { OnResolveArgs, PluginBuild, ResolveResult } from 'esbuild'

export type CachedResolver = (
  request: Pick<OnResolveArgs, 'path' | 'kind' | 'importer' | 'resolveDir'>,
) => Promise<ResolveResult>

/**
 * Returns a function that asks esbuild where an import leads, once for each folder. For every such question, esbuild
 * reads the folders and the package's `package.json` again. The plugins see the question with `pluginData: 'asked'`.
 */
export function createCachedResolver(builder: PluginBuild): CachedResolver {
  const results = new Map<string, Promise<ResolveResult>>()

  return ({ path, kind, importer, resolveDir }) => {
    const key = [path, kind, resolveDir].join('\0')
    const result = results.get(key) ?? builder.resolve(path, { kind, importer, resolveDir, pluginData: 'asked' })
    results.set(key, result)
    return result
  }
}
