import type { Contract } from '../contract.ts'

const defaultServer = 'http://localhost:3000'

/**
 * Lists the URLs that a document's paths are appended to. `origin` is the address at which a served document was
 * requested. That address comes first, because it is the only one known to work for the reader.
 */
export function listServerUrls({ about, functions }: Contract, origin: string | undefined): string[] {
  const paths = functions.map(({ route }) => route.path)
  const stated = (about?.servers ?? []).map((url) => removeRepeatedPath(new URL(url), paths))
  if (origin === undefined) return stated.length > 0 ? [...new Set(stated)] : [defaultServer]

  // A stated URL of the same host is more exact: a proxy may have removed TLS or a part of the path.
  const own = stated.find((url) => new URL(url).host === new URL(origin).host) ?? origin
  return [...new Set([own, ...stated])]
}

/**
 * Removes the end of a URL if every path starts with it. The paths of a running app include its prefix, and those read
 * from its entry file do not, so one stated URL must suit both.
 */
function removeRepeatedPath({ origin, pathname }: URL, paths: string[]): string {
  const path = pathname.replace(/\/+$/, '')
  const isRepeated = (index: number): boolean => paths.every((each) => `${each}/`.startsWith(`${path.slice(index)}/`))
  const start = [...path.matchAll(/\//g)].find(({ index }) => paths.length > 0 && isRepeated(index))
  return origin + path.slice(0, start?.index)
}
