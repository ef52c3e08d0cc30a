import type { CreateCodecs } from '../contract/codec/runtime.ts'
import { StartError } from '../contract/start-error.ts'
import { createService, type Service, type ServiceConfig } from '../server/core/app/service.ts'
import type { Settings } from '../server/core/options/settings.ts'
import type { CompiledSite } from '../web/pages/site.ts'

export interface SiteSource {
  createCodecs: CreateCodecs
  /** Takes the settings, because only the running app knows which plugins have browser files. */
  prepareSite(settings: Settings): Promise<CompiledSite>
}

/** Pages that were compiled ahead of time. `plugins` names the plugins whose browser files are included. */
export interface BuiltSite {
  parts: CompiledSite
  createCodecs: CreateCodecs
  plugins: string[]
}

/**
 * Combines an app's runtime values with its prepared contract, codecs and pages. No source file is read, so a built
 * server uses this function too.
 */
export async function assembleService(config: ServiceConfig, site: SiteSource | undefined): Promise<Service> {
  return addWebParts(createService(config), site)
}

/** Adds the explorer, the raw routes and the pages. */
export async function addWebParts(service: Service, site: SiteSource | undefined): Promise<Service> {
  const { docs, pages, rawRoutes } = service.settings.parts
  let explorer: ReturnType<NonNullable<Service['explorer']>> | undefined
  if (service.settings.docs && docs) service.explorer = () => (explorer ??= docs.createExplorer(service))
  if (service.settings.routes && rawRoutes) service.rawRoutes = await rawRoutes.createServer(service)
  if (!site && service.derived.rawRoutes && service.derived.functions.length === 0) requireOnlyRawRoutes(service)
  if (!site || !pages) return service

  return {
    ...service,
    pages: await pages.createServer(service, await site.prepareSite(service.settings), site.createCodecs),
  }
}

export function createBuiltSiteSource({ parts, createCodecs, plugins }: BuiltSite): SiteSource {
  return {
    createCodecs,

    async prepareSite(settings) {
      const missing = listPluginsWithBrowserFiles(settings).find((name) => !plugins.includes(name))
      if (!missing) return parts
      throw new StartError(
        `The plugin ${missing} has browser files, but it was not enabled when the app was built.\n  Fix: Build the app again with this plugin enabled.`,
      )
    },
  }
}

/** The source of this app shows no function. That is a mistake unless raw routes are all that the app has. */
function requireOnlyRawRoutes({ rawRoutes, settings: { api, pages, actions } }: Service): void {
  if (rawRoutes?.routes.length && Object.keys({ ...api, ...pages, ...actions }).length === 0) return
  throw new StartError(
    'There is no function to serve.\n  Fix: Put functions under api or pages. Do not write a type annotation on the app or on those objects, because it hides the functions.',
  )
}

export function listPluginsWithBrowserFiles({ plugins }: Settings): string[] {
  return plugins.list().flatMap(({ name, browserFiles }) => (browserFiles?.length ? [name] : []))
}

/** Validates the `prefix` option, and returns it without a trailing slash. */
export function normalizePrefix(prefix: unknown = ''): string {
  if (typeof prefix === 'string' && /^(\/(?!\.\.?(\/|$))[\w.~-]+)*\/?$/.test(prefix)) return prefix.replace(/\/$/, '')
  throw new StartError(
    `prefix must be a path such as "/shop", not ${JSON.stringify(prefix)}. It may contain letters, digits and - . _ ~`,
  )
}
