import type { Call } from '../../server/core/call/call.ts'
import type { WireEffect } from '../browser/protocol.ts'

const cookieName = 'kingpost_toasts'
/**
 * The prefix of the cookie's value. A cookie of another version is dropped, which is harmless: it lasts only a minute.
 */
const formatVersion = '1.'
/** Browsers drop a cookie that is larger than 4 kB. */
const maxLength = 3500

/**
 * Stores toasts in a cookie, for the page that loads after a redirect or a reload. The cookie is not signed, because
 * toasts are only ever shown as text.
 */
export function storeToasts(effects: WireEffect[], call: Call): void {
  const toasts = effects.flatMap((effect) =>
    effect.kind === 'toast' ? [[effect.text.slice(0, 500), effect.isError ? 1 : 0]] : [],
  )
  const encode = (): string => formatVersion + Buffer.from(JSON.stringify(toasts)).toString('base64url')

  while (encode().length > maxLength) toasts.pop()
  if (toasts.length > 0) call.setCookie(cookieName, encode(), { maxAge: 60 })
}

/** Returns the stored toasts, and deletes their cookie. */
export function takeToasts(call: Call): WireEffect[] {
  const text = call.cookie(cookieName)
  if (!text) return []

  call.deleteCookie(cookieName)
  if (!text.startsWith(formatVersion)) return []

  try {
    const toasts: [unknown, unknown][] = JSON.parse(
      Buffer.from(text.slice(formatVersion.length), 'base64url').toString(),
    )
    return toasts.map(([each, isError]) => ({
      kind: 'toast',
      text: String(each),
      ...(isError === 1 && { isError: true }),
    }))
  } catch {
    return []
  }
}
