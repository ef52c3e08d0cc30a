import { stringify } from '../../client/values.ts'
import { parseJsonSafely } from '../../contract/codec/safe-parse.ts'
import { fail } from '../../server/core/call/failure.ts'
import type { WireEffect as EffectData } from '../browser/protocol.ts'
import type { UrlValue } from '../html/attribute-types.ts'
import { Deferred, Dynamic, Raw } from '../html/node.ts'
import type { Writer } from '../html/writer.ts'
import { requirePageRendering } from './page-rendering.ts'

/** An instruction for the browser, such as a redirect or a toast. Return it alone, or with markup in an array. */
export class Effect extends Dynamic {
  readonly '~describe': (writer: Writer) => EffectData

  constructor(name: string, describe: (writer: Writer) => EffectData) {
    super((writer) => void requirePageRendering(writer, name).effects.push(describe(writer)))
    this['~describe'] = describe
  }
}

export class Redirect extends Effect {}

/**
 * Sends the visitor to another page. Return the redirect, or throw it from a page, a layout, a component or middleware.
 * The default status is 303.
 *
 * A string must stay on this site, or the call fails with `INVALID_REQUEST`, and the base path is not added to it. To
 * redirect to another site, pass a `URL`.
 *
 * `authenticate` can throw a redirect too, which the API and live regions treat as `UNAUTHORIZED`. It must not throw
 * the redirect again for the page that the redirect leads to.
 *
 * @example
 * ```ts
 * import { redirect, toast } from 'kingpost/html'
 *
 * export const confirm = () => [toast('Your address is confirmed.'), redirect('/')]
 * export const help = () => redirect(new URL('https://example.com/help'), 301)
 * ```
 */
export function redirect(to: UrlValue, status: 301 | 302 | 303 | 307 | 308 = 303): Effect {
  if (![301, 302, 303, 307, 308].includes(status))
    throw new RangeError(
      `redirect() was given ${status}, which is not a redirect status. Use 301, 302, 303, 307 or 308.`,
    )

  return new Redirect('redirect()', (writer) => {
    const url = resolveRedirectUrl(to, writer)
    // A header can hold only ASCII. Browsers also drop or rewrite some characters, such as tabs and backslashes, which
    // could change the destination. Both kinds of character are percent-encoded.
    return {
      kind: 'redirect',
      url: Buffer.from(url)
        .toString()
        .replace(/[^!-[\]-~]+/g, encodeURIComponent),
      status,
    }
  })
}

function resolveRedirectUrl(to: UrlValue, writer: Writer): string {
  if (to instanceof Raw) return to.text
  if (to instanceof Deferred) return to['~resolve'](writer)
  return checkRedirectUrl(to)
}

/**
 * Prevents open redirects. A string often comes from the visitor, as in `?next=`, so only a `URL` object may lead to
 * another site.
 */
function checkRedirectUrl(to: string | URL): string {
  if (to instanceof URL && !/^https?:$/.test(to.protocol))
    throw new TypeError(`redirect() was given a ${to.protocol} URL. Give it a path, or an http or https URL.`)

  // The error message appears in a page, so it must not repeat text that an attacker's link could supply.
  if (!(to instanceof URL) && /^([a-z][a-z\d+.-]*:|\/\/)/i.test(to)) {
    throw fail('INVALID_REQUEST', {
      message: 'A redirect can only lead to a path of this site, unless redirect() is given a new URL(...).',
    })
  }
  return String(to)
}

/**
 * Shows a short message, even after a redirect. A `success` toast, the default, leaves after six seconds unless it has
 * the pointer or the focus. An `error` toast stays until the visitor dismisses it. Toasts show above an open dialog.
 */
export function toast(text: string, kind: 'success' | 'error' = 'success'): Effect {
  return new Effect('toast()', () => ({
    kind: 'toast',
    text: String(text),
    ...(kind === 'error' && { isError: true }),
  }))
}

/** Makes the browser load the page again in full. `refresh()` keeps more of the page's state. */
export function reload(): Effect {
  return new Effect('reload()', () => ({ kind: 'reload' }))
}

/** Renders the page again and morphs it into the document, which preserves focus, scroll position and typed text. */
export function refresh(): Effect {
  return new Effect('refresh()', () => ({ kind: 'refresh' }))
}

/**
 * Fires a bubbling event on the element that made the call, with `detail` sent as JSON. The event also triggers every
 * call in the page that listens for it with `on(name)`.
 *
 * @example
 * ```tsx
 * import { call, emit } from 'kingpost/html'
 *
 * declare function countItems(): number
 *
 * export const addItem = () => emit('cart-changed')
 * export const Count = () => <span {...call(countItems).on('load', 'cart-changed').render('this')} />
 * ```
 */
export function emit(name: string, detail?: unknown): Effect {
  return new Effect('emit()', () => ({ kind: 'event', name, detail: parseJsonSafely(stringify(detail) ?? 'null') }))
}
