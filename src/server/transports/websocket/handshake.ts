import { Readable } from 'node:stream'
import { text } from 'node:stream/consumers'
import type { Route, Service } from '../../core/app/service.ts'
import { Exchange, type IncomingRequest, type Reply } from '../../core/call/exchange.ts'
import { fail } from '../../core/call/failure.ts'
import { type FailureOutcome, mapRequestError } from '../../core/call/outcome.ts'
import { authorizeUpgrade } from '../../core/call/standalone-auth.ts'
import { isTrustedOrigin } from '../../core/steps/csrf.ts'
import { createShutdownFailure } from '../../core/streams/stream.ts'
import { createHostCheck } from '../host-check.ts'
import { createMiddlewareWrapper } from '../plugin-routes/middleware.ts'
import { addRequestId, createProblemReply, getRequestIdHeaders } from '../replies.ts'
import { startRequestLog } from '../request-log.ts'
import { type Handshake, SocketRequest } from './socket-request.ts'

/**
 * The server selects this subprotocol if the client offers it. A browser that offers any requires one to be selected.
 */
export const subprotocol = 'kingpost'

/**
 * A browser cannot set headers on a WebSocket. It may instead offer a subprotocol that is this prefix, followed by the
 * `Authorization` header in base64url.
 */
const authorizationPrefix = 'kingpost.authorization.'

/** The headers of the upgrade itself, and the per-call headers, whose values come in each call's message. */
const headersHiddenFromCalls = /^(sec-websocket-.*|connection|upgrade|idempotency-key|last-event-id)$/

/**
 * Creates the function that decides whether a socket may open. That function returns the `Handshake` that every call on
 * the socket will see, or the error reply that rejects the upgrade.
 */
export function createHandshakeHandler(service: Service): (request: IncomingRequest) => Promise<Handshake | Reply> {
  const { settings, environment } = service
  const checkHost = createHostCheck(settings)
  const withMiddleware = createMiddlewareWrapper(settings)
  const authorize = authorizeUpgrade([...service.endpoints.values()], settings)

  async function check(upgrade: Exchange, callExchange: Exchange): Promise<FailureOutcome | undefined> {
    const failure = checkHost(upgrade.request.host) ?? checkHost(upgrade.origin.host)
    if (failure) return failure
    if (environment.isClosing) throw createShutdownFailure()

    // CORS does not apply to WebSockets. Without this check, any site could make calls with its visitor's cookies, and
    // read the results.
    if (!isTrustedOrigin(upgrade)) {
      throw fail('FORBIDDEN', {
        message: 'A page of another origin may not open a socket. If it is yours, list it in cors.origins.',
      })
    }

    const authFailure = await authorize(callExchange)
    if (environment.isClosing) throw createShutdownFailure()
    return authFailure
  }

  return async (request) => {
    const upgrade = new Exchange(request, environment)
    const handshake = createHandshake(upgrade)
    const callExchange = new Exchange(new SocketRequest(handshake), environment)
    callExchange.id = upgrade.id
    const log = settings.requestLog ? startRequestLog(callExchange, request.target.split('?')[0] as string) : undefined

    let mayOpen = false
    const upgradeRoute: Route = async () => {
      const failure = await check(upgrade, callExchange).catch((error) => mapRequestError(error, callExchange))
      mayOpen = !failure
      return failure ? createProblemReply(callExchange, failure) : { status: 101, headers: {}, body: undefined }
    }

    const reply = await (withMiddleware && !checkHost(request.host) ? withMiddleware(upgradeRoute) : upgradeRoute)(
      upgrade,
    )
    log?.(reply)
    if (mayOpen && reply.status === 101) return handshake
    // A shared cache would give one caller's rejection to every caller of the URL.
    reply.headers['cache-control'] = 'no-store'
    const body = reply.body instanceof Readable ? await text(reply.body) : (reply.body ?? '')
    return addRequestId({ ...reply, body }, upgrade)
  }
}

/** Copies the data of the upgrade request, so that an open socket does not keep the server's request in memory. */
function createHandshake(upgrade: Exchange): Handshake {
  const { target, host, secure, ip } = upgrade.request
  const headers = new Map(upgrade.request.headers())
  const offered = headers.get('sec-websocket-protocol')?.split(/\s*,\s*/) ?? []
  const token = offered.find((each) => each.startsWith(authorizationPrefix))?.slice(authorizationPrefix.length)

  // A browser sends cookies and HTTP authentication with every upgrade. As over HTTP, another origin may use them only
  // if `cors.credentials` is on.
  if (isCrossOrigin(upgrade) && !upgrade.environment.settings.cors?.credentials) {
    headers.delete('cookie')
    if (/^(basic|digest|negotiate|ntlm) /i.test(headers.get('authorization') ?? '')) headers.delete('authorization')
  }

  if (token) headers.set('authorization', decodeToken(token))
  for (const name of headers.keys()) if (headersHiddenFromCalls.test(name)) headers.delete(name)
  return {
    target,
    openedAt: Date.now(),
    host,
    secure,
    ip,
    headers,
    ...(upgrade.environment.settings.requestId && { replyHeaders: getRequestIdHeaders(upgrade) }),
  }
}

function isCrossOrigin(upgrade: Exchange): boolean {
  const origin = upgrade.request.header('origin')
  if (origin === undefined || upgrade.request.header('sec-fetch-site') === 'same-origin') return false
  return origin.replace(/^https?:\/\//, '').toLowerCase() !== upgrade.origin.host?.toLowerCase()
}

/** Decodes the token, and removes the characters that a header cannot contain. */
function decodeToken(token: string): string {
  return Buffer.from(token, 'base64url')
    .toString('latin1')
    .replace(/[\0\r\n]/g, '')
}
