import { isObject } from '../codec/checks.ts'
import type { Endpoint, Overload } from '../core/endpoint.ts'
import { Deferred } from '../html/node.ts'
import { type ArgumentsOf, type Callable, encodeArguments, nameOf } from './arguments.ts'
import { pageOf } from './page-rendering.ts'
import { segmentsOf } from './routes.ts'
import { isPage } from './site.ts'

/**
 * The URL of a page, for an attribute or for `redirect`. Arguments fill the route's names, and the rest are its query.
 *
 * @example <a href={link(showTodo, { id: 7 })}>
 */
export function link<Fn extends Callable>(page: Fn, ...values: ArgumentsOf<Fn>): Deferred {
  return new Deferred((writer) => {
    const { site } = pageOf(writer, 'link()')
    const pages = site.endpointsOf(page).filter(isPage)
    if (pages.length === 0)
      throw new TypeError(`link() was given ${nameOf(page)}, which is not a page. Put it under pages in createApp.`)

    // A page with several routes gets the one that uses most of its arguments.
    const urls = pages.flatMap((each) => urlOf(each, values) ?? []).sort((one, other) => other.filled - one.filled)
    if (urls[0]) return urls[0].url
    throw new TypeError(
      `link() has no value that can stand in the route ${pages[0]?.name}. None may be missing, empty, "." or "..".`,
    )
  })
}

function urlOf(endpoint: Endpoint, values: unknown[]): { url: string; filled: number } | undefined {
  const { signature, takesOneObject } = endpoint.overloads[0] as Overload
  const encoded = encodeArguments(endpoint, values, 'link()')
  const named = new Map(
    takesOneObject
      ? Object.entries(encoded[0] ?? {})
      : encoded.map((value, index) => [signature.parameters[index]?.name as string, value]),
  )
  const before = named.size

  const path = segmentsOf(endpoint.name).flatMap(({ kind, text }) => {
    if (kind === 'text') return text
    const value = named.get(text)
    named.delete(text)
    if (kind === 'parameter') return value === undefined ? '' : String(value)
    return Array.isArray(value)
      ? value.map(String)
      : String(value ?? '')
          .split('/')
          .filter(Boolean)
  })
  if (path.some((segment) => /^\.{0,2}$/.test(segment))) return undefined

  const query = new URLSearchParams([...named].flatMap(([name, value]) => pairsOf(name, value))).toString()
  const { base } = endpoint.settings.paths
  const segments = path.map((segment) => `/${encodeURIComponent(Buffer.from(segment).toString())}`).join('')
  return { url: `${base + segments || '/'}${query && `?${query}`}`, filled: before - named.size }
}

/** As the text decoder reads them. */
function pairsOf(name: string, value: unknown): [string, string][] {
  if (value === undefined) return []
  if (Array.isArray(value))
    return value.flatMap((item, index) => pairsOf(typeof item === 'object' && item ? `${name}[${index}]` : name, item))
  if (isObject(value)) return Object.entries(value).flatMap(([key, inner]) => pairsOf(`${name}[${key}]`, inner))
  return [[name, String(value)]]
}
