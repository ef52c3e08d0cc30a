import { StartError } from '../../contract/start-error.ts'
import type { Endpoint, Overload } from '../core/app/endpoint.ts'
import { RouteTree, type Segment, splitPath } from '../core/app/route-tree.ts'
import { namesOf } from '../core/input/input-names.ts'
import { decodeComponent } from './url-encoded.ts'

export interface RestMatch {
  endpoint: Endpoint
  /** The text of each `:param`, by name. */
  named: Map<string, string>
  /** The segments after the route. */
  segments: string[]
}

export interface RestRouter {
  /** The function for a request, or else the methods that the path does take. */
  find(method: string, path: string): RestMatch | string[]
}

/** The functions whose routes differ only in their method, or in the names of their parameters. */
interface RestResource {
  pattern: Segment[]
  methods: Map<string, Endpoint>
}

/** Routes REST requests. It throws when two functions claim one route. */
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
  // Most requests spell out a route with no parameters, which is found here without splitting the path.
  const plainRoutes = new Map<string, Map<string, RestMatch>>()

  for (const [routeKey, resource] of resources) {
    const { pattern, methods } = resource
    // The wildcard takes the segments after the route, which are arguments. A doubled slash always starts them.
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

/** A query also takes POST, for input too large for a URL, unless it names its method or another has that route. */
export function findPostableQueries(endpoints: Endpoint[]): Set<Endpoint> {
  const posted = new Set(endpoints.filter((each) => getHttpMethod(each) === 'POST').map(getRouteKey))
  return new Set(
    endpoints.filter((each) => each.kind === 'query' && !each.options.method && !posted.has(getRouteKey(each))),
  )
}

/** The whole route, as it is written in a URL. */
export function pathOf(endpoint: Endpoint): string {
  const segments = getRouteSegments(endpoint).map((each) =>
    'text' in each ? encodeURIComponent(each.text) : `:${each.parameter}`,
  )
  return `/${segments.join('/')}`
}

function getRouteSegments({ route, settings }: Endpoint): Endpoint['route'] {
  const prefix = settings.paths.rest.split('/').slice(1)
  return [...prefix.map((text) => ({ text })), ...route]
}

/** Returns the route without the names of its parameters, so that two routes for the same paths are equal. */
function getRouteKey(endpoint: Endpoint): string {
  return pathOf(endpoint).replace(/\/:[^/]+/g, '/:')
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
      `${other.name} and ${endpoint.name} both have the route ${method} ${pathOf(endpoint)}. Give one another path or method.`,
    )
  }
  resource.methods.set(method, endpoint)
  return resource
}

function checkParameter(endpoint: Endpoint, name: string): void {
  const known = namesOf(endpoint)

  if (!known.includes(name)) {
    throw new StartError(
      `The route ${pathOf(endpoint)} has :${name}, but ${endpoint.name} takes ${known.join(', ') || 'nothing'}.`,
    )
  }
}

/** Adds to `allowed` the other methods under which the resource would take the path. */
function matchResource(
  { pattern, methods }: RestResource,
  segments: string[],
  method: string,
  allowed: Set<string>,
): RestMatch | undefined {
  const depth = pattern.length
  const extra = segments.slice(depth)
  // Once a longer route has turned the method down, its last segment is no argument for a shorter one.
  if (extra.length > 0 && allowed.size > 0) return undefined

  for (const [candidate, endpoint] of methods) {
    const { route } = endpoint
    const named = new Map<string, string>()
    // The route ends at this depth, and starts after the prefix.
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

function countFreeParameters(
  { signature: { parameters }, takesOneObject }: Overload,
  named: Map<string, string>,
): number {
  if (takesOneObject) return 0
  return parameters.at(-1)?.rest ? Infinity : parameters.filter(({ name }) => !named.has(name)).length
}
