import { parseName } from '../../contract/codec/field-names.ts'
import { listPatternNames } from '../../contract/path-patterns.ts'
import type { Endpoint } from '../../server/core/app/endpoint.ts'
import { getInputType } from '../../server/core/input/sent-fields.ts'
import type { Writer } from '../html/writer.ts'
import { PageRendering } from '../pages/page-rendering.ts'
import { isPage, parsePageRoute } from '../pages/routes.ts'

/**
 * Returns the URL of the page that is being rendered. Returns undefined in a live region, in `render()`, and in a
 * cached action, whose markup is shown on other pages too.
 */
export function getPageUrl({ rendering }: Writer): URL | undefined {
  if (!(rendering instanceof PageRendering)) return undefined

  const { endpoint, exchange, isAuthenticatedByUrl } = rendering.call
  const isCached = rendering.visitorValues !== undefined
  if (!rendering.collectsHead && !isPage(endpoint))
    return isCached ? undefined : parseUrl(exchange.request.header('hx-current-url'))

  const url = parseUrl(`http://page${exchange.request.target}`)
  return url && isCached && !isAuthenticatedByUrl ? keepInputParameters(url, endpoint) : url
}

function parseUrl(text: string | undefined): URL | undefined {
  return text && URL.canParse(text) ? new URL(text) : undefined
}

/** Removes the query parameters that are not part of the cache key, so that they do not reach other visitors. */
function keepInputParameters(url: URL, page: Endpoint): URL {
  const type = getInputType(page)
  const inRoute = isPage(page) ? listPatternNames(parsePageRoute(page)) : []
  const isInput = (name: string): boolean => {
    const { keys, isDeclared = type.findField(name) !== undefined } = parseName(name, type)
    return isDeclared && !inRoute.includes(keys[0] as string)
  }

  url.search = String(new URLSearchParams([...url.searchParams].filter(([name]) => isInput(name))))
  return url
}
