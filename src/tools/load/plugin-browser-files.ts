import { existsSync } from 'node:fs'
import { StartError } from '../../contract/start-error.ts'
import type { Settings } from '../../server/core/options/settings.ts'
import { findCandidates } from '../../web/css/candidates.ts'
import { resolvePluginFile } from '../../web/pages/plugin-assets.ts'
import type { CompiledSite } from '../../web/pages/site.ts'
import { isBrowserFile } from '../derive/run-plan.ts'
import { bundleBrowserFiles } from './browser-files.ts'
import type { PreparedApp } from './cache.ts'

/** Bundles the plugins' browser files. This happens as the app starts, because only the running app knows its plugins. */
export async function addPluginBrowserFiles(
  parts: CompiledSite,
  entry: string,
  prepared: PreparedApp,
  settings: Settings,
): Promise<{ parts: CompiledSite; files: string[] }> {
  const listed = settings.plugins
    .list()
    .flatMap(({ name, browserFiles = [] }) =>
      browserFiles.map((file) => checkBrowserFile(resolvePluginFile(file, settings), name)),
    )
  const files = [...new Set(listed)]
  const added = await bundleBrowserFiles(entry, { code: '', files })

  // The app may import a plugin's file too, for example for `x.component`. Both bundles then define the same keys.
  const isImported = files.some((file) => prepared.files.includes(file))
  const clash = Object.keys(added.modules).find((key) => key in parts.modules)
  if (clash && !isImported)
    throw new StartError(`The ${clash} is defined by both the app and a plugin. Rename it in the app.`)

  return {
    files: added.files,
    parts: {
      ...parts,
      candidates: [...parts.candidates, ...added.sources.flatMap(findCandidates)],
      modules: { ...added.modules, ...parts.modules },
      scripts: { ...added.scripts, ...parts.scripts },
    },
  }
}

function checkBrowserFile(file: string, plugin: string): string {
  if (!isBrowserFile(file))
    throw new StartError(
      `The plugin ${plugin} has the browser file ${file}, whose name must end in .browser.ts or .browser.js.`,
    )
  if (!existsSync(file))
    throw new StartError(`The plugin ${plugin} has the browser file ${file}, which does not exist.`)
  return file
}
