// This folder implements `kingpost build`. The app is prepared and loaded as for a normal start. Then the build
// collects the files to embed, and bundle-server.ts bundles the cached app with its packages and Kingpost.

import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { listPluginsWithBrowserFiles } from '../../adapters/assemble.ts'
import { createLoadedApp } from '../../adapters/loaded-app.ts'
import { StartError } from '../../contract/start-error.ts'
import { resolveAbout } from '../../server/transports/built-in-routes/about.ts'
import { loadService } from '../load/load-app.ts'
import { findEntry, prepare } from '../load/prepare.ts'
import { builtMarker, bundleServer, type ServerBundleInput } from './bundle-server.ts'
import { collectEmbeddedFiles, type StaticFolderReport } from './embedded-files.ts'
import { listNeededParts } from './needed-parts.ts'

export interface BuildReport {
  server: string
  module: string
  warnings: string[]
  folders: StaticFolderReport[]
  /** The versions of the packages that were not bundled, by name. */
  externalVersions: Record<string, string>
}

const appDeclarations = `// ${builtMarker}
import type { LoadedApp } from 'kingpost/node'

/** Starts the app. With \`prefix\`, all its routes go under that path. */
export function loadApp(options?: { prefix?: string }): Promise<LoadedApp>
`

/**
 * Writes a server that needs only Node, and the same app as a module. Runs the app's top-level code, but starts no
 * plugin.
 */
export async function buildApp(given: string, out: string, external: string[]): Promise<BuildReport> {
  const entry = findEntry(given)
  const prepared = await prepare(entry)
  const service = await loadService(entry, prepared, {})
  // This call throws if routes clash. The build should report that, and not the first start.
  createLoadedApp(service)

  const { title, version } = resolveAbout(service.settings)
  const { files, folders } = collectEmbeddedFiles(service.settings)
  const source: ServerBundleInput = {
    prepared,
    entryFolder: dirname(entry),
    about: { title, version },
    files,
    site: service.pages && { parts: service.pages.parts, plugins: listPluginsWithBrowserFiles(service.settings) },
    parts: listNeededParts(prepared, service),
    external,
  }
  const { outputs, externalVersions } = await bundleServer(source, resolve(out))
  const manifest = { description: builtMarker, private: true, type: 'module', dependencies: externalVersions }

  writeOutputFiles(out, {
    ...outputs,
    'app.d.ts': appDeclarations,
    'package.json': `${JSON.stringify(manifest, undefined, 2)}\n`,
  })
  return {
    server: join(out, 'server.js'),
    module: join(out, 'app.js'),
    warnings: prepared.warnings,
    folders,
    externalVersions,
  }
}

/** Writes all the files, or none if any of them would overwrite a file of the user's. */
function writeOutputFiles(folder: string, texts: Record<string, string>): void {
  const isUserFile = (file: string): boolean =>
    existsSync(file) && !file.endsWith('.map') && !readFileSync(file, 'utf8').slice(0, 300).includes(builtMarker)
  const userFile = Object.keys(texts)
    .map((name) => join(folder, name))
    .find(isUserFile)
  if (userFile)
    throw new StartError(
      `${userFile} was not written by Kingpost, so nothing was built. Remove it, or name another folder with --out.`,
    )

  try {
    mkdirSync(folder, { recursive: true })
    for (const [name, text] of Object.entries(texts)) writeFileSync(join(folder, name), text)
  } catch (error) {
    throw new StartError(`Cannot write to ${folder}: ${(error as Error).message}`)
  }
}
