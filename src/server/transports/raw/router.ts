// Raw routes share their paths with functions and pages. The most specific pattern wins, whoever owns it, so
// `* /api/auth/*` leaves `/api/auth/me` to a function, and `GET /api/users/export` is no argument of `/api/users`.

import { type Segment, toPatternKey } from '../../../contract/path-patterns.ts'
import { StartError } from '../../../contract/start-error.ts'
import type { OtherRoutes, RawRouter, Route, RouteClaim, Service } from '../../core/app/service.ts'
import { decodeIfValid } from '../body/url-encoded.ts'
import { normalizePattern } from '../plugin-routes/route-table.ts'
import { methodNotAllowed } from '../replies.ts'
import { countPathArguments, getHttpMethod, getRoutePattern } from '../rest/routes.ts'
import { RouteTree, splitPath } from '../route-tree.ts'
import type { RawRoute } from './endpoints.ts'
import { serveRawRoute } from './serve.ts'

/** Throws if a raw route has the same method and path as any other route. */
export function createRawRouter(given: RawRoute[], service: Service, others: OtherRoutes): RawRouter {
  const { base, kingpost } = service.settings.paths
  const routes = given
    .map((route) => ({ ...route, pattern: [...toTextSegments(base), ...normalizePattern(route.pattern)] }))
    .sort((one, other) => rankMethod(one.method) - rankMethod(other.method))
  const pages = (service.pages?.listClaims() ?? []).map((claim) => ({
    ...claim,
    pattern: [...toTextSegments(base), ...claim.pattern],
  }))
  const { functions, pathArguments } = listFunctionClaims(service, others)
  const isReserved = (path: string): boolean => kingpost !== base && `${path}/`.startsWith(`${kingpost}/`)

  const reserved = routes.find(({ path }) => isReserved(base + path) || others.isBuiltIn(base + path))
  if (reserved)
    throw new StartError(`The route ${reserved.name} has a path that Kingpost uses. Change it, or change paths.`)
  checkConflicts(routes, [...pages, ...functions, ...others.plugins])

  const ownTree = new RouteTree<RawRoute>()
  for (const route of routes) ownTree.add(route.pattern, route)

  // Between equal patterns, the first one wins. A page thus keeps the posts of its own forms.
  const sharedTree = new RouteTree<RawRoute | RouteClaim>()
  for (const each of [...pages, ...routes, ...functions, ...pathArguments]) sharedTree.add(each.pattern, each)

  function listMethods(path: string): string[] {
    const matches = isReserved(path) ? [] : ownTree.findAll(splitPath(path).map(decodeIfValid))
    return [...new Set(matches.flatMap(({ method }) => (method === 'GET' ? ['GET', 'HEAD'] : [method])))].sort()
  }

  return {
    listMethods,

    find(method, path, query) {
      const segments = splitPath(path).map(decodeIfValid)
      const route = ownTree.find(segments, (each) => (acceptsMethod(each, method) ? each : undefined))
      if (!route || isReserved(path)) return undefined

      const winner = sharedTree.find(segments, (each) =>
        ('serves' in each ? each.serves(method, path, query) : each === route) ? each : undefined,
      )
      if (winner !== route) return undefined

      const serve: Route = (exchange) => serveRawRoute(route, exchange, path)
      const yieldsToFile = (method === 'GET' || method === 'HEAD') && route.pattern.some(({ kind }) => kind !== 'text')
      return yieldsToFile ? preferFile(others.findStatic(path), serve) : serve
    },

    findMethodNotAllowed(path) {
      const methods = listMethods(path)
      // A route such as `OPTIONS /*` does not mean that every path exists.
      if (methods.every((method) => method === 'OPTIONS')) return undefined
      return preferFile(others.findStatic(path), (exchange) => methodNotAllowed(exchange, methods))
    },
  }
}

/** Of the routes with one pattern, a route for HEAD comes before a route for GET, and a route for `*` comes last. */
function rankMethod(method: string): number {
  return ['GET', '*'].indexOf(method)
}

function acceptsMethod({ method }: RawRoute, given: string): boolean {
  // The Fetch standard allows no `Request` with these methods.
  if (method === '*') return !['CONNECT', 'TRACE', 'TRACK'].includes(given)
  return method === given || (method === 'GET' && given === 'HEAD')
}

function toTextSegments(path: string): Segment[] {
  return splitPath(path).map((text) => ({ kind: 'text', text: decodeIfValid(text) }))
}

/** Lists the routes of the API's functions, and separately the longer paths that pass them arguments. */
function listFunctionClaims(
  { endpoints, settings }: Service,
  { findFunction }: OtherRoutes,
): { functions: RouteClaim[]; pathArguments: RouteClaim[] } {
  const { rpc } = settings.paths
  const functions: RouteClaim[] = []
  const pathArguments: RouteClaim[] = []

  for (const endpoint of endpoints.values()) {
    const claim: RouteClaim = {
      owner: `the function ${endpoint.name}`,
      method: getHttpMethod(endpoint),
      pattern: getRoutePattern(endpoint),
      serves: (method, path) => findFunction(method, path) === endpoint,
    }
    functions.push(claim)
    if (countPathArguments(endpoint) > 0)
      pathArguments.push({ ...claim, pattern: [...claim.pattern, { kind: 'wildcard', text: '' }] })
    if (rpc) {
      const pattern: Segment[] = [...toTextSegments(rpc), { kind: 'text', text: endpoint.name }]
      functions.push({ ...claim, method: 'POST', pattern, serves: (method) => method === 'POST' })
    }
  }
  return { functions, pathArguments }
}

function checkConflicts(routes: RawRoute[], claims: Omit<RouteClaim, 'serves'>[]): void {
  const byPattern = new Map<string, RawRoute[]>()

  for (const route of routes) {
    const siblings = byPattern.get(toPatternKey(route.pattern)) ?? []
    const twin = siblings.find(({ method }) => method === route.method)
    if (twin) throw new StartError(`The routes ${twin.name} and ${route.name} match the same requests. Remove one.`)
    byPattern.set(toPatternKey(route.pattern), [...siblings, route])
  }

  for (const { owner, method, pattern } of claims) {
    const route = byPattern.get(toPatternKey(pattern))?.find((each) => each.method === method || each.method === '*')
    if (route) throw new StartError(`The route ${route.name} has the same method and path as ${owner}. Change one.`)
  }
}

/** As with pages, an existing static file has priority, so that `GET /:slug` does not take `/favicon.ico`. */
function preferFile(file: Route | undefined, route: Route): Route {
  if (!file) return route

  return async (exchange) => {
    const reply = await file(exchange)
    return reply.status === 404 ? route(exchange) : reply
  }
}
