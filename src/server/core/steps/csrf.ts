import { randomBytes } from 'node:crypto'
import type { Endpoint } from '../app/endpoint.ts'
import { digest, isSameSecret } from '../app/secrets.ts'
import type { Call } from '../call/call.ts'
import type { Exchange } from '../call/exchange.ts'
import { fail } from '../call/failure.ts'
import type { CallHandler } from '../call/pipeline.ts'

const tokenCookie = 'csrf_token'

/** Creates the step that prevents cross-site request forgery (CSRF): another site's page acting as its visitor. */
export function checkCsrf(endpoint: Endpoint, next: CallHandler): CallHandler {
  const { settings } = endpoint
  if (settings.csrf === false) return next

  const isGuarded = checksOrigin(endpoint)
  const usesToken = settings.usesCsrfToken
  if (!isGuarded && !usesToken) return next

  return (call) => {
    // A WebSocket's origin was checked during the upgrade, and no form or other page can write to an open socket.
    if (call.exchange.request.isSocket) return next(call)

    if (usesToken && !call.exchange.cookie(tokenCookie)) call.exchange.once(checkCsrf, () => issueToken(call))
    if (isGuarded && !isTrustedOrigin(call.exchange)) {
      const message = endpoint.isRaw
        ? 'A page of another origin may not call this route. If it should, list it in cors.origins, or give the route csrf: false.'
        : 'A page of another origin may call only queries. If it is yours, list it in cors.origins.'
      throw fail('FORBIDDEN', { message })
    }
    if (isGuarded && usesToken && !hasToken(call)) {
      const message = call.input.csrfProof
        ? 'This page is out of date. Reload it.'
        : `The X-CSRF-Token header must repeat the ${tokenCookie} cookie.`
      throw fail('FORBIDDEN', { message })
    }
    return next(call)
  }
}

/** Returns whether the endpoint rejects a call from a page of another origin. */
export function checksOrigin({ kind, options, settings }: Endpoint): boolean {
  return kind !== 'query' && options.csrf !== false && settings.csrf !== false
}

/**
 * Returns whether the request comes from the app's own origin, from an origin in `cors.origins`, or from a client that
 * is not a browser. Browsers set `Sec-Fetch-Site` and `Origin` themselves, and a page cannot change them. Other clients
 * send neither header.
 */
export function isTrustedOrigin(exchange: Exchange): boolean {
  const site = exchange.request.header('sec-fetch-site')
  const origin = exchange.request.header('origin')
  if (site === 'same-origin' || site === 'none' || (site === undefined && origin === undefined)) return true

  const listed = exchange.environment.settings.cors?.origins
  if (origin !== undefined && listed?.has(origin)) return true
  if (listed?.has('*') && !hasAmbientCredentials(exchange)) return true

  // Browsers send Sec-Fetch-Site only to HTTPS sites and localhost, so otherwise Origin is compared with the host. The
  // scheme is ignored, because a proxy may have changed it.
  return site === undefined && origin?.replace(/^https?:\/\//, '').toLowerCase() === exchange.origin.host?.toLowerCase()
}

/** Returns whether the request has credentials that a browser adds automatically, which a forged request could use. */
function hasAmbientCredentials({ request }: Exchange): boolean {
  return (
    request.header('cookie') !== undefined ||
    /^(basic|digest|negotiate|ntlm) /i.test(request.header('authorization') ?? '')
  )
}

function hasToken({ endpoint, exchange, input, name }: Call): boolean {
  // The sender of a webhook cannot be given a token. Every post from a browser has one of these headers.
  const isFromBrowser = (): boolean =>
    ['origin', 'sec-fetch-site', 'cookie'].some((each) => exchange.request.header(each))
  if (endpoint.isRaw && !isFromBrowser()) return true
  if (exchange.isDirect || (exchange.request.header('authorization') && !hasAmbientCredentials(exchange))) return true

  const token = exchange.cookie(tokenCookie)
  if (token && input.csrfProof) return isSameSecret(digest(token, name), input.csrfProof)
  return Boolean(token) && isSameSecret(token as string, exchange.request.header('x-csrf-token') ?? '')
}

/**
 * Returns the value that a form without JavaScript puts in its URL instead of the CSRF token. The value is valid for
 * one function only, and does not reveal the token.
 */
export function createCsrfProof(name: string, exchange: Exchange): string | undefined {
  if (!exchange.environment.settings.usesCsrfToken) return undefined

  const issued = [exchange.replyHeaders?.['set-cookie'] ?? []].flat().find((line) => line.startsWith(`${tokenCookie}=`))
  const token = exchange.cookie(tokenCookie) || issued?.split(/[=;]/)[1]
  return token && digest(token, name)
}

function issueToken(call: Call): void {
  call.setCookie(tokenCookie, randomBytes(24).toString('base64url'), { httpOnly: false })
  call.exchange.markLastCookieOptional()
}
