import { createHash } from 'node:crypto'
import { basename } from 'node:path'
import { readEmbedded } from '../../contract/embedded.ts'
import { resolveAppPath } from '../../contract/moved-paths.ts'
import { StartError } from '../../contract/start-error.ts'
import type { Settings } from '../../server/core/options/settings.ts'
import type { Plugin, PluginScript } from '../../server/core/plugin-api/plugin.ts'
import { findCandidates } from '../css/candidates.ts'
import type { Fonts } from '../css/fonts.ts'
import type { StyleOptions } from '../css/styles.ts'
import type { Theme } from '../css/theme.ts'
import { make } from '../html/make.ts'
import type { Child } from '../html/node.ts'

/** The styles and scripts that plugins add to an app's assets. */
export interface PluginAssets {
  /** The app's theme, merged over the themes and fonts of the plugins. */
  theme: StyleOptions['theme']
  /** Each plugin's CSS. The key is the label that error messages use for the plugin. */
  css: Record<string, string[]>
  candidates: string[]
  /** The `<script>` tags for the head of every page, in order. */
  scripts: Child
  /** The contents of the script files, by hashed file name. */
  files: Map<string, string>
  sources: string[]
}

export function collectPluginAssets(settings: Settings, assetsPrefix: string): PluginAssets {
  const plugins = settings.plugins.list()
  const files = new Map<string, string>()
  const sources: string[] = []

  function addScriptFile(file: string | URL, owner: string): string {
    const path = resolvePluginFile(file, settings)
    const code = readScript(path, owner)
    const name = `${basename(path)
      .replace(/\.\w+$/, '')
      .replace(/\W/g, '_')}-${createHash('sha256').update(code).digest('hex').slice(0, 12)}.js`
    files.set(name, code)
    sources.push(path)
    return assetsPrefix + name
  }

  const scripts = plugins
    .flatMap(({ name, scripts = [] }) =>
      scripts.map((script) => ({ ...script, url: script.file ? addScriptFile(script.file, name) : script.url })),
    )
    .sort((one, other) => (one.priority ?? 50) - (other.priority ?? 50))
    .filter(
      (script, index, all) =>
        all.findIndex(({ url, inline }) => url === script.url && inline === script.inline) === index,
    )

  const components = plugins.flatMap(({ components = {} }) => Object.values(components))
  return {
    theme: resolveTheme(settings, plugins),
    css: Object.fromEntries(plugins.map((plugin) => [`the plugin ${plugin.name}`, listCss(plugin, settings)])),
    // The scan of the app's source skips packages, so the plugins' components are scanned for classes here.
    candidates: components.flatMap((each) =>
      typeof each === 'function'
        ? findCandidates(String(each))
        : [...findCandidates(String(each.render)), ...(each.variants?.classes.split(/\s+/) ?? [])],
    ),
    scripts: scripts.map(renderScriptTag),
    files,
    sources,
  }
}

/** Returns the absolute path of a plugin's file. A relative path starts at the folder of the app's entry file. */
export function resolvePluginFile(file: string | URL, { folder }: Settings): string {
  return resolveAppPath(folder, file)
}

function listCss({ css = [] }: Plugin, settings: Settings): string[] {
  return [css].flat().map((each) => (each instanceof URL ? resolvePluginFile(each, settings) : each))
}

function readScript(path: string, owner: string): string {
  try {
    return readEmbedded(path).toString()
  } catch (error) {
    throw new StartError(`A script of the plugin ${owner} cannot be read: ${(error as Error).message}`)
  }
}

function renderScriptTag({
  url,
  inline,
  module,
  defer,
  async,
  integrity,
  crossorigin,
}: Omit<PluginScript, 'url'> & { url: string | undefined }): Child {
  return make('script', { type: module && 'module', src: url, defer, async, integrity, crossorigin }, inline)
}

function resolveTheme({ theme }: Settings, plugins: Plugin[]): PluginAssets['theme'] {
  const pluginThemes = new Map(plugins.flatMap(({ themes = {} }) => Object.entries(themes)))
  const appTheme = (typeof theme === 'string' ? { extends: theme } : (theme ?? {})) as Theme
  const base = pluginThemes.get(appTheme.extends as string)
  const fonts = [...plugins.map((plugin) => plugin.fonts), base?.fonts, appTheme.fonts].filter(
    (each) => each !== undefined,
  )
  if (!base && fonts.length === 0) return appTheme

  const colors = base && {
    extends: base.extends,
    light: { ...base.light, ...appTheme.light },
    dark: { ...base.dark, ...appTheme.dark },
  }
  return { ...base, ...appTheme, ...colors, fonts: fonts.reduce(mergeFonts, {}) }
}

function mergeFonts(base: Fonts, override: Fonts): Fonts {
  return {
    ...base,
    ...override,
    files: [...(base.files ?? []), ...(override.files ?? [])],
    stylesheets: [...(base.stylesheets ?? []), ...(override.stylesheets ?? [])],
    origins: [...(base.origins ?? []), ...(override.origins ?? [])],
  }
}
