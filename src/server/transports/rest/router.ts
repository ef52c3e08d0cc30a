import type { Segment } from '../../../contract/path-patterns.ts'
import { StartError } from '../../../contract/start-error.ts'
import type { Endpoint } from '../../core/app/endpoint.ts'
import type { TextInput } from '../../core/input/input.ts'
import { decodeComponent } from '../body/url-encoded.ts'
import { captureSegments, RouteTree, splitPath } from '../route-tree.ts'
import {
  checkRoute,
  countPathArguments,
  formatRestPath,
  getHttpMethod,
  getRouteKey,
  getRoutePattern,
} from './routes.ts'
import { describeWildcard, readWildcard, type Wildcard } from './wildcards.ts'

export interface RestMatch extends Pick<TextInput, 'named' | 'segments'> {
  endpoint: Endpoint
  /** The request names the function under the RPC path, as the generated client does. `body` and `status` do not apply. */
  isByName?: true
}

export interface RestRouter {
  /** Returns the match for a request. Without a match, returns the methods that the path allows, if any. */
  find(method: string, path: string): RestMatch | string[]
}

interface RestTarget {
  endpoint: Endpoint
  /** The segments of the route, without its wildcard. */
  pattern: Segment[]
  wildcard: Wildcard | undefined
  maxPathArguments: number
}

/** The functions whose routes differ only in their method, or in the names of their parameters. They are keyed by method. */
type RestResource = Map<string, RestTarget>

/** A request that is being matched. */
interface RestLookup {
  method: string
  segments: string[]
  hasTrailingSlash: boolean
  /** The other methods that have matched the path so far. */
  allowed: Set<string>
}

/** Creates the router for REST requests. Throws if a route cannot work, or if two functions have the same route. */
export function createRestRouter(endpoints: Endpoint[]): RestRouter {
  const postableQueries = findPostableQueries(endpoints)
  for (const endpoint of endpoints) checkRoute(endpoint, postableQueries.has(endpoint))

  const resources = new Map<string, RestResource>()
  const registered = endpoints.map((endpoint) => ({ endpoint, resource: addRoute(resources, endpoint) }))

  for (const { endpoint, resource } of registered) {
    if (getHttpMethod(endpoint) !== 'GET') continue
    const target = resource.get('GET') as RestTarget
    resource.set('HEAD', target)
    if (postableQueries.has(endpoint)) resource.set('POST', target)
  }

  const tree = new RouteTree<RestResource>()
  // Most requests are for a route with no parameters. This map finds such a route without splitting the path.
  const plainRoutes = new Map<string, Map<string, RestMatch>>()
  const all = [...resources.values()].map((resource) => ({ resource, ...([...resource.values()][0] as RestTarget) }))

  // The tree tries wildcards in the order that they are added. A written wildcard wins over path arguments.
  for (const { resource, endpoint, pattern, wildcard } of all.sort(
    (a, b) => Number(!a.wildcard) - Number(!b.wildcard),
  )) {
    // The segments after a route are arguments. In a request, a double slash always starts the arguments, so a route
    // that contains one stays out of the tree.
    if (!pattern.some(({ text }) => text === '')) tree.add([...pattern, { kind: 'wildcard', text: '' }], resource)
    if (wildcard) continue

    // The route itself wins over a wildcard with no rest.
    if (resources.has(`${getRouteKey(endpoint).replace(/\/$/, '')}/*`)) tree.add(pattern, resource)
    if (pattern.some(({ kind }) => kind !== 'text')) continue

    const matches = new Map<string, RestMatch>()
    for (const [method, target] of resource)
      matches.set(method, { endpoint: target.endpoint, named: new Map(), segments: [] })
    plainRoutes.set(formatRestPath(endpoint), matches)
  }

  return {
    find(method, path) {
      const plain = plainRoutes.get(path)?.get(method)
      if (plain) return plain

      const segments = splitPath(path).map(decodeComponent)
      const lookup = { method, segments, hasTrailingSlash: path.endsWith('/'), allowed: new Set<string>() }
      return tree.find(segments, (each) => matchResource(each, lookup)) ?? [...lookup.allowed].sort()
    },
  }
}

/**
 * Finds the queries that also accept POST, for input that is too large for a URL. A query does so unless it sets the
 * `method` option, or another function has POST on the same route.
 */
export function findPostableQueries(endpoints: Endpoint[]): Set<Endpoint> {
  const posted = new Set(endpoints.filter((each) => getHttpMethod(each) === 'POST').map(getRouteKey))
  return new Set(
    endpoints.filter((each) => each.kind === 'query' && !each.options.method && !posted.has(getRouteKey(each))),
  )
}

function addRoute(resources: Map<string, RestResource>, endpoint: Endpoint): RestResource {
  const method = getHttpMethod(endpoint)
  const routeKey = getRouteKey(endpoint)
  const resource: RestResource = resources.get(routeKey) ?? new Map()
  resources.set(routeKey, resource)

  const other = resource.get(method)?.endpoint
  if (other) {
    throw new StartError(
      `${other.name} and ${endpoint.name} both have the route ${method} ${formatRestPath(endpoint)}. Change the path or the method of one of them.`,
    )
  }

  const last = endpoint.route.at(-1)
  return resource.set(method, {
    endpoint,
    pattern: getRoutePattern(endpoint).filter(({ kind }) => kind !== 'wildcard'),
    wildcard: last?.kind === 'wildcard' ? describeWildcard(endpoint, last.text) : undefined,
    maxPathArguments: countPathArguments(endpoint),
  })
}

/** Matches a request against one resource. Adds to `allowed` the other methods that would match the path. */
function matchResource(resource: RestResource, lookup: RestLookup): RestMatch | undefined {
  const { method, segments, allowed } = lookup
  // If a longer route matched with another method, its last segment must not become an argument of a shorter route.
  const takesArguments = allowed.size === 0

  for (const [candidate, target] of resource) {
    const { pattern, wildcard, maxPathArguments } = target
    const extraCount = segments.length - pattern.length
    const fits = wildcard
      ? extraCount > 0 || wildcard.isOptional
      : extraCount === 0 || (takesArguments && extraCount <= maxPathArguments)

    if (fits && candidate === method) return createMatch(target, lookup)
    if (fits) allowed.add(candidate)
  }
  return undefined
}

function createMatch(
  { endpoint, pattern, wildcard }: RestTarget,
  { segments, hasTrailingSlash }: RestLookup,
): RestMatch {
  const named: RestMatch['named'] = new Map()
  for (const [name, [value]] of captureSegments(pattern, segments)) named.set(name, value as string)

  const extra = segments.slice(pattern.length)
  if (!wildcard) return { endpoint, named, segments: extra }

  if (extra.length > 0) named.set(wildcard.name, readWildcard(wildcard, extra, hasTrailingSlash))
  return { endpoint, named, segments: [] }
}
