// Generating has to run the entry, to learn its routes and options. An entry that lives in another framework has imports
// that only that host resolves. This plugin replaces them with stand-ins, which tools/generate/stand-ins.ts creates.
import { existsSync, readFileSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { basename, resolve } from 'node:path'
import type { OnResolveArgs, OnResolveResult, Plugin } from 'esbuild'
import { type CachedResolver, createCachedResolver } from './cached-resolver.ts'
import { standInsExpression } from './sources.ts'

export interface HostImportOptions {
  /** The absolute paths of the generated server modules. An entry may import its own, which must not run. */
  serverModules: string[]
  /** The absolute paths of the other outputs, which may not have been written yet. */
  outputs: string[]
  /** The files of the packages that can be loaded only by the host. */
  packages: string[]
  /** The absolute path that each of the host's aliases stands for. */
  aliases: Record<string, string>
}

/** The families of modules that SvelteKit, Cloudflare, Vite's plugins, Astro, Bun and Deno provide. */
export const hostFamily: RegExp = /^(\$app\/|\$env\/|cloudflare:|virtual:|astro:|bun:|npm:|jsr:)/
const hostModule = /^(\$service-worker|bun)$/
const assetQuery = /\?(.*&)?(raw|url|inline|no-inline|init|module|react|(shared)?worker)\b/
/** The extensions that esbuild and Node understand. Any other file is an asset that the host's bundler converts. */
const codeExtension = /\.([cm]?[jt]sx?|json|txt|node)$/
const textAsset = /\?(.*&)?(raw|inline)\b|\.(html|sql)$/

/**
 * `checked` lists the files that the checker read, and the plugin adds the assets, so that the cache notices a change to
 * one. `onStandIn` is called for each import that is replaced.
 */
export function replaceHostImports(options: HostImportOptions, checked: string[], onStandIn: () => void): Plugin {
  let declared: string[] | undefined

  function isHostModule(name: string): boolean {
    declared ??= listDeclaredModules(checked)
    if (declared.some((pattern) => matchesDeclaration(name, pattern))) return true

    // Where the host's types are installed, they know every module of the family, and any other name is a typo. Each
    // plugin of Vite has virtual modules of its own.
    const [family] = hostFamily.exec(name) ?? []
    if (!family) return hostModule.test(name)
    return family === 'virtual:' || !declared.some((each) => each.startsWith(family))
  }

  function replace(path: string, contents = writeStandIn(path)): OnResolveResult {
    onStandIn()
    return { path, namespace: 'host', pluginData: contents }
  }

  async function resolveImport(ask: CachedResolver, request: OnResolveArgs): Promise<OnResolveResult | undefined> {
    const { path, resolveDir } = request
    if (request.pluginData === 'asked' || isBuiltin(path) || /^(__kingpost|kingpost(\/|$))/.test(path)) return undefined

    async function find(name: string): Promise<string> {
      const found = await ask({ ...request, path: name })
      return found.external ? '' : found.path
    }

    const name = path.replace(assetQuery, '?').replace(/\?.*/, '')
    const aliased = applyAlias(name, options.aliases)
    const direct = await find(name)
    const file = direct || (aliased && (await find(aliased)))

    if (!file) {
      const isOutput =
        name.startsWith('.') && options.outputs.some((each) => isSameModule(each, resolve(resolveDir, name)))
      return isOutput || (!name.startsWith('.') && isHostModule(name)) ? replace(path) : undefined
    }
    if (options.serverModules.includes(file) || options.packages.includes(file)) return replace(path)

    const isAsset = assetQuery.test(path) || (!codeExtension.test(file) && !request.with.type && /\.\w+$/.test(file))
    if (!isAsset) return direct ? undefined : { path: file }
    checked.push(file)
    const value = textAsset.test(path) ? readFileSync(file, 'utf8') : `/${basename(file)}`
    return replace(path, writeStandIn(path, value))
  }

  return {
    name: 'host-imports',
    setup(builder) {
      const ask = createCachedResolver(builder)
      builder.onResolve({ filter: /./, namespace: 'file' }, (request) => resolveImport(ask, request))
      builder.onLoad({ filter: /./, namespace: 'host' }, ({ pluginData }) => ({ contents: pluginData }))
    },
  }
}

function applyAlias(name: string, aliases: Record<string, string>): string | undefined {
  const [alias, target] = Object.entries(aliases).findLast(([each]) => `${name}/`.startsWith(`${each}/`)) ?? []
  return alias === undefined ? undefined : target + name.slice(alias.length)
}

/** The module is CommonJS, because an ES module would have to list the names that are imported from it. */
function writeStandIn(name: string, defaultExport?: string): string {
  if (defaultExport !== undefined) return `module.exports = ${JSON.stringify(defaultExport)}`
  return `module.exports = ${standInsExpression}.createModule(${JSON.stringify(name)})`
}

function isSameModule(file: string, imported: string): boolean {
  const removeExtension = (path: string): string => path.replace(/\.m?[jt]s$/, '')
  return removeExtension(file) === removeExtension(imported)
}

/** Lists the names of the ambient modules, such as `$app/paths` and `~icons/*`. */
function listDeclaredModules(files: string[]): string[] {
  return files
    .filter((file) => /\.d\.[cm]?ts$/.test(file) && existsSync(file))
    .flatMap((file) => [...readFileSync(file, 'utf8').matchAll(/^\s*declare module ['"](.+?)['"]/gm)])
    .map(([, name = '']) => name)
}

/** A pattern such as `*.svg` says nothing about whether the file exists, so it matches nothing here. */
function matchesDeclaration(name: string, pattern: string): boolean {
  const [start = '', end] = pattern.split('*')
  return end === undefined ? name === pattern : start !== '' && name.startsWith(start) && name.endsWith(end)
}
