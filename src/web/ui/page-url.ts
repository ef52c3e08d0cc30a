import type { Writer } from '../html/writer.ts'
import { PageRendering } from '../pages/page-rendering.ts'
import { isPage } from '../pages/routes.ts'

/** The address of the page that some markup is for. A live region and `render()` cannot tell it. */
export function getPageUrl({ rendering }: Writer): URL | undefined {
  if (!(rendering instanceof PageRendering)) return undefined

  const { endpoint, exchange } = rendering.call
  const { request } = exchange
  const url =
    rendering.collectsHead || isPage(endpoint) ? `http://page${request.target}` : request.header('hx-current-url')
  return url && URL.canParse(url) ? new URL(url) : undefined
}
