import { StartError } from '../../../contract/start-error.ts'
import type { Endpoint, Overload } from '../../core/app/endpoint.ts'
import { listInputNames } from '../../core/input/input-names.ts'
import { decodeComponent } from '../body/url-encoded.ts'
import { RouteTree, type Segment, splitPath } from '../route-tree.ts'

export interface RestMatch {
  endpoint: Endpoint
  /** The value of each `:param`, by name. */
  named: Map<string, string>
  /** The path segments after the route, which are positional arguments. */
  segments: string[]
}

export interface RestRouter {
  /** Returns the match for a request. Without a match, returns the methods that the path allows, if any. */
  find(method: string, path: string): RestMatch | string[]
}

/** The functions whose routes differ only in their method, or in the names of their parameters. */
interface RestResource {
  pattern: Segment[]
  methods: Map<string, Endpoint>
}

/** Creates the router for REST requests. Throws if two functions have the same route. */
export function createRestRouter(endpoints: Endpoint[]): RestRouter {
  const resources = new Map<string, RestResource>()
  const registered = endpoints.map((endpoint) => ({ endpoint, resource: addRoute(resources, endpoint) }))

  const postableQueries = findPostableQueries(endpoints)
  for (const { endpoint, resource } of registered) {
    if (getHttpMethod(endpoint) !== 'GET') continue
    resource.methods.set('HEAD', endpoint)
    if (postableQueries.has(endpoint)) resource.methods.set('POST', endpoint)
  }

  const tree = new RouteTree<RestResource>()
  // Most requests are for a route with no parameters. This map finds such a route without splitting the path.
  const plainRoutes = new Map<string, Map<string, RestMatch>>()

  for (const [routeKey, resource] of resources) {
    const { pattern, methods } = resource
    // The wildcard captures the segments after the route, which are arguments. In a request, a double slash always
    // starts the arguments, so a route that contains one stays out of the tree.
    const hasDoubledSlash = pattern.some(({ text }) => text === '')
    if (!hasDoubledSlash) tree.add([...pattern, { kind: 'wildcard', text: '' }], resource)
    if (pattern.some(({ kind }) => kind === 'parameter')) continue

    const matches = new Map<string, RestMatch>()
    for (const [method, endpoint] of methods) matches.set(method, { endpoint, named: new Map(), segments: [] })
    plainRoutes.set(routeKey, matches)
  }

  return {
    find(method, path) {
      const plain = plainRoutes.get(path)?.get(method)
      if (plain) return plain

      const allowed = new Set<string>()
      const segments = splitPath(path).map(decodeComponent)
      return tree.find(segments, (each) => matchResource(each, segments, method, allowed)) ?? [...allowed].sort()
    },
  }
}

export function getHttpMethod({ kind, options }: Endpoint): string {
  return options.method ?? (kind === 'query' ? 'GET' : 'POST')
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

/** Returns a function's full REST path, percent-encoded, with `:name` for each parameter. */
export function formatRestPath(endpoint: Endpoint): string {
  const segments = getRouteSegments(endpoint).map((each) =>
    'text' in each ? encodeURIComponent(each.text) : `:${each.parameter}`,
  )
  return `/${segments.join('/')}`
}

function getRouteSegments({ route, settings }: Endpoint): Endpoint['route'] {
  const prefix = settings.paths.rest.split('/').slice(1)
  return [...prefix.map((text) => ({ text })), ...route]
}

/** Returns the path without its parameter names, so that two routes that match the same paths have the same key. */
function getRouteKey(endpoint: Endpoint): string {
  return formatRestPath(endpoint).replace(/\/:[^/]+/g, '/:')
}

function addRoute(resources: Map<string, RestResource>, endpoint: Endpoint): RestResource {
  const method = getHttpMethod(endpoint)

  if (method === 'GET' && endpoint.kind !== 'query') {
    throw new StartError(
      `${endpoint.name} has the method GET, which only a query may have. If it is safe to repeat, wrap it in query().`,
    )
  }

  const pattern = getRouteSegments(endpoint).map((segment): Segment => {
    if ('text' in segment) return { kind: 'text', text: segment.text }
    checkParameter(endpoint, segment.parameter)
    return { kind: 'parameter', text: segment.parameter }
  })
  const routeKey = getRouteKey(endpoint)
  const resource = resources.get(routeKey) ?? { pattern, methods: new Map<string, Endpoint>() }
  resources.set(routeKey, resource)

  const other = resource.methods.get(method)
  if (other) {
    throw new StartError(
      `${other.name} and ${endpoint.name} both have the route ${method} ${formatRestPath(endpoint)}. Give one another path or method.`,
    )
  }
  resource.methods.set(method, endpoint)
  return resource
}

function checkParameter(endpoint: Endpoint, name: string): void {
  const known = listInputNames(endpoint)

  if (!known.includes(name)) {
    throw new StartError(
      `The route ${formatRestPath(endpoint)} has :${name}, but ${endpoint.name} takes ${known.join(', ') || 'nothing'}.`,
    )
  }
}

/** Matches a request against one resource. Adds to `allowed` the other methods that would match the path. */
function matchResource(
  { pattern, methods }: RestResource,
  segments: string[],
  method: string,
  allowed: Set<string>,
): RestMatch | undefined {
  const depth = pattern.length
  const extra = segments.slice(depth)
  // If a longer route matched with another method, its last segment must not become an argument of a shorter route.
  if (extra.length > 0 && allowed.size > 0) return undefined

  for (const [candidate, endpoint] of methods) {
    const { route } = endpoint
    const named = new Map<string, string>()
    // `route` lacks the REST prefix, so its position in `segments` is counted back from `depth`.
    route.forEach((each, index) => {
      if ('parameter' in each) named.set(each.parameter, segments[depth - route.length + index] as string)
    })
    if (
      extra.length > 0 &&
      !endpoint.overloads.some((overload) => countFreeParameters(overload, named) >= extra.length)
    )
      continue
    if (candidate === method) return { endpoint, named, segments: extra }
    allowed.add(candidate)
  }
  return undefined
}

/** Returns how many positional arguments an overload can take from the path segments after its route. */
function countFreeParameters(
  { signature: { parameters }, takesOneObject }: Overload,
  named: Map<string, string>,
): number {
  if (takesOneObject) return 0
  return parameters.at(-1)?.rest ? Infinity : parameters.filter(({ name }) => !named.has(name)).length
}
