import { Call } from '../../server/core/call/call.ts'
import type { Exchange, Reply } from '../../server/core/call/exchange.ts'
import { reply } from '../../server/transports/replies.ts'
import type { Manifest } from '../browser/protocol.ts'
import { isFromScript, type Rendered } from '../pages/page-rendering.ts'
import { keepToasts } from './flash.ts'
import { securityHeaders } from './security-headers.ts'
import type { Serving } from './serving.ts'
import { manifestTag, writeWholePage } from './whole-page.ts'

/** A whole page, a part for a script to swap in, or a redirect. */
export function markupReply(serving: Serving, exchange: Exchange, rendered: Rendered, status: number): Reply {
  const call = new Call(serving.missing, exchange, {})
  const manifest = { ...rendered.manifest }
  const redirect = manifest.effects.find((effect) => effect.kind === 'redirect')
  const leaving = redirect ?? manifest.effects.find(({ kind }) => kind === 'reload')
  const send = (code: number, body: string): Reply => withHeaders(serving, exchange, manifest, code, body)

  if (leaving) {
    keepToasts(manifest.effects, call)
    Object.assign(manifest, {
      effects: [...manifest.effects.filter(({ kind }) => kind === 'event'), leaving],
      keepsTarget: true,
    })
  }
  if (redirect && !isFromScript(exchange)) {
    exchange.setHeader('location', redirect.url)
    return send(redirect.status ?? 303, '')
  }

  if (exchange.replyHeaders?.['set-cookie']) manifest.hasNewCookies = true
  if (leaving && isFromScript(exchange)) return send(200, manifestTag({ ...manifest, scripts: {}, extras: [] }))

  const { frame, html } = rendered
  return send(status, frame ? writeWholePage(serving, call, { frame, html, manifest }) : manifestTag(manifest) + html)
}

/** Headers that a page set itself win. */
function withHeaders({ site }: Serving, exchange: Exchange, manifest: Manifest, status: number, body: string): Reply {
  // One URL has three replies, and Back must never be given one that was made for a script.
  exchange.setHeader('vary', 'HX-Request, HX-Request-Type')
  // A page that lets itself be kept still has its visitor's theme and toasts.
  if (exchange.replyHeaders?.['cache-control']) exchange.setHeader('vary', 'Cookie')
  const isPersonal = exchange.request.header('cookie') ?? exchange.request.header('authorization')

  exchange.replyHeaders = {
    'cache-control': isPersonal ? 'no-store' : 'private, no-cache',
    ...securityHeaders(site, exchange, manifest),
    ...exchange.replyHeaders,
  }
  return reply(exchange, status, 'text/html; charset=utf-8', body)
}
