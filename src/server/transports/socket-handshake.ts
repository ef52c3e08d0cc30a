import { Readable } from 'node:stream'
import { text } from 'node:stream/consumers'
import type { Route, Service } from '../core/app/service.ts'
import { Exchange, type IncomingRequest, type Reply } from '../core/call/exchange.ts'
import { fail } from '../core/call/failure.ts'
import { type Refusal, refusalOutside } from '../core/call/outcome.ts'
import { createDoorCheck } from '../core/steps/admission-checks.ts'
import { isFromOwnSide } from '../core/steps/csrf.ts'
import { shuttingDown } from '../core/streams/stream.ts'
import { createHostCheck } from './hosts.ts'
import { createMiddlewareWrapper } from './plugin-routes/middleware.ts'
import { problem } from './replies.ts'
import { startRequestLog } from './request-log.ts'
import { type Handshake, SocketRequest } from './socket-request.ts'

/** The subprotocol that the server picks, if it is offered. A browser needs one picked whenever it offers any. */
export const subprotocol = 'kingpost'

/** A page cannot set headers on a WebSocket, so it may offer this, followed by its `Authorization` header in base64url. */
const authorizationPrefix = 'kingpost.authorization.'

/** Headers of the upgrade itself, and those that belong to one call and so come with its message. */
const headersHiddenFromCalls = /^(sec-websocket-.*|connection|upgrade|idempotency-key|last-event-id)$/

/** Decides whether a socket may open. It gives what each call on that socket will see of the request, or the reply that refuses it. */
export function createHandshakeHandler(service: Service): (request: IncomingRequest) => Promise<Handshake | Reply> {
  const { settings, environment } = service
  const checkHost = createHostCheck(settings)
  const withMiddleware = createMiddlewareWrapper(settings)
  const authorize = createDoorCheck([...service.endpoints.values()], settings)

  async function check(upgrade: Exchange, callExchange: Exchange): Promise<Refusal | undefined> {
    const failure = checkHost(upgrade.request.host) ?? checkHost(upgrade.origin.host)
    if (failure) return failure
    if (environment.isClosing) throw shuttingDown()

    // CORS does not cover sockets: without this, any page could call and read as its visitor.
    if (!isFromOwnSide(upgrade)) {
      throw fail('FORBIDDEN', {
        message: 'A page of another origin may not open a socket. If it is yours, list it in cors.origins.',
      })
    }

    const authFailure = await authorize(callExchange)
    if (environment.isClosing) throw shuttingDown()
    return authFailure
  }

  return async (request) => {
    const upgrade = new Exchange(request, environment)
    const handshake = createHandshake(upgrade)
    const callExchange = new Exchange(new SocketRequest(handshake), environment)
    const log = settings.requestLog ? startRequestLog(callExchange, request.target.split('?')[0] as string) : undefined

    let mayOpen = false
    const upgradeRoute: Route = async () => {
      const failure = await check(upgrade, callExchange).catch((error) => refusalOutside(error, callExchange))
      mayOpen = !failure
      return failure ? problem(callExchange, failure) : { status: 101, headers: {}, body: undefined }
    }

    const reply = await (withMiddleware && !checkHost(request.host) ? withMiddleware(upgradeRoute) : upgradeRoute)(
      upgrade,
    )
    log?.(reply)
    if (mayOpen && reply.status === 101) return handshake
    return { ...reply, body: reply.body instanceof Readable ? await text(reply.body) : (reply.body ?? '') }
  }
}

/** A copy, so that an open socket does not hold on to the server's request. */
function createHandshake(upgrade: Exchange): Handshake {
  const { target, host, secure, ip } = upgrade.request
  const headers = new Map(upgrade.request.headers())
  const offered = headers.get('sec-websocket-protocol')?.split(/\s*,\s*/) ?? []
  const token = offered.find((each) => each.startsWith(authorizationPrefix))?.slice(authorizationPrefix.length)

  // A browser sends these with every upgrade. Over HTTP, another origin gets their use only with cors.credentials.
  if (isCrossOrigin(upgrade) && !upgrade.environment.settings.cors?.credentials) {
    headers.delete('cookie')
    if (/^(basic|digest|negotiate|ntlm) /i.test(headers.get('authorization') ?? '')) headers.delete('authorization')
  }

  if (token) headers.set('authorization', decodeToken(token))
  for (const name of headers.keys()) if (headersHiddenFromCalls.test(name)) headers.delete(name)
  return { target, openedAt: Date.now(), host, secure, ip, headers }
}

function isCrossOrigin(upgrade: Exchange): boolean {
  const origin = upgrade.request.header('origin')
  if (origin === undefined || upgrade.request.header('sec-fetch-site') === 'same-origin') return false
  return origin.replace(/^https?:\/\//, '').toLowerCase() !== upgrade.origin.host?.toLowerCase()
}

/** It leaves out what no header can hold. */
function decodeToken(token: string): string {
  return Buffer.from(token, 'base64url')
    .toString('latin1')
    .replace(/[\0\r\n]/g, '')
}
