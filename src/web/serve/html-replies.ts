import { Call } from '../../server/core/call/call.ts'
import type { Exchange, Reply } from '../../server/core/call/exchange.ts'
import { createReply } from '../../server/transports/replies.ts'
import type { PageManifest } from '../browser/protocol.ts'
import { isHtmxRequest, type RenderedMarkup } from '../pages/page-rendering.ts'
import { storeToasts } from './flash.ts'
import { writeFullPage, writeManifestTag } from './full-page.ts'
import type { PageRouteContext } from './route-context.ts'
import { addSecurityHeaders } from './security-headers.ts'

/** Creates the response for rendered markup: a full page, a fragment for htmx to swap in, or a redirect. */
export function createHtmlReply(
  context: PageRouteContext,
  exchange: Exchange,
  rendered: RenderedMarkup,
  status: number,
): Reply {
  const call = new Call(context.notFoundEndpoint, exchange, {})
  const manifest = { ...rendered.manifest }
  const redirect = manifest.effects.find((effect) => effect.kind === 'redirect')
  const navigation = redirect ?? manifest.effects.find(({ kind }) => kind === 'reload')
  const send = (code: number, body: string): Reply => createReplyWithHeaders(context, exchange, manifest, code, body)

  if (navigation) {
    storeToasts(manifest.effects, call)
    Object.assign(manifest, {
      effects: [...manifest.effects.filter(({ kind }) => kind === 'event'), navigation],
      keepsTarget: true,
    })
  }
  if (redirect && !isHtmxRequest(exchange)) {
    exchange.setHeader('location', redirect.url)
    return send(redirect.status ?? 303, '')
  }

  if (exchange.replyHeaders?.['set-cookie']) manifest.hasNewCookies = true
  if (navigation && isHtmxRequest(exchange))
    return send(200, writeManifestTag({ ...manifest, scripts: {}, extras: [] }))

  const { frame, html } = rendered
  return send(
    status,
    frame ? writeFullPage(context, call, { frame, html, manifest }) : writeManifestTag(manifest) + html,
  )
}

/** Adds the default cache and security headers. A header that the page has set overrides the default. */
function createReplyWithHeaders(
  { site }: PageRouteContext,
  exchange: Exchange,
  manifest: PageManifest,
  status: number,
  body: string,
): Reply {
  // One URL has three responses: a normal page, a full page for htmx, and a fragment. The Back button must never show a
  // cached response that was made for htmx.
  exchange.setHeader('vary', 'HX-Request, HX-Request-Type')
  // Even a page that allows caching contains the visitor's theme and toasts, which come from cookies.
  if (exchange.replyHeaders?.['cache-control']) exchange.setHeader('vary', 'Cookie')
  const isPersonal = exchange.request.header('cookie') ?? exchange.request.header('authorization')

  const headers: Reply['headers'] = { 'cache-control': isPersonal ? 'no-store' : 'private, no-cache' }
  addSecurityHeaders(headers, site, exchange, manifest)
  exchange.replyHeaders = Object.assign(headers, exchange.replyHeaders)
  return createReply(exchange, status, 'text/html; charset=utf-8', body)
}
