import { StartError } from '../../contract/start-error.ts'
import type { Endpoint, Overload } from '../core/app/endpoint.ts'
import { RouteTree, type Segment, splitPath } from '../core/app/route-tree.ts'
import { namesOf } from '../core/input/input-names.ts'
import { decodeComponent } from './url-encoded.ts'

export interface Match {
  endpoint: Endpoint
  /** The text of each `:param`, by name. */
  named: Map<string, string>
  /** The segments after the route. */
  segments: string[]
}

export interface Router {
  /** The function for a request, or else the methods that the path does take. */
  find(method: string, path: string): Match | string[]
}

/** The functions whose routes differ only in their method, or in the names of their parameters. */
interface Resource {
  pattern: Segment[]
  methods: Map<string, Endpoint>
}

/** Routes REST requests. It throws when two functions claim one route. */
export function createRouter(endpoints: Endpoint[]): Router {
  const resources = new Map<string, Resource>()
  const placed = endpoints.map((endpoint) => ({ endpoint, resource: addRoute(resources, endpoint) }))

  const alsoPosted = queriesTakingPost(endpoints)
  for (const { endpoint, resource } of placed) {
    if (methodOf(endpoint) !== 'GET') continue
    resource.methods.set('HEAD', endpoint)
    if (alsoPosted.has(endpoint)) resource.methods.set('POST', endpoint)
  }

  const tree = new RouteTree<Resource>()
  // Most requests spell out a route with no parameters, which is found here without splitting the path.
  const plainRoutes = new Map<string, Map<string, Match>>()

  for (const [shape, resource] of resources) {
    const { pattern, methods } = resource
    // The wildcard takes the segments after the route, which are arguments. A doubled slash always starts them.
    const hasDoubledSlash = pattern.some(({ text }) => text === '')
    if (!hasDoubledSlash) tree.add([...pattern, { kind: 'wildcard', text: '' }], resource)
    if (pattern.some(({ kind }) => kind === 'parameter')) continue

    const matches = new Map<string, Match>()
    for (const [method, endpoint] of methods) matches.set(method, { endpoint, named: new Map(), segments: [] })
    plainRoutes.set(shape, matches)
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

export function methodOf({ kind, options }: Endpoint): string {
  return options.method ?? (kind === 'query' ? 'GET' : 'POST')
}

/** A query also takes POST, for input too large for a URL, unless it names its method or another has that route. */
export function queriesTakingPost(endpoints: Endpoint[]): Set<Endpoint> {
  const posted = new Set(endpoints.filter((each) => methodOf(each) === 'POST').map(describeShape))
  return new Set(
    endpoints.filter((each) => each.kind === 'query' && !each.options.method && !posted.has(describeShape(each))),
  )
}

/** The whole route, as it is written in a URL. */
export function pathOf(endpoint: Endpoint): string {
  const segments = segmentsOf(endpoint).map((each) =>
    'text' in each ? encodeURIComponent(each.text) : `:${each.parameter}`,
  )
  return `/${segments.join('/')}`
}

function segmentsOf({ route, settings }: Endpoint): Endpoint['route'] {
  const prefix = settings.paths.rest.split('/').slice(1)
  return [...prefix.map((text) => ({ text })), ...route]
}

/** Returns the route without the names of its parameters, so that two routes for the same paths are equal. */
function describeShape(endpoint: Endpoint): string {
  return pathOf(endpoint).replace(/\/:[^/]+/g, '/:')
}

function addRoute(resources: Map<string, Resource>, endpoint: Endpoint): Resource {
  const method = methodOf(endpoint)

  if (method === 'GET' && endpoint.kind !== 'query') {
    throw new StartError(
      `${endpoint.name} has the method GET, which only a query may have. If it is safe to repeat, wrap it in query().`,
    )
  }

  const pattern = segmentsOf(endpoint).map((segment): Segment => {
    if ('text' in segment) return { kind: 'text', text: segment.text }
    checkParameter(endpoint, segment.parameter)
    return { kind: 'parameter', text: segment.parameter }
  })
  const shape = describeShape(endpoint)
  const resource = resources.get(shape) ?? { pattern, methods: new Map<string, Endpoint>() }
  resources.set(shape, resource)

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
  { pattern, methods }: Resource,
  segments: string[],
  method: string,
  allowed: Set<string>,
): Match | undefined {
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
    if (extra.length > 0 && !endpoint.overloads.some((overload) => roomForSegments(overload, named) >= extra.length))
      continue
    if (candidate === method) return { endpoint, named, segments: extra }
    allowed.add(candidate)
  }
  return undefined
}

function roomForSegments({ signature: { parameters }, takesOneObject }: Overload, named: Map<string, string>): number {
  if (takesOneObject) return 0
  return parameters.at(-1)?.rest ? Infinity : parameters.filter(({ name }) => !named.has(name)).length
}
