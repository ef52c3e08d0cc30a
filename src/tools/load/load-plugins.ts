import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, realpathSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { StartError } from '../../contract/start-error.ts'
import type { Plugin } from '../../server/core/plugin-api/plugin.ts'
import { checkPlugin } from '../../server/core/plugin-api/plugin-rules.ts'
import { getCacheFolder } from './cache.ts'

/** The options of `loadPlugins`. */
export interface LoadPluginsOptions {
  /** With `collect`, a file that fails is listed in `errors`, and the other files still load. Default: `stop`. */
  onError?: 'stop' | 'collect'
}

/** The result of `loadPlugins`. */
export interface LoadedPlugins {
  /** The plugins that loaded, for the `plugins` option of `createApp`. */
  plugins: Plugin[]
  /** The files that failed to load. This list is empty unless `onError` is `collect`. */
  errors: { file: string; error: Error }[]
}

const pluginFileName = /^[^._].*(?<!\.(d|test|spec|browser))\.([cm]?[jt]s|[jt]sx)$/

/**
 * Loads the default export of each source file in a folder, and of each subfolder's index file, in order of name.
 * Tests, browser files and names that start with `_` or `.` are skipped.
 *
 * Each plugin is bundled separately, so a file that two plugins import runs twice, and `kingpost dev` does not watch
 * them. If a plugin shares state with your app, import it instead. Also import it if it needs decorator metadata, or
 * if you use `kingpost build`.
 *
 * @example
 * ```ts
 * import { createApp } from 'kingpost'
 * import { loadPlugins } from 'kingpost/node'
 *
 * const { plugins } = await loadPlugins(new URL('./plugins', import.meta.url))
 *
 * export default createApp({ plugins })
 * ```
 */
export async function loadPlugins(
  folder: string | URL,
  { onError = 'stop' }: LoadPluginsOptions = {},
): Promise<LoadedPlugins> {
  if (onError !== 'stop' && onError !== 'collect')
    throw new TypeError("The onError option of loadPlugins() must be 'stop' or 'collect'.")
  const loaded: LoadedPlugins = { plugins: [], errors: [] }

  for (const file of listFiles(folder instanceof URL ? fileURLToPath(folder) : resolve(folder))) {
    try {
      loaded.plugins.push(await loadPlugin(file))
    } catch (cause) {
      const error = Object.assign(
        new StartError(`The plugin in ${file} cannot be loaded: ${cause instanceof Error ? cause.message : cause}`),
        { cause },
      )
      if (onError === 'stop') throw error
      loaded.errors.push({ file, error })
    }
  }
  return loaded
}

function listFiles(folder: string): string[] {
  if (!existsSync(folder)) throw new StartError(`There is no folder ${folder} to load plugins from.`)

  return readdirSync(folder)
    .sort()
    .flatMap((name) => {
      const indexes = /^[^._]/.test(name)
        ? ['ts', 'tsx', 'mts', 'js', 'mjs'].map((extension) => join(folder, name, `index.${extension}`))
        : []
      return indexes.find(existsSync) ?? (pluginFileName.test(name) ? join(folder, name) : [])
    })
}

/** Bundles and imports a plugin file. Bundling lets the plugin be TypeScript, and gives it the running copy of Kingpost. */
async function loadPlugin(path: string): Promise<Plugin> {
  const file = realpathSync(path)
  const folder = getCacheFolder(file)
  const { code } = await (await import('./bundle.ts')).bundle(file, folder)
  const output = join(folder, `plugin-${createHash('sha256').update(code).digest('hex').slice(0, 20)}.mjs`)

  if (!existsSync(output)) {
    mkdirSync(folder, { recursive: true })
    writeFileSync(join(folder, '..', '.gitignore'), '*\n')
    writeFileSync(output, code)
  }

  const { default: plugin } = (await import(pathToFileURL(output).href)).default
  if (plugin === undefined)
    throw new Error('The file has no default export. Write export default definePlugin({ ... }).')
  checkPlugin(plugin)
  return plugin
}
