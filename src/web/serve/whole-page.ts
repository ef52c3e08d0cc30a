import type { Call } from '../../server/core/call/call.ts'
import type { Exchange } from '../../server/core/call/exchange.ts'
import { type Effect, type Manifest, sheetUrl, type Texts, themeCookie, toastsId } from '../browser/protocol.ts'
import { writeDocument } from '../html/document.ts'
import { escapeHtml } from '../html/escape.ts'
import { isFromScript, nonceOf, type Rendered } from '../pages/page-rendering.ts'
import { translate } from '../pages/wording.ts'
import { takeToasts } from './flash.ts'
import type { Serving } from './serving.ts'

/** Puts a rendered page into its document. All that differs from one request to the next is added here, after the cache. */
export function writeWholePage(
  serving: Serving,
  call: Call,
  { frame, html, manifest: own }: Required<Rendered>,
): string {
  const { exchange } = call
  const nonce = nonceOf(exchange)
  const isSwapped = isFromScript(exchange)
  const effects = [...takeToasts(call), ...own.effects]
  const toasts = effects.filter((effect) => effect.kind === 'toast')
  const mayToast = isSwapped || toasts.length > 0 || 'actions' in own.scripts
  const manifest = { ...own, effects, ...(mayToast && needsOfToasts(serving, call, own)) }

  const sheet = escapeHtml(sheetUrl(manifest.sheet, manifest.extras))
  const head = `${manifestOfPage(manifest, isSwapped)}<link rel="stylesheet" id="kingpost-sheet" href="${sheet}" nonce="${nonce}">`
  // Ours come after the page's own, so that those can listen for alpine:init.
  const whole = {
    ...frame,
    root: withTheme(frame.root, exchange),
    head: frame.head + scriptTags(serving, manifest, nonce),
  }
  return writeDocument(whole, head, html + (mayToast ? toastRegion(isSwapped ? [] : toasts) : ''))
}

function needsOfToasts({ site }: Serving, call: Call, { extras }: Manifest): Partial<Manifest> {
  const { paths, signInPage } = site.settings
  return {
    extras: site.assets.withRuntimeClasses(extras),
    texts: textsFor(call),
    ...(signInPage && { signIn: paths.base + signInPage }),
  }
}

/** A page that is loaded has its toasts as markup, and must not show its nonce where a selector could read it. */
function manifestOfPage(manifest: Manifest, isSwapped: boolean): string {
  if (isSwapped) return manifestTag(manifest)
  return Object.keys(manifest.scripts).length > 0 ? manifestTag({ ...manifest, nonce: undefined, effects: [] }) : ''
}

function scriptTags({ site, server: { reloads } }: Serving, { scripts }: Manifest, nonce: string): string {
  const tag = (url: string, data = ''): string =>
    `<script type="module" src="${url}" nonce="${nonce}" data-kingpost${data}></script>`
  const tags = Object.values(scripts).map((url) => tag(url))

  if (reloads) {
    const socket = `${site.settings.paths.kingpost}/reload`
    tags.push(tag(site.assets.urlOf('reload'), ` data-socket="${socket}" data-version="${reloads.version}"`))
  }
  return tags.join('')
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

function textsFor(call: Call): Texts {
  return {
    offline: translate('The server cannot be reached. Check your connection, and try again.', call),
    failed: translate('Something went wrong. Try again.', call),
    dismiss: translate('Dismiss', call),
  }
}

export function manifestTag(manifest: object): string {
  return `<meta name="kingpost" content='${JSON.stringify(manifest).replace(/[&'<>]/g, (each) => `&#${each.charCodeAt(0)};`)}'>`
}
