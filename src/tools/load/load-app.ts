import { readFileSync, statSync } from 'node:fs'
import { dirname } from 'node:path'
import { pathToFileURL } from 'node:url'
import { assembleService, listPluginsWithBrowserFiles, normalizePrefix } from '../../adapters/assemble.ts'
import { createLoadedApp, type LoadedApp } from '../../adapters/loaded-app.ts'
import * as allParts from '../../adapters/optional-parts.ts'
import { foldersToEmbed } from '../../contract/embedded.ts'
import { StartError } from '../../contract/start-error.ts'
import { checkImportedApp, hasMadeApp } from '../../server/core/app/app.ts'
import { getDefiningFile, type Override } from '../../server/core/app/dependencies.ts'
import type { Service } from '../../server/core/app/service.ts'
import type { BundledClasses } from '../../server/core/input/input-classes.ts'
import type { Settings } from '../../server/core/options/settings.ts'
import type { CompiledSite } from '../../web/pages/site.ts'
import { isBrowserFile } from '../derive/run-plan.ts'
import type { PreparedApp } from './cache.ts'
import { getDevSecret } from './dev-secret.ts'
import { findEntry, prepare } from './prepare.ts'

const missingBrowserGlobal =
  /^(window|document|navigator|location|self|matchMedia|\w+Storage|HTML\w*Element) is not defined/

/** The options of `loadApp`. */
export interface LoadOptions {
  /**
   * The entry's exports, if you have imported the entry yourself. Kingpost then calls those same function objects, so a
   * test shares their state and its mocks apply. For an app that you created yourself, pass `{ default: app }`. Import
   * `loadApp` from the same copy of Kingpost as the entry uses. Node 20 cannot import a `.ts` file without a tool such as
   * Vitest. Default: Kingpost loads the file.
   */
  module?: object
  /**
   * Behaves as `kingpost dev` does: callers see the details of unexpected errors, the explorer and the API documents are
   * served, and `KINGPOST_SECRET` is not required. Default: false.
   */
  dev?: boolean
  /** Replacements for dependencies, each made by `dependency.override(() => value)`. This option requires `module`. */
  overrides?: Override[]
  /** A path prefix for all of the app's routes, such as `/shop`, for a server that has routes of its own. Default: none. */
  prefix?: string
}

/**
 * Loads an app from its entry file, for a test, a script or your own server. A relative path is resolved from the current
 * folder. The app opens no port until you call `listen`. Call `close` when you are done.
 *
 * The first load compiles the app into `.kingpost/`, beside the entry, and later loads reuse that folder. The promise
 * rejects if the app cannot start. `.env` is not loaded.
 *
 * Kingpost runs its own copy of your files, once for each version of them. So a module that you import yourself shares no
 * state with the app, unless you pass the `module` option.
 *
 * @example
 * ```ts
 * import { loadApp } from 'kingpost/node'
 *
 * const app = await loadApp(new URL('./app.ts', import.meta.url))
 * console.log(await app.call('sum', [78, 45]))
 * await app.close()
 * ```
 */
export async function loadApp(entry: string | URL, options: LoadOptions = {}): Promise<LoadedApp> {
  if (options.overrides?.length && !options.module) {
    throw new StartError(
      'The overrides option needs the module option. Without it, the app has its own copies of your dependencies, and would use the real ones.\n  Fix: Pass the entry as well: loadApp(entry, { module: await import(entry), overrides }).',
    )
  }

  const file = findEntry(entry)
  const prepared = await prepare(file)
  const service = await loadService(file, prepared, options)
  const app = createLoadedApp(service)

  for (const warning of prepared.warnings) service.settings.logger.warn({}, warning)
  await service.environment.open()
  return options.module ? app : { ...app, get: warnOfSecondCopies(app.get, prepared, service.settings) }
}

/** Kingpost runs its own copy of the app's files, so a dependency that the caller imports from them is another one. */
function warnOfSecondCopies(get: LoadedApp['get'], { files }: PreparedApp, { logger }: Settings): LoadedApp['get'] {
  let hasWarned = false

  return (dependency) => {
    const source = hasWarned ? undefined : getDefiningFile(dependency)?.replace(/\?.*/, '')
    const file = source && files.find((each) => each === source || pathToFileURL(each).href === source)
    if (file) {
      hasWarned = true
      logger.warn(
        { file },
        `app.get() was given a dependency from a second copy of ${file}, so its value is not the one that the app's functions use.\n  Fix: Pass the entry as well: loadApp(entry, { module: await import(entry) }).`,
      )
    }
    return get(dependency)
  }
}

export interface ServiceOptions extends LoadOptions {
  /** Whether a missing `KINGPOST_SECRET` is replaced by a secret that stays on this machine. Default: as `dev`. */
  usesDevSecret?: boolean
}

/** Runs the user's module, and combines its exports with the contract into a service. */
export async function loadService(
  file: string,
  prepared: PreparedApp,
  { module, dev = false, usesDevSecret = dev, overrides = [], prefix }: ServiceOptions,
): Promise<Service> {
  const derived = JSON.parse(readFileSync(prepared.contract, 'utf8'))
  const { default: createCodecs } = await import(pathToFileURL(prepared.codecs).href)
  const site = statSync(prepared.site).size > 0 ? await import(pathToFileURL(prepared.site).href) : undefined
  const { default: entry, classes } = module ? { default: module, classes: undefined } : await importApp(prepared)
  if (module) checkImportedApp(module, site !== undefined)
  // The types do not show an app that an untyped package makes, or a file that a computed path names.
  else if (hasMadeApp(prepared.app)) derived.makesApp = true

  const devSecret = usesDevSecret ? (): string => getDevSecret(file) : undefined
  const config = {
    entry,
    classes,
    derived,
    createCodecs,
    dev,
    folder: dirname(file),
    parts: allParts,
    overrides,
    devSecret,
    prefix: normalizePrefix(prefix),
  }
  const sources: string[] = []

  async function prepareSite(settings: Settings): Promise<CompiledSite> {
    if (listPluginsWithBrowserFiles(settings).length === 0) return site.parts

    const added = await (await import('./plugin-browser-files.ts')).addPluginBrowserFiles(
      site.parts,
      file,
      prepared,
      settings,
    )
    sources.push(...added.files)
    return added.parts
  }

  const service = await assembleService(config, site && { createCodecs: site.default, prepareSite })
  service.pages?.sources.push(...sources)
  return service
}

async function importApp({ app, files }: PreparedApp): Promise<{ default: object; classes: BundledClasses }> {
  const earlier = new Set(foldersToEmbed)
  const url = pathToFileURL(app)
  const coverage = process.env.NODE_V8_COVERAGE || process.env.VITEST ? await import('./coverage.ts') : undefined

  try {
    const bundle = await import(coverage?.prepareCoverage(url) ?? url.href)
    // A folder that is missing must stop the start, and not the first call that reads it.
    for (const use of foldersToEmbed) if (!earlier.has(use)) use.locate()
    return bundle
  } catch (error) {
    const lacksBrowser = error instanceof ReferenceError && missingBrowserGlobal.test(error.message)
    if (!lacksBrowser || !files.some(isBrowserFile)) throw error

    const fix =
      'The top level of a browser file runs on the server too. Move the code that needs a browser into init(), and load libraries that need a browser there with import().'
    throw new StartError(`${error.stack?.split('\n', 2).join('\n')}\n  Fix: ${fix}`, files)
  }
}
