import { stringify } from '../../client/values.ts'
import { parseIntact } from '../../contract/codec/parse-intact.ts'
import { fail } from '../../server/core/call/failure.ts'
import type { Effect as EffectData } from '../browser/protocol.ts'
import type { UrlValue } from '../html/attribute-types.ts'
import { Deferred, Dynamic, Raw } from '../html/node.ts'
import type { Writer } from '../html/writer.ts'
import { pageOf } from './page-rendering.ts'

/** Something for the browser to do. Return it, by itself or among markup. */
export class Effect extends Dynamic {
  readonly '~describe': (writer: Writer) => EffectData

  constructor(name: string, describe: (writer: Writer) => EffectData) {
    super((writer) => void pageOf(writer, name).effects.push(describe(writer)))
    this['~describe'] = describe
  }
}

export class Redirect extends Effect {}

/** Sends the visitor to another page. Return it, or throw it from any depth. Default status: 303. */
export function redirect(to: UrlValue, status: 301 | 302 | 303 | 307 | 308 = 303): Effect {
  if (![301, 302, 303, 307, 308].includes(status))
    throw new RangeError(`redirect() was given ${status}, which is no status of a redirect.`)

  return new Redirect('redirect()', (writer) => {
    const url = to instanceof Raw ? to.text : to instanceof Deferred ? to['~resolve'](writer) : checkRedirectUrl(to)
    // A header holds only ASCII, and a browser drops or turns some characters that would change where a URL leads.
    return {
      kind: 'redirect',
      url: Buffer.from(url)
        .toString()
        .replace(/[^!-[\]-~]+/g, encodeURIComponent),
      status,
    }
  })
}

/** Text is often a visitor's, as in `?next=`, so only a `URL` can lead to another site. */
function checkRedirectUrl(to: string | URL): string {
  if (to instanceof URL && !/^https?:$/.test(to.protocol))
    throw new TypeError(`redirect() was given a ${to.protocol} URL. Give it a path, or an http or https URL.`)

  // The message is shown in a page, so it does not repeat what a link could have put there.
  if (!(to instanceof URL) && /^([a-z][a-z\d+.-]*:|\/\/)/i.test(to)) {
    throw fail('INVALID_REQUEST', {
      message: 'A redirect can only lead to a path of this site, unless redirect() is given a new URL(...).',
    })
  }
  return String(to)
}

/** Shows a short message, also on the page after a redirect. An `error` stays until it is dismissed. */
export function toast(text: string, kind: 'success' | 'error' = 'success'): Effect {
  return new Effect('toast()', () => ({
    kind: 'toast',
    text: String(text),
    ...(kind === 'error' && { isError: true }),
  }))
}

/** Has the browser load the page anew. */
export function reload(): Effect {
  return new Effect('reload()', () => ({ kind: 'reload' }))
}

/** Renders the page again and morphs it in, so that focus, scrolling and typed text stay. */
export function refresh(): Effect {
  return new Effect('refresh()', () => ({ kind: 'refresh' }))
}

/** Fires a bubbling event on the element that called, with `detail` as JSON. Any call that is `on` it is made too. */
export function emit(name: string, detail?: unknown): Effect {
  return new Effect('emit()', () => ({ kind: 'event', name, detail: parseIntact(stringify(detail) ?? 'null') }))
}
