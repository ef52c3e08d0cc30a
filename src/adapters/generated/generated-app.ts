// This folder runs the module that `kingpost generate --server` writes. That module hands over the entry's exports, with
// what tools/generate/ learned from their source. `createGeneratedApp` joins the two, as `loadApp` does with its cache.
// The host's bundler has loaded the entry, so the source may have changed since: stale-functions.ts checks for that.
import { randomBytes } from 'node:crypto'
import { resolve } from 'node:path'
import type { Constructor } from '../../contract/codec/instances.ts'
import type { CreateCodecs } from '../../contract/codec/runtime.ts'
import type { About, DerivedContract } from '../../contract/contract.ts'
import { useEmbedded, useMovedFolder } from '../../contract/embedded.ts'
import { useMovedPaths } from '../../contract/moved-paths.ts'
import { readOwnVersion } from '../../contract/own-files.ts'
import { share } from '../../contract/shared-state.ts'
import { StartError } from '../../contract/start-error.ts'
import { checkImportedApp, readAppOptions } from '../../server/core/app/app.ts'
import type { OptionalParts } from '../../server/core/app/optional-parts.ts'
import { createService, type Service } from '../../server/core/app/service.ts'
import { withDefaults } from '../../server/core/options/option-rules.ts'
import type { Settings } from '../../server/core/options/settings.ts'
import type { CompiledSite } from '../../web/pages/site.ts'
import { addWebParts, createBuiltSiteSource } from '../assemble.ts'
import type { LoadedApp } from '../loaded-app.ts'
import { isInNext } from '../platforms.ts'
import { allowRequireInBundle } from './bundled-require.ts'
import { createLazyApp } from './lazy-app.ts'
import { docsFromPackage } from './package-docs.ts'
import { type AppVersion, getSharedApp, shareApp } from './shared-app.ts'
import { type ParameterCounts, regenerateFix, removeStaleFunctions, warnOfStaleFunctions } from './stale-functions.ts'

/** Increase this number when `GeneratedModule` changes, or what the codecs expect of their runtime. */
export const serverModuleFormat = 1

/** The files of the app, by their paths from the entry's folder. */
export interface GeneratedFiles {
  /** A path that exists on no disk, and that stands for the entry's folder. It has a hash of the files. */
  home: string
  contents: Record<string, string>
  /** The paths that the app's options gave as absolute paths or URLs. */
  moved: string[]
  /** The folder of each call of `embedFolder`, with the call's pattern. */
  folders: [pattern: string, path: string][]
}

/** The plain data of a generated module. */
export interface GeneratedData {
  format: number
  /** The version of Kingpost that wrote the module. */
  version: string
  /** Tells the apps of a project apart, and stays the same when the app is edited. */
  id: string
  about: Pick<About, 'title' | 'version'>
  derived: DerivedContract
  parameterCounts: ParameterCounts
  /** `plugins` names the plugins whose browser files are included. */
  site?: { parts: CompiledSite; plugins: string[]; parameterCounts: ParameterCounts }
  files: GeneratedFiles
  /** The entry has only a default export, or assigns to `module.exports`. */
  hasOnlyDefault: boolean
  /** The keys in `static` of the folder that the host builds and serves itself. */
  hostMounts?: string[]
}

/** What the development server of Vite or Next.js adds to a generated module as it loads the module. */
export interface DevState extends Pick<AppVersion, 'key' | 'version'> {
  /** The host runs the same code more than once, so only a higher `version` replaces the app. */
  loadsTwice?: boolean
  /** The entry's folder, if the app should read its files from there and not from the module. */
  folder?: string
}

/** The functions are read late, because the entry may import the generated module, and so run after it. */
export interface GeneratedModule extends GeneratedData {
  getEntry(): object
  getClasses(): Record<string, Constructor>
  createCodecs: CreateCodecs
  createSiteCodecs?: CreateCodecs
  parts: OptionalParts
  dev?: DevState
}

/** Returns an app that opens at its first use. Until then it starts no timer, draws no random value and does no I/O. */
export function createGeneratedApp(generated: GeneratedModule): LoadedApp {
  if (generated.format === serverModuleFormat) useGeneratedFiles(generated.files)

  const version = findAppVersion(generated)
  const shared = version && getSharedApp(version.key)

  const app = createLazyApp({
    hasPages: generated.site !== undefined,
    isDev: () => isDev(generated),
    createService: () => createGeneratedService(generated),

    async completeService(service) {
      await shared?.replaced
      const completed = await addGeneratedPages(service, generated)
      await shared?.onOpen?.(completed)
      return completed
    },
  })
  return version ? shareApp(app, version) : app
}

