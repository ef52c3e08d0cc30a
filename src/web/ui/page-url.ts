import type { Writer } from '../html/writer.ts'
import { PageRendering } from '../pages/page-rendering.ts'
import { isPage } from '../pages/routes.ts'

/** Returns the URL of the page that is being rendered. Returns undefined in a live region and in `render()`. */
export function getPageUrl({ rendering }: Writer): URL | undefined {
  if (!(rendering instanceof PageRendering)) return undefined

  const { endpoint, exchange } = rendering.call
  const { request } = exchange
  const url =
    rendering.collectsHead || isPage(endpoint) ? `http://page${request.target}` : request.header('hx-current-url')
  return url && URL.canParse(url) ? new URL(url) : undefined
}
