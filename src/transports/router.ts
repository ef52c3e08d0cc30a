import { type Endpoint, namesOf, type Overload } from '../core/endpoint.ts'
import { StartError } from '../core/start-error.ts'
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

interface Branch {
  texts: Map<string, Branch>
  parameter: Branch | undefined
  methods: Map<string, Endpoint>
}

/** Routes REST requests. It throws when two functions claim one route. */
export function createRouter(endpoints: Endpoint[]): Router {
  const root = createBranch()
  const plainRoutes = new Map<string, Map<string, Match>>()
  const leaves = endpoints.map((endpoint) => ({ endpoint, leaf: addRoute(root, endpoint) }))

  const alsoPosted = queriesTakingPost(endpoints)
  for (const { endpoint, leaf } of leaves) {
    if (methodOf(endpoint) !== 'GET') continue
    leaf.methods.set('HEAD', endpoint)
    if (alsoPosted.has(endpoint)) leaf.methods.set('POST', endpoint)
  }

  for (const { endpoint, leaf } of leaves) {
    if (endpoint.route.some((segment) => 'parameter' in segment)) continue
    const matches = [...leaf.methods].map(([method, each]) => [
      method,
      { endpoint: each, named: new Map(), segments: [] },
    ])
    plainRoutes.set(pathOf(endpoint), new Map(matches as [string, Match][]))
  }

  return {
    find(method, path) {
      const plain = plainRoutes.get(path)?.get(method)
      if (plain) return plain

      const allowed = new Set<string>()
      const segments = path.replace(/\/$/, '').split('/').slice(1).map(decodeComponent)
      return search(root, segments, 0, method, allowed) ?? [...allowed].sort()
    },
  }
}

export function methodOf({ kind, options }: Endpoint): string {
  return options.method ?? (kind === 'query' ? 'GET' : 'POST')
}

/** A query also takes POST, for input too large for a URL, unless it names its method or another has that route. */
export function queriesTakingPost(endpoints: Endpoint[]): Set<Endpoint> {
  const placeOf = (endpoint: Endpoint): string => pathOf(endpoint).replace(/\/:[^/]+/g, '/:')
  const posted = new Set(endpoints.filter((each) => methodOf(each) === 'POST').map(placeOf))
  return new Set(
    endpoints.filter((each) => each.kind === 'query' && !each.options.method && !posted.has(placeOf(each))),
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

function createBranch(): Branch {
  return { texts: new Map(), parameter: undefined, methods: new Map() }
}

function addRoute(root: Branch, endpoint: Endpoint): Branch {
  const method = methodOf(endpoint)
  let branch = root

  if (method === 'GET' && endpoint.kind !== 'query') {
    throw new StartError(
      `${endpoint.name} has the method GET, which only a query may have. If it is safe to repeat, wrap it in query().`,
    )
  }

  for (const segment of segmentsOf(endpoint)) {
    if ('text' in segment) {
      if (!branch.texts.has(segment.text)) branch.texts.set(segment.text, createBranch())
      branch = branch.texts.get(segment.text) as Branch
    } else {
      checkParameter(endpoint, segment.parameter)
      branch.parameter ??= createBranch()
      branch = branch.parameter
    }
  }

  const other = branch.methods.get(method)
  if (other) {
    throw new StartError(
      `${other.name} and ${endpoint.name} both have the route ${method} ${pathOf(endpoint)}. Give one another path or method.`,
    )
  }
  branch.methods.set(method, endpoint)
  return branch
}

function checkParameter(endpoint: Endpoint, name: string): void {
  const known = namesOf(endpoint)

  if (!known.includes(name)) {
    throw new StartError(
      `The route ${pathOf(endpoint)} has :${name}, but ${endpoint.name} takes ${known.join(', ') || 'nothing'}.`,
    )
  }
}

/** Fixed text wins over a `:param`, and a longer route over extra segments. */
function search(
  branch: Branch,
  segments: string[],
  depth: number,
  method: string,
  allowed: Set<string>,
): Match | undefined {
  const segment = segments[depth]

  if (segment) {
    for (const next of [branch.texts.get(segment), branch.parameter]) {
      const match = next && search(next, segments, depth + 1, method, allowed)
      if (match) return match
    }
  }

  const extra = segments.slice(depth)
  // Once a longer route has turned the method down, its last segment is no argument for a shorter one.
  if (extra.length > 0 && allowed.size > 0) return undefined

  for (const [candidate, endpoint] of branch.methods) {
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
