import { listOwnScripts, readOwnScript } from '../../contract/own-scripts.ts'
import { StartError } from '../../contract/start-error.ts'
import type { Settings } from '../../server/core/options/settings.ts'
import { digest } from '../../server/core/sessions/secrets.ts'
import type { Manifest } from '../browser/protocol.ts'
import { createStyles, type Styles } from '../css/styles.ts'
import type { Child } from '../html/node.ts'
import { gatherPluginParts } from './plugin-parts.ts'
import { runtimeClasses, runtimeCss } from './runtime-styles.ts'
import type { SiteParts } from './site.ts'

/** The sheet and the scripts of an app. Every instance of one version has the same, under the same names. */
export interface Assets {
  styles: Styles
  /** Changes whenever one of them does. */
  version: string
  /** Their URLs start with this. */
  prefix: string
  /** Any but the sheet. */
  file(name: string): { type: string; bytes: Uint8Array | string } | undefined
  /** That of one of Kingpost's scripts. */
  urlOf(script: string): string
  /** The tags that plugins put on every page. */
  pluginScripts: Child
  /** The files that were read for them. */
  sources: string[]
  manifestFor(scripts: string[], extras: string[]): Manifest
  /** Some extras, and the classes of toasts and pending states if the seed lacks them. */
  withRuntimeClasses(extras: string[]): string[]
}

const scriptType = 'text/javascript; charset=utf-8'

export async function createAssets(settings: Settings, parts: SiteParts): Promise<Assets> {
  const { css, folder, csp, paths } = settings
  const prefix = `${paths.kingpost}/assets/`
  const added = gatherPluginParts(settings, prefix)
  const candidates = [...parts.candidates, ...added.candidates, ...(settings.actions ? runtimeClasses.split(' ') : [])]
  const styles = await createStyles(
    { theme: added.theme, builtIn: runtimeCss, others: added.css, css, folder },
    candidates,
  ).catch((error: Error) => {
    throw new StartError(`The styles cannot be compiled: ${error.message}`)
  })

  const runtimeExtras = await styles.extrasOf([runtimeClasses])
  const scripts = new Map([...Object.entries(parts.scripts), ...added.files])
  const own = listOwnScripts()
  const ownByFile = new Map([...own].map(([name, file]) => [file, name]))
  const modules = Object.fromEntries(
    Object.entries(parts.modules).map(([key, file]) => [key, prefix + encodeURIComponent(file)]),
  )
  const version = digest(styles.hash, [...own.values()].sort(), modules, [...added.files.keys()], csp).slice(0, 12)
  const urlOf = (name: string): string =>
    prefix + own.get(name === 'alpine' && settings.hasStrictCsp ? 'alpine-csp' : name)

  return {
    styles,
    version,
    prefix,
    urlOf,
    pluginScripts: added.scripts,
    sources: [...styles.sources, ...added.sources],
    withRuntimeClasses: (extras) => [...new Set([...runtimeExtras, ...extras])],

    file(name) {
      const ownName = ownByFile.get(name)
      if (ownName) return { type: scriptType, bytes: readOwnScript(ownName) }
      return scripts.has(name) ? { type: scriptType, bytes: scripts.get(name) as string } : styles.files.get(name)
    },

    manifestFor: (scripts, extras) => ({
      version,
      home: paths.kingpost,
      rpc: paths.rpc,
      sheet: `${prefix}styles-${styles.hash}.css`,
      extras,
      scripts: Object.fromEntries(scripts.toSorted().map((name) => [name, urlOf(name)])),
      ...(scripts.includes('alpine') && { modules }),
      effects: [],
    }),
  }
}
