import type { Call } from '../../server/core/call/call.ts'
import type { Exchange } from '../../server/core/call/exchange.ts'
import { translate } from '../../server/core/call/i18n.ts'
import {
  createSheetUrl,
  type PageManifest,
  type ScriptTexts,
  themeCookie,
  toastsId,
  type WireEffect,
} from '../browser/protocol.ts'
import { mayHaveUnshownBooleans, writeOutsideCheckboxFields } from '../forms/unshown-booleans.ts'
import { writeDocument } from '../html/document.ts'
import { escapeHtml } from '../html/escape.ts'
import { getNonce, isHtmxRequest, type RenderedMarkup } from '../pages/page-rendering.ts'
import { takeToasts } from './flash.ts'
import type { PageRouteContext } from './route-context.ts'

/**
 * Wraps a rendered page in its HTML document. Everything that differs between requests is added here, because this step
 * runs after the cache.
 */
export function writeFullPage(
  context: PageRouteContext,
  call: Call,
  { frame, html, manifest: pageManifest }: Required<Pick<RenderedMarkup, 'frame' | 'html' | 'manifest'>>,
): string {
  const { exchange } = call
  const nonce = getNonce(exchange)
  const isSwapped = isHtmxRequest(exchange)
  const effects = [...takeToasts(call), ...pageManifest.effects]
  const toasts = effects.filter((effect) => effect.kind === 'toast')
  const mayToast = isSwapped || toasts.length > 0 || 'actions' in pageManifest.scripts
  const manifest = { ...pageManifest, effects }
  if (mayToast) addToastEntries(manifest, context, call)

  const sheet = escapeHtml(createSheetUrl(manifest.sheet, manifest.extras))
  const head = `${writePageManifest(manifest, isSwapped)}<link rel="stylesheet" id="kingpost-sheet" href="${sheet}" nonce="${nonce}">`
  // Kingpost's scripts come after the page's scripts, so that the page's scripts can listen for `alpine:init`.
  const fullFrame = {
    ...frame,
    htmlAttributes: addThemeClass(frame.htmlAttributes, exchange),
    head: frame.head + writeScriptTags(context, manifest, nonce),
  }
  const toastRegion = mayToast ? writeToastRegion(isSwapped ? [] : toasts) : ''
  const page = writeDocument(fullFrame, head, html + toastRegion)

  // A search makes V8 copy a joined string into one piece. Sending the document needs that copy anyway.
  const fields = mayHaveUnshownBooleans(page) && writeOutsideCheckboxFields(html)
  return fields ? writeDocument(fullFrame, head, html + fields + toastRegion) : page
}

/** Adds the manifest entries that a page needs to show toasts and to report failed requests. */
function addToastEntries(manifest: PageManifest, { site }: PageRouteContext, call: Call): void {
  const { paths, signInPage } = site.settings
  manifest.extras = site.assets.withRuntimeClasses(manifest.extras)
  manifest.texts = translateTexts(call)
  if (signInPage) manifest.signIn = paths.base + signInPage
}

/**
 * Writes the manifest tag of a full page. On a normal page load, the tag omits the effects, because the toasts are
 * already in the markup. It also omits the nonce, because a CSS selector could read it from the attribute.
 */
function writePageManifest(manifest: PageManifest, isSwapped: boolean): string {
  if (isSwapped) return writeManifestTag(manifest)
  return Object.keys(manifest.scripts).length > 0
    ? writeManifestTag({ ...manifest, nonce: undefined, effects: [] })
    : ''
}

function writeScriptTags(
  { site, server: { reloads } }: PageRouteContext,
  { scripts }: PageManifest,
  nonce: string,
): string {
  const tag = (url: string, data = ''): string =>
    `<script type="module" src="${url}" nonce="${nonce}" data-kingpost${data}></script>`
  const tags = Object.values(scripts).map((url) => tag(url))

  if (reloads) {
    const socket = `${site.settings.paths.kingpost}/reload`
    tags.push(tag(site.assets.getScriptUrl('reload'), ` data-socket="${socket}" data-version="${reloads.version}"`))
  }
  return tags.join('')
}

/**
 * Adds the visitor's theme to the attributes of `<html>`, so that it applies before the first paint and without
 * JavaScript. A page that sets its own theme class keeps that class.
 */
function addThemeClass(attributes: string, exchange: Exchange): string {
  const theme = exchange.cookie(themeCookie)
  if ((theme !== 'light' && theme !== 'dark') || / class="([^"]* )?(light|dark)[ "]/.test(attributes)) return attributes
  return attributes.includes(' class="')
    ? attributes.replace(' class="', `$&${theme} `)
    : `${attributes} class="${theme}"`
}

function writeToastRegion(toasts: Extract<WireEffect, { kind: 'toast' }>[]): string {
  const items = toasts.map(({ text, isError }) => `<div${isError ? ' role="alert"' : ''}>${escapeHtml(text)}</div>`)
  return `<div id="${toastsId}" class="${toastsId}" aria-live="polite" hx-preserve hx-morph-skip>${items.join('')}</div>`
}

function translateTexts(call: Call): ScriptTexts {
  return {
    invalid: translate('Please correct the following.', call),
    number: translate('Write the number again, with only digits and a decimal point.', call),
    offline: translate('The server cannot be reached. Check your connection, and try again.', call),
    failed: translate('Something went wrong. Try again.', call),
    dismiss: translate('Dismiss', call),
  }
}

export function writeManifestTag(manifest: object): string {
  return `<meta name="kingpost" content='${JSON.stringify(manifest).replace(/[&'<>]/g, (each) => `&#${each.charCodeAt(0)};`)}'>`
}
