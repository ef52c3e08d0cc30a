// This folder serves the app's `routes`: handlers that take a `Request` and return a `Response`. It is loaded only for
// an app that has the option.
//
// route-keys.ts reads the keys and groups, and endpoints.ts makes each handler an endpoint whose input is its path
// parameters. For a request, router.ts finds the route, and serve.ts passes it to `invoke`. The handler's `Request` is
// created in request.ts, once the guards have passed.

import type { RawRouteServer, Service } from '../../core/app/service.ts'
import { createRawRoute } from './endpoints.ts'
import { listRouteEntries } from './route-keys.ts'
import { createRawRouter } from './router.ts'

/** Throws if a key is malformed, or if a route has an option that cannot apply to it. */
export function createRawRouteServer({ settings, derived }: Service): RawRouteServer {
  const routes = listRouteEntries(settings.routes ?? {}).map((entry) =>
    createRawRoute(entry, settings, derived.rawRoutes),
  )
  return {
    routes: routes.map(({ method, path }) => ({ method, path: settings.paths.base + path })),
    createRouter: (service, others) => createRawRouter(routes, service, others),
  }
}