/** Returns undefined if the app is not shared with other copies of its module. */
function findAppVersion({ dev, id, derived, getEntry }: GeneratedModule): AppVersion | undefined {
  if (dev) return { key: dev.key, version: dev.version, getEntry: dev.loadsTwice ? undefined : getEntry }
  // Without `withKingpost`, nothing tells `next dev` that the app has been edited.
  if (!isInNext() || process.env.NODE_ENV !== 'production') return undefined
  // Packages that have no name may have the same id.
  return { key: JSON.stringify([id, derived?.functions.map(({ path }) => path)]), version: 0 }
}

async function addGeneratedPages(service: Service, generated: GeneratedModule): Promise<Service> {
  const { site, createSiteCodecs } = generated
  await allowRequireInBundle()
  if (!site || !createSiteCodecs) return addWebParts(service, undefined)

  const contract = removeStaleFunctions(site.parts.contract, service.settings, site.parameterCounts)
  const compiled = { ...site, parts: { ...site.parts, contract: contract.derived }, createCodecs: createSiteCodecs }
  warnOfStaleFunctions(contract.stale, service.settings)
  return addWebParts(service, createBuiltSiteSource(compiled))
}

function createGeneratedService(generated: GeneratedModule): Service {
  checkVersion(generated)
  const entry = normalizeEntry(generated)
  checkImportedApp(entry, generated.site !== undefined, 'The entry that the server module imports')

  const dev = isDev(generated)
  const { api = {} } = readAppOptions(entry, generated.derived.makesApp === true)
  const { derived, stale } = removeStaleFunctions(generated.derived, api, generated.parameterCounts)
  const service = createService({
    entry,
    classes: new Map(Object.entries(generated.getClasses())),
    derived,
    createCodecs: generated.createCodecs,
    parts: { ...(dev && { docs: docsFromPackage }), ...generated.parts },
    folder: generated.dev?.folder ?? resolve(generated.files.home),
    overrides: [],
    dev,
    // The secret outlives a hot reload, so that an edit signs nobody out.
    devSecret: dev ? () => share('dev secret', () => randomBytes(32).toString('base64url')) : undefined,
  })

  const { settings } = service
  // Next.js removes the Content-Encoding header from a route's response, so no client could read a compressed body.
  if (isInNext()) settings.compression = false
  if (generated.hostMounts) removeMounts(settings, generated.hostMounts)
  settings.about = withDefaults<Partial<About>>(generated.about, settings.about)
  const hasNewPages = !generated.site && Object.keys({ ...settings.pages, ...settings.actions }).length > 0
  warnOfStaleFunctions(hasNewPages ? [...stale, 'the pages and actions'] : stale, settings)
  return service
}

/** Removes static folders from the settings, and leaves the user's own object as it is. */
export function removeMounts(settings: Settings, mounts: string[]): void {
  settings.static = Object.fromEntries(Object.entries(settings.static ?? {}).filter(([key]) => !mounts.includes(key)))
}

/** `NODE_ENV` does not count: a deployment that has it wrong by accident must not show its errors to callers. */
function isDev({ dev }: GeneratedModule): boolean {
  return dev !== undefined || ['1', 'true'].includes(process.env.KINGPOST_DEV ?? '')
}

function checkVersion({ format, version }: GeneratedModule): void {
  const installed = readOwnVersion()
  if (version === installed && format === serverModuleFormat) return

  const writer = version === installed ? 'another build of Kingpost' : `Kingpost ${version}`
  throw new StartError(
    `The server module was generated by ${writer}, but Kingpost ${installed} is installed.\n  Fix: ${regenerateFix}`,
  )
}

/** Returns the entry's exports as `loadApp` sees them. Hosts differ in how they show CommonJS to an `import`. */
function normalizeEntry({ getEntry, hasOnlyDefault }: GeneratedModule): object {
  const entry: { default?: { __esModule?: boolean } } = getEntry()
  // The namespace of a Vitest mock throws for a name that it lacks.
  if (!('default' in entry)) return entry
  if (entry.default?.__esModule) return entry.default
  return hasOnlyDefault ? { default: entry.default } : entry
}

function useGeneratedFiles({ home, contents, moved, folders }: GeneratedFiles): void {
  const folder = resolve(home)
  useEmbedded(folder, contents)
  useMovedPaths(
    folder,
    moved.map((path) => resolve(folder, path)),
  )
  for (const [pattern, path] of folders) useMovedFolder(pattern, resolve(folder, path))
}
