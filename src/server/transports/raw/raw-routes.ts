// This folder serves the app's `routes`: handlers that take a `Request` and return a `Response`. It is loaded only for
// an app that has the option.
//
// route-keys.ts reads the keys and groups, and endpoints.ts makes each handler an endpoint whose input is its path
// parameters. For a request, router.ts finds the route, and serve.ts passes it to `invoke`. The handler's `Request` is
// created in request.ts, once the guards have passed.

import type { RawRouteFacts } from '../../../contract/contract.ts'
import type { RawRouteServer, Service } from '../../core/app/service.ts'
import { createRawRoute } from './endpoints.ts'
import { listRouteEntries, type RouteEntry } from './route-keys.ts'
import { createRawRouter } from './router.ts'

/** Throws if a key is malformed, or if a route has an option that cannot apply to it. */
export function createRawRouteServer({ settings, derived }: Service): RawRouteServer {
  const routes = listRouteEntries(settings.routes ?? {}).flatMap((entry) => {
    const route = createRawRoute(entry, settings, derived.rawRoutes)
    if (isKnown(entry, derived.rawRoutes) || route.getEndpoint('POST').options.auth !== undefined) return route

    const fix =
      'Run `kingpost generate` with --server again. If its key is computed, set auth: true or auth: false on it.'
    settings.logger.warn(
      {},
      `The server module does not know the route ${entry.name}, so it refuses that route. ${fix}`,
    )
    return []
  })
  return {
    routes: routes.map(({ method, path }) => ({ method, path: settings.paths.base + path })),
    createRouter: (service, others) => createRawRouter(routes, service, others),
  }
}

/**
 * Only the types say whether a handler needs a user, so a route that is newer than a generated module must not be served.
 * A route that the source has, but that was off while the module was generated, is known.
 */
function isKnown({ name, key }: RouteEntry, facts: RawRouteFacts | undefined): boolean {
  if (!facts?.generatedKeys || name in facts.generatedKeys) return true
  return key in facts.byKey && !Object.values(facts.generatedKeys).includes(key)
}
