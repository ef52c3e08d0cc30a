import { createHash } from 'node:crypto'
import { basename, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { readEmbedded } from '../../contract/embedded.ts'
import { StartError } from '../../contract/start-error.ts'
import type { Settings } from '../../server/core/options/settings.ts'
import type { Plugin, PluginScript } from '../../server/core/plugin-api/plugin.ts'
import { findCandidates } from '../css/candidates.ts'
import type { Fonts } from '../css/fonts.ts'
import type { StyleOptions } from '../css/styles.ts'
import type { Theme } from '../css/theme.ts'
import { make } from '../html/make.ts'
import type { Child } from '../html/node.ts'

/** What an app's plugins add to its assets. */
export interface PluginParts {
  /** The app's own, with the plugins' laid under them. */
  theme: StyleOptions['theme']
  /** By what an error calls each plugin. */
  css: Record<string, string[]>
  candidates: string[]
  /** For the head of every page, in order. */
  scripts: Child
  /** By their hashed names. */
  files: Map<string, string>
  sources: string[]
}

export function gatherPluginParts(settings: Settings, assetsPrefix: string): PluginParts {
  const plugins = settings.plugins.list()
  const files = new Map<string, string>()
  const sources: string[] = []

  function serve(file: string | URL, owner: string): string {
    const path = pathOf(file, settings)
    const code = read(path, owner)
    const name = `${basename(path)
      .replace(/\.\w+$/, '')
      .replace(/\W/g, '_')}-${createHash('sha256').update(code).digest('hex').slice(0, 12)}.js`
    files.set(name, code)
    sources.push(path)
    return assetsPrefix + name
  }

  const scripts = plugins
    .flatMap(({ name, scripts = [] }) =>
      scripts.map((script) => ({ ...script, url: script.file ? serve(script.file, name) : script.url })),
    )
    .sort((one, other) => (one.priority ?? 50) - (other.priority ?? 50))
    .filter(
      (script, index, all) =>
        all.findIndex(({ url, inline }) => url === script.url && inline === script.inline) === index,
    )

  const components = plugins.flatMap(({ components = {} }) => Object.values(components))
  return {
    theme: themeOf(settings, plugins),
    css: Object.fromEntries(plugins.map((plugin) => [`the plugin ${plugin.name}`, cssOf(plugin)])),
    // A package's source is not read with the app's.
    candidates: components.flatMap((each) =>
      typeof each === 'function'
        ? findCandidates(String(each))
        : [...findCandidates(String(each.render)), ...(each.variants?.classes.split(/\s+/) ?? [])],
    ),
    scripts: scripts.map(tagOf),
    files,
    sources,
  }
}

/** A relative path starts at the entry file. */
export function pathOf(file: string | URL, { folder }: Settings): string {
  return file instanceof URL ? fileURLToPath(file) : resolve(folder, file)
}

function cssOf({ css = [] }: Plugin): string[] {
  return [css].flat().map((each) => (each instanceof URL ? fileURLToPath(each) : each))
}

function read(path: string, owner: string): string {
  try {
    return readEmbedded(path).toString()
  } catch (error) {
    throw new StartError(`A script of the plugin ${owner} cannot be read: ${(error as Error).message}`)
  }
}

function tagOf({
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

function themeOf({ theme }: Settings, plugins: Plugin[]): PluginParts['theme'] {
  const offered = new Map(plugins.flatMap(({ themes = {} }) => Object.entries(themes)))
  const own = (typeof theme === 'string' ? { extends: theme } : (theme ?? {})) as Theme
  const base = offered.get(own.extends as string)
  const fonts = [...plugins.map((plugin) => plugin.fonts), base?.fonts, own.fonts].filter((each) => each !== undefined)
  if (!base && fonts.length === 0) return own

  const colors = base && {
    extends: base.extends,
    light: { ...base.light, ...own.light },
    dark: { ...base.dark, ...own.dark },
  }
  return { ...base, ...own, ...colors, fonts: fonts.reduce(joinFonts, {}) }
}

function joinFonts(under: Fonts, over: Fonts): Fonts {
  return {
    ...under,
    ...over,
    files: [...(under.files ?? []), ...(over.files ?? [])],
    stylesheets: [...(under.stylesheets ?? []), ...(over.stylesheets ?? [])],
    origins: [...(under.origins ?? []), ...(over.origins ?? [])],
  }
}
