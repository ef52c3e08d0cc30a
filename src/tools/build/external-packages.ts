import { existsSync, readFileSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { isAbsolute, join, relative, sep } from 'node:path'
import type { OnResolveArgs, OnResolveResult, Plugin, PluginBuild } from 'esbuild'
import { packageRoot, resolveKingpostModules } from '../../contract/package.ts'

interface NativePackageJson {
  version: string
  gypfile?: boolean
  binary?: object
  napi?: object
  neon?: object
  dependencies?: object
  optionalDependencies?: object
}

const dist = join(packageRoot, 'dist') + sep
const addonLoaders =
  /^(bindings|node-gyp-build.*|node-addon-api|prebuild-install|@mapbox\/node-pre-gyp|@neon-rs\/load)$/
const platformPackageName = /(^|[-/])(linux|darwin|win32)-/

/** Keeps native packages, and the packages in `named`, out of a bundle. Records the version of each in `versions`. */
export function markExternalPackages(named: string[], versions: Map<string, string>): Plugin {
  const kingpostModules = resolveKingpostModules('default')

  async function resolve(builder: PluginBuild, request: OnResolveArgs): Promise<OnResolveResult | undefined> {
    const { path, kind, importer, resolveDir } = request
    const isBare = !path.startsWith('.') && !isAbsolute(path)
    const isFromKingpost = importer.startsWith(dist)

    if (request.pluginData === 'asked' || isBuiltin(path) || path.startsWith('__')) return undefined
    if (kingpostModules.has(path)) return { path: kingpostModules.get(path) as string, sideEffects: false }
    if (isFromKingpost && /^(esbuild|typescript\/)/.test(path))
      return { path: 'kingpost:compiler', external: true, sideEffects: false }

    const find = (name: string): Promise<{ path: string }> =>
      builder.resolve(name, { kind, importer, resolveDir, pluginData: 'asked' })
    const { path: file } = await find(path)
    // Packages load their optional peers on demand, as NestJS does. A missing one fails only if the server needs it.
    if (!file) return isFromKingpost || kind !== 'import-statement' ? { path, external: true } : undefined

    const [, folder, name] = /^(.*[\\/]node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+))/.exec(file) ?? []
    if (!folder || !name || !existsSync(join(folder, 'package.json'))) return undefined

    const packageName = name.replace(sep, '/')
    const manifest: NativePackageJson = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
    if (!named.includes(packageName) && !isNative(manifest, folder) && !file.endsWith('.node')) return undefined

    versions.set(packageName, manifest.version)
    if (isBare) return { path, external: true }
    const isMain = (await find(packageName)).path === file
    return {
      path: isMain ? packageName : `${packageName}/${relative(folder, file).replaceAll(sep, '/')}`,
      external: true,
    }
  }

  return {
    name: 'leave-outside',
    setup: (builder) => builder.onResolve({ filter: /^[^.]|node_modules/ }, (request) => resolve(builder, request)),
  }
}

function isNative(
  { gypfile, binary, napi, neon, dependencies = {}, optionalDependencies = {} }: NativePackageJson,
  folder: string,
): boolean {
  return (
    Boolean(gypfile ?? binary ?? napi ?? neon) ||
    existsSync(join(folder, 'binding.gyp')) ||
    Object.keys(dependencies).some((name) => addonLoaders.test(name)) ||
    Object.keys(optionalDependencies).some((name) => platformPackageName.test(name))
  )
}
