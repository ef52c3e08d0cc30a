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

/**
 * Combines an app's runtime values with its prepared contract, codecs and pages. No source file is read, so a built
 * server uses this function too.
 */
export async function assembleService(parts: ServiceConfig, site: SiteSource | undefined): Promise<Service> {
  const service = createService(parts)
  let explorer: ReturnType<NonNullable<Service['explorer']>> | undefined
  if (service.settings.docs)
    service.explorer = () =>
      (explorer ??= import('../web/explorer/explorer.ts').then((each) => each.createExplorer(service)))
  if (service.settings.routes)
    service.rawRoutes = (await import('../server/transports/raw/raw-routes.ts')).createRawRouteServer(service)
  if (!site && parts.derived.rawRoutes && parts.derived.functions.length === 0) requireOnlyRawRoutes(service)
  if (!site) return service

  const { createPageServer } = await import('../web/serve/page-server.ts')
  return {
    ...service,
    pages: await createPageServer(service, await site.prepareSite(service.settings), site.createCodecs),
  }
}

/** The source of this app shows no function. That is a mistake unless raw routes are all that the app has. */
function requireOnlyRawRoutes({ rawRoutes, settings: { api, pages, actions } }: Service): void {
  if (rawRoutes?.routes.length && Object.keys({ ...api, ...pages, ...actions }).length === 0) return
  throw new StartError(
    'There is no function to serve.\n  Fix: Put functions under api or pages, and leave the types of the app and its trees to be inferred.',
  )
}

export function listPluginsWithBrowserFiles({ plugins }: Settings): string[] {
  return plugins.list().flatMap(({ name, browserFiles }) => (browserFiles?.length ? [name] : []))
}

/** Validates the `prefix` option, and returns it without a trailing slash. */
export function normalizePrefix(prefix: unknown = ''): string {
  if (typeof prefix === 'string' && /^(\/(?!\.\.?(\/|$))[\w.~-]+)*\/?$/.test(prefix)) return prefix.replace(/\/$/, '')
  throw new StartError(
    `prefix must be a path such as "/shop", of letters, digits and - . _ ~, not ${JSON.stringify(prefix)}.`,
  )
}
