import { type Effect, type Manifest, sheetUrl, themeCookie, toastsId } from '../../browser/protocol.ts'
import { Call } from '../../core/call.ts'
import type { Exchange, Reply } from '../../core/exchange.ts'
import { type Frame, writeDocument } from '../../html/document.ts'
import { escapeHtml } from '../../html/escape.ts'
import { isFromScript, nonceOf, type Rendered } from '../../pages/page-rendering.ts'
import { translate } from '../../pages/wording.ts'
import { reply } from '../replies.ts'
import { keepToasts, takeToasts } from './flash.ts'
import { securityHeaders } from './security-headers.ts'
import type { Serving } from './serving.ts'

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
  if (!rendered.frame) return send(status, manifestTag(manifest) + rendered.html)

  manifest.effects = [...takeToasts(call), ...manifest.effects]
  return send(status, wholePage(serving, call, rendered.frame, rendered.html, manifest))
}

function wholePage({ site, server }: Serving, call: Call, frame: Frame, html: string, manifest: Manifest): string {
  const { exchange } = call
  const { paths, signInPage } = site.settings
  const nonce = ` nonce="${nonceOf(exchange)}"`
  const isSwapped = isFromScript(exchange)
  const toasts = manifest.effects.filter((effect) => effect.kind === 'toast')
  const hasToasts = isSwapped || toasts.length > 0 || 'actions' in manifest.scripts
  const scripts = Object.values(manifest.scripts).map(
    (url) => `<script type="module" src="${url}"${nonce} data-kingpost></script>`,
  )

  if (hasToasts) manifest.extras = site.assets.withRuntimeClasses(manifest.extras)
  if (hasToasts) Object.assign(manifest, { texts: textsFor(call), signIn: signInPage && paths.base + signInPage })
  const head = [
    scripts.length > 0 || isSwapped
      ? manifestTag(isSwapped ? manifest : { ...manifest, nonce: undefined, effects: [] })
      : '',
    `<link rel="stylesheet" id="kingpost-sheet" href="${escapeHtml(sheetUrl(manifest.sheet, manifest.extras))}"${nonce}>`,
  ]
  if (server.reloads) {
    const { reload } = site.assets.manifestFor(['reload'], []).scripts
    scripts.push(
      `<script type="module" src="${reload}"${nonce} data-kingpost data-socket="${paths.kingpost}/reload" data-version="${server.reloads.version}"></script>`,
    )
  }

  // Ours come after the page's own, so that those can listen for alpine:init.
  const whole = { ...frame, root: withTheme(frame.root, exchange), head: frame.head + scripts.join('') }
  return writeDocument(whole, head.join(''), html + (hasToasts ? toastRegion(isSwapped ? [] : toasts) : ''))
}

/** The class is there before the first paint, with no script. A page that names a theme itself keeps it. */
function withTheme(attributes: string, exchange: Exchange): string {
  const theme = exchange.cookie(themeCookie)
  if ((theme !== 'light' && theme !== 'dark') || / class="([^"]* )?(light|dark)[ "]/.test(attributes)) return attributes
  return attributes.includes(' class="')
    ? attributes.replace(' class="', `$&${theme} `)
    : `${attributes} class="${theme}"`
}

function toastRegion(toasts: Extract<Effect, { kind: 'toast' }>[]): string {
  const items = toasts.map(({ text, isError }) => `<div${isError ? ' role="alert"' : ''}>${escapeHtml(text)}</div>`)
  return `<div id="${toastsId}" class="${toastsId}" aria-live="polite" hx-preserve hx-morph-skip>${items.join('')}</div>`
}

function textsFor(call: Call): Manifest['texts'] {
  return {
    offline: translate('The server cannot be reached. Check your connection, and try again.', call),
    failed: translate('Something went wrong. Try again.', call),
    dismiss: translate('Dismiss', call),
  }
}

function manifestTag(manifest: object): string {
  return `<meta name="kingpost" content='${JSON.stringify(manifest).replace(/[&'<>]/g, (each) => `&#${each.charCodeAt(0)};`)}'>`
}

/** Headers that a page set itself win. */
function withHeaders({ site }: Serving, exchange: Exchange, manifest: Manifest, status: number, body: string): Reply {
  // One URL has three replies, and Back must never be given one that was made for a script.
  exchange.setHeader('vary', 'HX-Request, HX-Request-Type')
  const isPersonal = exchange.request.header('cookie') ?? exchange.request.header('authorization')

  exchange.replyHeaders = {
    'cache-control': isPersonal ? 'no-store' : 'private, no-cache',
    ...securityHeaders(site, exchange, manifest),
    ...exchange.replyHeaders,
  }
  return reply(exchange, status, 'text/html; charset=utf-8', body)
}
