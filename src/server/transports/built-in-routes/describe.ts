import { type Contract, contractVersion } from '../../../contract/contract.ts'
import type { Endpoint } from '../../core/app/endpoint.ts'
import type { Service } from '../../core/app/service.ts'
import { findPostableQueries } from '../rest/router.ts'
import { describeRoute } from '../rest/routes.ts'
import { resolveAbout } from './about.ts'

const contractCache = new WeakMap<Service, Contract>()

/**
 * Returns the full contract: the derived contract, plus the kinds, routes and limits that only the running app knows.
 * The result is cached, so all callers share one object.
 */
export function describeService(service: Service): Contract {
  const contract = contractCache.get(service) ?? completeContract(service)
  contractCache.set(service, contract)
  return contract
}

function completeContract({ derived, endpoints, settings }: Service): Contract {
  const postableQueries = findPostableQueries([...endpoints.values()])

  const functions = derived.functions.flatMap(({ mayBeMissing: _, ...each }) => {
    const endpoint = endpoints.get(each.path.join('.'))
    if (!endpoint) return []
    return {
      name: endpoint.name,
      kind: endpoint.kind,
      ...(endpoint.guards.needsUser && { auth: { roles: endpoint.guards.roles } }),
      ...(hasOptionalAuth(endpoint) && { optionalAuth: true as const }),
      ...(endpoint.guards.authorizers.length > 0 && { authorizes: true as const }),
      route: describeRoute(endpoint, postableQueries.has(endpoint)),
      ...each,
    }
  })
  const { batch, body, inFlight } = settings.limits
  return {
    version: contractVersion,
    about: resolveAbout(settings),
    rpcPath: settings.paths.rpc,
    limits: { batch, body, inFlight },
    heartbeat: settings.streams.heartbeat,
    ...(settings.usesCsrfToken && { csrfToken: true }),
    ...(derived.nullableResults && { nullableResults: true }),
    ...(settings.formatFailure && { failureBody: derived.failureBody ?? { kind: 'unknown' } }),
    ...(settings.requestId && { requestIdHeader: settings.requestId.header }),
    functions,
    types: derived.types,
  }
}

/** Whether signing in is not required, but can change the outcome because some of the user's code gets the context. */
function hasOptionalAuth({ guards, overloads }: Endpoint): boolean {
  if (guards.needsUser || !guards.authenticate) return false
  return (
    guards.middleware.length + guards.authorizers.length > 0 || overloads.some(({ signature }) => signature.context)
  )
}
