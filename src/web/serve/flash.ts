import type { Call } from '../../server/core/call/call.ts'
import type { Effect } from '../browser/protocol.ts'

const cookieName = 'kingpost_toasts'
/** Starts the cookie. One of another version is dropped: it lives for a minute. */
const formatVersion = '1.'
/** A browser drops a cookie of more than 4 kB. */
const maxLength = 3500

/** Keeps toasts for the page that the visitor is being sent to. They are only ever shown as text, and so are not signed. */
export function storeToasts(effects: Effect[], call: Call): void {
  const toasts = effects.flatMap((effect) =>
    effect.kind === 'toast' ? [[effect.text.slice(0, 500), effect.isError ? 1 : 0]] : [],
  )
  const encode = (): string => formatVersion + Buffer.from(JSON.stringify(toasts)).toString('base64url')

  while (encode().length > maxLength) toasts.pop()
  if (toasts.length > 0) call.setCookie(cookieName, encode(), { maxAge: 60 })
}

export function takeToasts(call: Call): Effect[] {
  const text = call.cookie(cookieName)
  if (!text) return []

  call.deleteCookie(cookieName)
  try {
    const toasts: [unknown, unknown][] = JSON.parse(
      Buffer.from(text.slice(formatVersion.length), 'base64url').toString(),
    )
    return text.startsWith(formatVersion)
      ? toasts.map(([each, isError]) => ({
          kind: 'toast',
          text: String(each),
          ...(isError === 1 && { isError: true }),
        }))
      : []
  } catch {
    return []
  }
}
