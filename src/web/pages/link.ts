import { isObject } from '../../contract/codec/checks.ts'
import {
  encodePathText,
  fillTemplate,
  listPatternNames,
  matchTemplate,
  type Segment,
} from '../../contract/path-patterns.ts'
import type { Endpoint, Overload } from '../../server/core/app/endpoint.ts'
import { Deferred } from '../html/node.ts'
import { type ArgumentsOf, type Callable, describeFunction, encodeArguments } from './arguments.ts'
import { requirePageRendering } from './page-rendering.ts'
import { isPage, parsePageRoute } from './routes.ts'

/**
 * Returns the URL of a page, with the base path, for an attribute or for `redirect()`. The arguments fill the route's
 * parameters, and the remaining arguments go into the query string. The URL has no text until it is rendered, so it
 * cannot go into a template string.
 *
 * @example
 * ```tsx
 * import { link } from 'kingpost/html'
 *
 * const showTodo = (id: number) => <h1>Todo {id}</h1>
 *
 * export const open = <a href={link(showTodo, 7).hash('comments')}>Comments</a>
 * ```
 */
export function link<Fn extends Callable>(page: Fn, ...values: ArgumentsOf<Fn>): PageLink {
  return new PageLink((writer) => {
    const { site } = requirePageRendering(writer, 'link()')
    const pages = site.findEndpoints(page).filter(isPage)
    if (pages.length === 0)
      throw new TypeError(
        `link() was given ${describeFunction(page)}, which is not a page. Put it under pages in createApp.`,
      )

    // If a page has several routes, the route that uses the most arguments in its path wins.
    let best: ReturnType<typeof buildUrl>
    for (const each of pages) {
      const built = buildUrl(each, values)
      if (built && built.usedInPath > (best?.usedInPath ?? -1)) best = built
    }
    if (best) return best.url
    throw new TypeError(
      `link() cannot fill the route ${pages[0]?.name} from its arguments. A route parameter cannot be missing, empty, "." or "..", or contain the separator before it, such as the dot in :name.:ext.`,
    )
  })
}

/** The URL of a page. It is resolved during rendering, when the app's routes are known. */
export class PageLink extends Deferred {
  /** Adds a fragment, so that the link leads to the element with this id. */
  hash(id: string): Deferred {
    return new Deferred((writer) => `${this['~resolve'](writer)}#${encodeSegment(id)}`)
  }
}

/** `encodeURIComponent` throws on a lone surrogate. The round trip through UTF-8 replaces such a character first. */
function encodeSegment(text: string): string {
  return /^[\w.-]*$/.test(text) ? text : encodeURIComponent(Buffer.from(text).toString())
}

/** Builds the URL for one route of a page. Returns undefined if the arguments cannot fill the route. */
function buildUrl(endpoint: Endpoint, values: unknown[]): { url: string; usedInPath: number } | undefined {
  const named = nameArguments(endpoint, values)
  const route = parsePageRoute(endpoint)
  let path = ''

  for (const segment of route) {
    for (const text of fillSegment(segment, named)) {
      // A browser resolves the segments `.` and `..`, and would then request a different page.
      if (text === '' || text === '.' || text === '..') return undefined
      path += `/${text}`
    }
  }

  const count = named.size
  for (const name of listPatternNames(route)) named.delete(name)
  return { url: (endpoint.settings.paths.base + path || '/') + formatQuery(named), usedInPath: count - named.size }
}

function formatQuery(named: Map<string, unknown>): string {
  if (named.size === 0) return ''

  const query = new URLSearchParams([...named].flatMap(([name, value]) => toQueryPairs(name, value))).toString()
  return query && `?${query}`
}

function nameArguments(endpoint: Endpoint, values: unknown[]): Map<string, unknown> {
  const { signature, takesOneObject } = endpoint.overloads[0] as Overload
  const encoded = encodeArguments(endpoint, values, 'link()')
  if (takesOneObject) return new Map(Object.entries(encoded[0] ?? {}))
  return new Map(encoded.map((value, index) => [signature.parameters[index]?.name as string, value]))
}

/** Returns the percent-encoded segments. An empty segment means that the values cannot stand in the route. */
function fillSegment(segment: Segment, named: Map<string, unknown>): string[] {
  const read = (name: string): string => (named.get(name) === undefined ? '' : String(named.get(name)))

  if (segment.kind === 'template') {
    const values = segment.names.map(read)
    // With `:name.:ext`, the extension `tar.gz` would come back as `gz`.
    const readBack = matchTemplate(segment, fillTemplate(segment.texts, values))
    if (!readBack?.every((value, index) => value === values[index])) return ['']
    return [fillTemplate(segment.texts.map(encodePathText), values.map(encodeSegment))]
  }

  const { kind, text } = segment
  if (kind !== 'wildcard') return [encodeSegment(kind === 'text' ? text : read(text))]

  const value = named.get(text)
  return (Array.isArray(value) ? value.map(String) : read(text).split('/').filter(Boolean)).map(encodeSegment)
}

/** Flattens a value into query parameters, in the notation that the text decoder reads. */
function toQueryPairs(name: string, value: unknown): [string, string][] {
  if (value === undefined) return []
  if (Array.isArray(value))
    return value.flatMap((item, index) =>
      toQueryPairs(typeof item === 'object' && item ? `${name}[${index}]` : name, item),
    )
  if (isObject(value)) return Object.entries(value).flatMap(([key, inner]) => toQueryPairs(`${name}[${key}]`, inner))
  return [[name, String(value)]]
}
