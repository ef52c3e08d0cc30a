import { isBuiltin } from 'node:module'
import { dirname, isAbsolute, join, sep } from 'node:path'
import type { ImportKind, OnResolveArgs, OnResolveResult, Plugin } from 'esbuild'
import { resolveKingpostModules } from '../../contract/package.ts'
import { findPackage } from '../derive/package-json.ts'
import { findRedirect, hasLazyRequire } from '../derive/run-plan.ts'
import { type CachedResolver, createCachedResolver } from './cached-resolver.ts'
import { toRelativePath, toRelativeUrl } from './relative-paths.ts'
import { metaName, type SourceOptions } from './sources.ts'

/**
 * Resolves an import to the source file that the checker read, and keeps packages out of the bundle. Each package is
 * imported by the path that its importer would have found, because the bundle lies in another folder and might not find
 * the package. The plugin adds the URL and the name of each imported package to `imported`.
 */
export function resolveImports({ folder, files, plan }: SourceOptions, imported: Map<string, string>): Plugin {
  const kingpostModules = resolveKingpostModules('default')

  function markExternal(file: string, kind: ImportKind): OnResolveResult {
    files.add(file)
    return {
      path: kind.startsWith('require') ? toRelativePath(folder, file) : toRelativeUrl(folder, file),
      external: true,
    }
  }

  /** As under Node, a `require` of a missing module fails only if it runs. */
  function resolveAsMissing(name: string, resolveDir: string): OnResolveResult {
    // The cache must notice when the file appears.
    const stem = join(resolveDir, name).replace(/\.(js|json|ts)$/, '')
    if (name.startsWith('.')) for (const extension of ['.js', '.json', '.ts']) files.add(stem + extension)
    return { path: name, namespace: 'missing' }
  }

  async function resolve(ask: CachedResolver, request: OnResolveArgs): Promise<OnResolveResult | undefined> {
    const { path, kind, resolveDir, importer } = request
    if (request.pluginData === 'asked' || isAbsolute(path) || path.startsWith(metaName) || isBuiltin(path))
      return undefined
    // This package throws unless a framework has marked the code as the server's, which all code here is.
    if (path === 'server-only') return { path, namespace: 'empty' }
    if (kingpostModules.has(path)) return markExternal(kingpostModules.get(path) as string, kind)

    // A package may have one copy for `require` and another for `import`, and a project must load only one copy.
    const isCommonJs = plan?.commonJs.has(importer) === true
    const isRequired = kind.startsWith('require') || (isCommonJs && kind === 'import-statement')
    const source = findRedirect(plan, { name: path, folder: resolveDir, kind: isRequired ? 'require' : 'import' })
    if (source) return { path: source }

    const find = async (as: ImportKind): Promise<string> => (await ask({ ...request, kind: as })).path
    const isLazy = kind === 'require-call' && hasLazyRequire(plan, path, resolveDir)
    if (isLazy && !(await find(kind)) && !(await find('import-statement'))) return resolveAsMissing(path, resolveDir)
    if (path.startsWith('.')) return undefined

    // Node can require an ES module, even if the module's package offers it only under the `import` condition.
    const file = (await find(isRequired ? 'require-call' : kind)) || (isCommonJs ? await find('import-statement') : '')
    if (!file.includes(`${sep}node_modules${sep}`) || !/\.([cm]?js|node)$/.test(file))
      return file && isCommonJs ? { path: file } : undefined

    if (isRequired && kind === 'import-statement' && !isEsModule(file))
      return { path: markExternal(file, 'require-call').path, namespace: 'required' }
    if (!kind.startsWith('require')) imported.set(toRelativeUrl(folder, file), path)
    return markExternal(file, kind)
  }

  return {
    name: 'resolve-imports',
    setup(builder) {
      const ask = createCachedResolver(builder)
      builder.onResolve({ filter: /./, namespace: 'file' }, (request) => resolve(ask, request))
      builder.onResolve({ filter: /./, namespace: 'required' }, ({ path }) => ({ path, external: true }))
      builder.onLoad({ filter: /./, namespace: 'empty' }, () => ({ contents: '' }))
      builder.onLoad({ filter: /./, namespace: 'missing' }, ({ path }) => {
        const error = `new Error(${JSON.stringify(`Cannot find module '${path}'`)})`
        return { contents: `throw Object.assign(${error}, { code: 'MODULE_NOT_FOUND' })` }
      })
      builder.onLoad({ filter: /./, namespace: 'required' }, ({ path }) => ({
        contents: `module.exports = require(${JSON.stringify(path)})`,
      }))
    },
  }
}

function isEsModule(file: string): boolean {
  return file.endsWith('.mjs') || (file.endsWith('.js') && findPackage(dirname(file))?.manifest.type === 'module')
}
