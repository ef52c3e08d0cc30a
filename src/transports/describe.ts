import { type Contract, contractVersion } from '../contract/contract.ts'
import type { Endpoint } from '../core/endpoint.ts'
import type { Service } from '../core/service.ts'
import { aboutOf } from './about.ts'
import { methodOf, pathOf } from './router.ts'

/** Completes the derived contract with what only the running app knows: kinds, routes and limits. */
export function describeService({ derived, endpoints, settings }: Service): Contract {
  const placeOf = (endpoint: Endpoint): string => pathOf(endpoint).replace(/\/:[^/]+/g, '/:')
  const posted = new Set([...endpoints.values()].filter((each) => methodOf(each) === 'POST').map(placeOf))
  const isAlsoPost = (endpoint: Endpoint): boolean =>
    endpoint.kind === 'query' && !endpoint.options.method && !posted.has(placeOf(endpoint))

  const functions = derived.functions.flatMap(({ mayBeMissing: _, ...each }) => {
    const endpoint = endpoints.get(each.path.join('.'))
    if (!endpoint) return []
    return {
      name: endpoint.name,
      kind: endpoint.kind,
      ...(endpoint.guards.needsUser && { auth: { roles: endpoint.guards.roles } }),
      route: {
        method: methodOf(endpoint),
        path: pathOf(endpoint),
        ...(isAlsoPost(endpoint) && { alsoPost: true as const }),
        ...(endpoint.options.accepts && { accepts: endpoint.options.accepts }),
      },
      ...each,
    }
  })
  const { batch, body, inFlight } = settings.limits
  return {
    version: contractVersion,
    about: aboutOf(settings),
    rpcPath: settings.paths.rpc,
    limits: { batch, body, inFlight },
    heartbeat: settings.streams.heartbeat,
    ...(settings.usesCsrfToken && { csrfToken: true }),
    functions,
    types: derived.types,
  }
}
