import { listPatternNames, parseSegments, type Segment, toPatternKey } from '../../contract/path-patterns.ts'
import { StartError } from '../../contract/start-error.ts'
import type { Endpoint } from '../../server/core/app/endpoint.ts'
import { listInputNames } from '../../server/core/input/input-names.ts'
import type { Settings } from '../../server/core/options/settings.ts'
import { type Captures, captureSegments, RouteTree } from '../../server/transports/route-tree.ts'

export interface PageMatch {
  endpoint: Endpoint
  /** The decoded path segments that each route parameter matched. */
  named: Captures
  isWildcard: boolean
}

export interface PageRoutes {
  all: Endpoint[]
  /** The pages by the result of `toRoutePattern`. */
  byPattern: Map<string, Endpoint>
  /** Finds the page for a path. `segments` are the decoded segments after the base path. */
  find(segments: string[]): PageMatch | undefined
}

/**
 * Joins the keys that lead to a page in the `pages` tree into a route. A key without a leading slash only names a
 * group, and adds nothing to the route.
 */
export function buildPageRoute(keys: string[]): string {
  const last = keys.at(-1) as string
  if (last[0] !== '/')
    throw new StartError(`The key of the page ${keys.join('.')} must be its route, such as '/${last}'.`)

  return `/${keys.flatMap((key) => (key[0] === '/' ? key.split('/').filter(Boolean) : [])).join('/')}`
}

const patterns = new WeakMap<Endpoint, Segment[]>()

export function parsePageRoute(page: Endpoint): Segment[] {
  const pattern =
    patterns.get(page) ??
    parseSegments(page.name.split('/').filter(Boolean), `The route ${page.name}`, listInputNames(page))
  patterns.set(page, pattern)
  return pattern
}

/** Builds the route table of the pages. Throws if a route is malformed, or if two routes conflict. */
export function createPageRoutes(pages: Endpoint[], settings: Settings): PageRoutes {
  const tree = new RouteTree<{ endpoint: Endpoint; segments: Segment[] }>()

  for (const endpoint of pages) {
    const segments = parsePageRoute(endpoint)
    checkRoute(endpoint, segments)
    tree.add(segments, { endpoint, segments })
  }
  const byPattern = indexByPattern(pages)
  checkSignInPage(pages, settings)

  return {
    all: pages,
    byPattern,
    find: (pathSegments) =>
      tree.find(pathSegments, ({ endpoint, segments }) => ({
        endpoint,
        named: captureSegments(segments, pathSegments),
        isWildcard: segments.at(-1)?.kind === 'wildcard',
      })),
  }
}

function checkRoute(endpoint: Endpoint, segments: Segment[]): void {
  const { name, settings } = endpoint
  const inputNames = listInputNames(endpoint)
  const names = listPatternNames(segments)

  if (/[?#]/.test(name))
    throw new StartError(
      `The route ${name} has a ? or a #. Remove it: the page's other parameters come from the query string. For an optional part, give the page two routes.`,
    )
  if (segments.slice(0, -1).some(({ kind }) => kind === 'wildcard'))
    throw new StartError(`The route ${name} continues after its wildcard. Move the wildcard to the end.`)

  for (const text of names) {
    const segmentText = (name.endsWith(`/*${text}`) ? '*' : ':') + text
    if (!inputNames.includes(text))
      throw new StartError(
        `The route ${name} has ${segmentText}, but its page takes ${inputNames.join(', ') || 'nothing'}. Add a parameter named ${text} to the page.`,
      )
    if (names.filter((other) => other === text).length > 1)
      throw new StartError(`The route ${name} has ${segmentText} twice. Rename one.`)
  }

  const { base, rpc, kingpost, health } = settings.paths
  if ([rpc, health].includes(base + name) || `${base}${name}/`.startsWith(`${kingpost}/`))
    throw new StartError(
      `The page ${name} has a route that Kingpost uses. Change the route, or the paths option of createApp.`,
    )
}

/** Removes the names of a route's parameters, which do not affect the URLs that it matches. */
export function toRoutePattern(page: Endpoint): string {
  return toPatternKey(parsePageRoute(page))
}

/** Throws if two pages have the same pattern. */
function indexByPattern(pages: Endpoint[]): Map<string, Endpoint> {
  const byPattern = new Map<string, Endpoint>()

  for (const page of pages) {
    const pattern = toRoutePattern(page)
    const other = byPattern.get(pattern)
    if (other) throw new StartError(`The pages ${other.name} and ${page.name} have the same route. Change one.`)
    byPattern.set(pattern, page)
  }
  return byPattern
}

function checkSignInPage(pages: Endpoint[], { signInPage }: Settings): void {
  if (signInPage === undefined) return

  const page = pages.find(({ name }) => name === signInPage)
  if (!page) throw new StartError(`createApp: signInPage is ${signInPage}, but no page has that route.`)
  if (page.guards.needsUser)
    throw new StartError(
      `createApp: the signInPage ${signInPage} needs sign-in itself, so nobody could reach it. Remove auth and roles from that page.`,
    )
}

export function isPage(endpoint: Endpoint): boolean {
  return endpoint.render !== undefined && endpoint.name[0] === '/'
}
