// Keeps one caller's reply out of shared caches, such as a CDN or a caching proxy (RFC 9111).
import { isPersonalCookie } from '../core/call/credential-names.ts'
import type { Exchange, Reply } from '../core/call/exchange.ts'

/** A browser may keep the reply, but must revalidate it before each use. */
export const privateCacheControl = 'private, no-cache'

/** `private="set-cookie"` does not match, because that form allows a shared cache to store the rest of the reply. */
const privateDirective = /(^|,)\s*(private|no-store)\s*(,|$)/i
const sharedDirective = /(^|,)\s*(public|s-maxage=)/i

/** Headers that a CDN or nginx obeys instead of `Cache-Control`. */
const sharedCacheHeader = /^(.+-)?cdn-cache-control$|^(surrogate-control|edge-control|x-accel-expires)$/

/**
 * Makes a reply private if it may depend on the caller, unless the app has made it public. A public reply never has a
 * personal cookie. Every route calls this last. It changes the reply in place, and may be called again on the result.
 */
export function applyCacheControl(reply: Reply, exchange: Exchange): Reply {
  const { headers } = reply
  if (!exchange.mayDependOnCaller && headers['set-cookie'] === undefined) return reply

  if (headers['cache-control'] === undefined && headers.expires === undefined)
    headers['cache-control'] = privateCacheControl

  if (isSharedByMistake(reply, exchange)) makePrivate(headers)
  else if (exchange.hasIdentifiedCaller && mayLackPrivate(headers['cache-control'])) addPrivate(headers)

  if (headers['set-cookie'] !== undefined) protectCookies(reply, exchange)
  return reply
}

/** Forbids every shared cache to store the reply, whatever its headers allowed. A browser may still store it. */
export function makePrivate(headers: Reply['headers']): void {
  for (const name in headers) if (sharedCacheHeader.test(name)) delete headers[name]
  addPrivate(headers)
}

/** Most replies have the default, which needs no parsing. A reply that the app has made public stays public. */
function mayLackPrivate(cacheControl: Reply['headers'][string] | undefined): boolean {
  return cacheControl !== privateCacheControl && !sharedDirective.test(String(cacheControl))
}

function addPrivate(headers: Reply['headers']): void {
  const directives = String(headers['cache-control'] ?? (headers.expires ? '' : privateCacheControl))
  if (headers['cache-control'] && privateDirective.test(directives) && !sharedDirective.test(directives)) return

  const others = directives
    .match(/(?:"[^"]*"|[^,])+/g)
    ?.map((each) => each.trim())
    .filter((each) => !/^(public|private|s-maxage)\b/i.test(each))
  headers['cache-control'] = ['private', ...(others ?? [])].join(', ')
}

/**
 * Returns whether `Cache-Control` was set for something other than this reply: for the result of a call that then
 * failed, or for only one of several calls. "Not found" is an ordinary answer, so it keeps the header.
 */
function isSharedByMistake({ status, headers }: Reply, exchange: Exchange): boolean {
  // A header of a returned `Response`, or of a plugin's reply, was chosen for this very reply.
  if (headers['cache-control'] !== (exchange.replyHeaders?.['cache-control'] ?? privateCacheControl)) return false

  const hasFailed = status >= 400 && status !== exchange.status && status !== 404 && status !== 410
  return hasFailed || (exchange.callCount > 1 && exchange.hasIdentifiedCaller)
}

/**
 * Removes the personal cookies from a public reply if a later reply can carry them, and otherwise makes the reply
 * private. A page keeps its cookies, because its forms and scripts need the CSRF cookie.
 */
function protectCookies({ headers }: Reply, { optionalCookies = [], environment }: Exchange): void {
  const cookies = [headers['set-cookie'] ?? []].flat()
  const personal = cookies.filter((line) => isPersonalCookie(line, environment.settings))
  if (personal.length === 0) return

  const canRemove =
    !privateDirective.test(String(headers['cache-control'])) &&
    !String(headers['content-type']).startsWith('text/html') &&
    personal.every((line) => optionalCookies.includes(line))

  if (!canRemove) makePrivate(headers)
  else if (personal.length === cookies.length) delete headers['set-cookie']
  else headers['set-cookie'] = cookies.filter((line) => !personal.includes(line))
}
