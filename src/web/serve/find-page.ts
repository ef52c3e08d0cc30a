import type { Settings } from '../../server/core/options/settings.ts'
import { decodeComponent } from '../../server/transports/body/url-encoded.ts'
import { splitPath } from '../../server/transports/route-tree.ts'
import type { PageMatch } from '../pages/routes.ts'
import type { Site } from '../pages/site.ts'

/** Finds the page for the path of a URL. A wildcard never matches below the API's routes. */
export function findPage({ pages, settings: { paths } }: Site, path: string): PageMatch | undefined {
  if (!isBelow(path, paths.base)) return undefined

  const segments = splitPath(path.slice(paths.base.length))
  const match = segments.includes('') ? undefined : pages.find(segments.map(decodeComponent))
  return match?.isWildcard && isApiPath(path, paths) ? undefined : match
}

export function isApiPath(path: string, { base, kingpost, rest, rpc }: Settings['paths']): boolean {
  return [kingpost, rest, rpc || base].some((prefix) => prefix !== base && prefix !== '/' && isBelow(path, prefix))
}

function isBelow(path: string, prefix: string): boolean {
  return `${path}/`.startsWith(`${prefix}/`)
}
