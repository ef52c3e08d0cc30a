import { listBuiltInScripts, readBuiltInScript } from '../../contract/built-in-scripts.ts'
import { StartError } from '../../contract/start-error.ts'
import { digest } from '../../server/core/app/secrets.ts'
import { getBridgePath, type Settings } from '../../server/core/options/settings.ts'
import type { PageManifest } from '../browser/protocol.ts'
import { createStyles, type Styles } from '../css/styles.ts'
import type { Child } from '../html/node.ts'
import { collectPluginAssets } from './plugin-assets.ts'
import { runtimeClasses, runtimeCss } from './runtime-styles.ts'
import type { CompiledSite } from './site.ts'

/** The stylesheet and the scripts of an app. All instances of one app version have the same files and file names. */
export interface Assets {
  styles: Styles
  /** A hash that changes whenever any asset changes. */
  version: string
  /** The path that every asset URL starts with. */
  prefix: string
  /** Finds an asset by its file name. The stylesheet is not included: it comes from `styles`. */
  findFile(name: string): { type: string; bytes: Uint8Array | string } | undefined
  /** Returns the URL of one of Kingpost's built-in scripts. */
  getScriptUrl(script: string): string
  /** The `<script>` tags that plugins add to every page. */
  pluginScripts: Child
  /** The paths of the files that were read to build the assets. */
  sources: string[]
  /** Returns a new manifest, with no effects. */
  createManifest(scripts: ReadonlySet<string>, extras: string[]): PageManifest
  /** Adds the classes for toasts and pending requests to `extras`, unless the base stylesheet already has them. */
  withRuntimeClasses(extras: string[]): string[]
}

const scriptType = 'text/javascript; charset=utf-8'

export async function createAssets(settings: Settings, compiled: CompiledSite): Promise<Assets> {
  const { css, folder, csp, paths } = settings
  const prefix = `${paths.kingpost}/assets/`
  const pluginAssets = collectPluginAssets(settings, prefix)
  const candidates = [
    ...compiled.candidates,
    ...pluginAssets.candidates,
    ...(settings.actions ? runtimeClasses.split(' ') : []),
  ]
  const styles = await createStyles(
    { theme: pluginAssets.theme, builtIn: runtimeCss, others: pluginAssets.css, css, folder },
    candidates,
  ).catch((error: Error) => {
    throw new StartError(`The styles cannot be compiled: ${error.message}`)
  })

  const runtimeExtras = await styles.findExtraClasses([runtimeClasses])
  const scripts = new Map([...Object.entries(compiled.scripts), ...pluginAssets.files])
  const builtInScripts = listBuiltInScripts()
  const builtInNames = new Map([...builtInScripts].map(([name, file]) => [file, name]))
  const modules = Object.fromEntries(
    Object.entries(compiled.modules).map(([key, file]) => [key, prefix + encodeURIComponent(file)]),
  )
  const version = digest(
    styles.hash,
    [...builtInScripts.values()].sort(),
    modules,
    [...pluginAssets.files.keys()],
    csp,
  ).slice(0, 12)
  const rpc = getBridgePath(paths)
  const sheet = `${prefix}styles-${styles.hash}.css`
  const getScriptUrl = (name: string): string =>
    prefix + builtInScripts.get(name === 'alpine' && settings.hasStrictCsp ? 'alpine-csp' : name)

  return {
    styles,
    version,
    prefix,
    getScriptUrl,
    pluginScripts: pluginAssets.scripts,
    sources: [...styles.sources, ...pluginAssets.sources],
    withRuntimeClasses: (extras) => (runtimeExtras.length > 0 ? [...new Set([...runtimeExtras, ...extras])] : extras),

    findFile(name) {
      const builtInName = builtInNames.get(name)
      if (builtInName) return { type: scriptType, bytes: readBuiltInScript(builtInName) }
      return scripts.has(name) ? { type: scriptType, bytes: scripts.get(name) as string } : styles.files.get(name)
    },

    createManifest(names, extras) {
      const scripts: PageManifest['scripts'] = {}
      for (const name of [...names].sort()) scripts[name] = getScriptUrl(name)

      const manifest: PageManifest = {
        version,
        home: paths.kingpost,
        rpc,
        sheet,
        extras,
        scripts,
        effects: [],
      }
      if (names.has('alpine')) manifest.modules = modules
      return manifest
    },
  }
}
