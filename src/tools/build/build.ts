import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { listPluginsWithBrowserFiles } from '../../adapters/assemble.ts'
import { createLoadedApp } from '../../adapters/loaded-app.ts'
import { StartError } from '../../contract/start-error.ts'
import { resolveAbout } from '../../server/transports/built-in-routes/about.ts'
import { loadService } from '../load/load-app.ts'
import { findEntry, prepare } from '../load/prepare.ts'
import { builtMark, bundleServer, type ServerSource } from './bundle-server.ts'
import { gatherFiles, type StaticReport } from './gather-files.ts'

export interface BuildReport {
  server: string
  module: string
  warnings: string[]
  folders: StaticReport[]
  /** The versions of the packages that were left outside, by name. */
  outside: Record<string, string>
}

const types = `// ${builtMark}
import type { LoadedApp } from 'kingpost/node'

/** Starts the app. With \`prefix\`, all its routes go under that path. */
export function loadApp(options?: { prefix?: string }): Promise<LoadedApp>
`

/** Writes a server that needs only Node, and the same as a module. It runs the app's top level, and starts no plugin. */
export async function buildApp(given: string, out: string, external: string[]): Promise<BuildReport> {
  const entry = findEntry(given)
  const prepared = await prepare(entry)
  const service = await loadService(entry, prepared, {})
  // Routes that clash are better found now than at the first start.
  createLoadedApp(service)

  const { title, version } = resolveAbout(service.settings)
  const { files, folders } = gatherFiles(service.settings)
  const source: ServerSource = {
    prepared,
    home: dirname(entry),
    about: { title, version },
    files,
    site: service.pages && { parts: service.pages.parts, plugins: listPluginsWithBrowserFiles(service.settings) },
    external,
  }
  const { outputs, outside } = await bundleServer(source, resolve(out))
  const manifest = { description: builtMark, private: true, type: 'module', dependencies: outside }

  writeAll(out, { ...outputs, 'app.d.ts': types, 'package.json': `${JSON.stringify(manifest, undefined, 2)}\n` })
  return { server: join(out, 'server.js'), module: join(out, 'app.js'), warnings: prepared.warnings, folders, outside }
}

/** It writes none if one would take the place of a file of the user's. */
function writeAll(folder: string, texts: Record<string, string>): void {
  const isForeign = (file: string): boolean =>
    existsSync(file) && !file.endsWith('.map') && !readFileSync(file, 'utf8').slice(0, 300).includes(builtMark)
  const foreign = Object.keys(texts)
    .map((name) => join(folder, name))
    .find(isForeign)
  if (foreign)
    throw new StartError(
      `${foreign} was not written by Kingpost, so nothing was built. Remove it, or name another folder with --out.`,
    )

  try {
    mkdirSync(folder, { recursive: true })
    for (const [name, text] of Object.entries(texts)) writeFileSync(join(folder, name), text)
  } catch (error) {
    throw new StartError(`Cannot write to ${folder}: ${(error as Error).message}`)
  }
}
