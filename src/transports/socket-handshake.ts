import { createDoorCheck } from '../core/admission-checks.ts'
import { Exchange, type IncomingRequest } from '../core/exchange.ts'
import { fail } from '../core/failure.ts'
import { type Refusal, refusalOutside } from '../core/outcome.ts'
import type { Service } from '../core/service.ts'
import { isFromOwnSide } from '../core/steps/csrf.ts'
import { shuttingDown } from '../core/streams/stream.ts'
import { createHostCheck } from './hosts.ts'
import { type Handshake, SocketRequest } from './socket-request.ts'

/** The subprotocol that the server picks, if it is offered. A browser needs one picked whenever it offers any. */
export const subprotocol = 'kingpost'

/** A page cannot set headers on a WebSocket, so it may offer this, followed by its `Authorization` header in base64url. */
const authorizationPrefix = 'kingpost.authorization.'

/** Decides whether a socket may open. It gives what each call on that socket will see of the request, or a refusal. */
export function createHandshaker(service: Service): (request: IncomingRequest) => Promise<Handshake | Refusal> {
  const { settings, environment } = service
  const checkHost = createHostCheck(settings)
  const checkCaller = createDoorCheck([...service.endpoints.values()], settings)

  return async (request) => {
    const handshake = handshakeOf(request)
    const exchange = new Exchange(new SocketRequest(handshake), environment)

    try {
      const refusal = checkHost(request.host) ?? checkHost(exchange.origin.host)
      if (refusal) return refusal
      if (environment.isClosing) throw shuttingDown()

      // CORS does not cover sockets: without this, any page could call and read as its visitor.
      if (!isFromOwnSide(exchange)) {
        throw fail('FORBIDDEN', {
          message: 'A page of another origin may not open a socket. If it is yours, list it in cors.origins.',
        })
      }
      return (await checkCaller(exchange)) ?? handshake
    } catch (error) {
      return refusalOutside(error, exchange)
    }
  }
}

/** A copy, so that an open socket does not hold on to the server's request. */
function handshakeOf(request: IncomingRequest): Handshake {
  const { target, host, secure, ip } = request
  const headers = new Map(request.headers())
  const offered = headers.get('sec-websocket-protocol')?.split(/\s*,\s*/) ?? []
  const token = offered.find((each) => each.startsWith(authorizationPrefix))?.slice(authorizationPrefix.length)

  if (token)
    headers.set(
      'authorization',
      Buffer.from(token, 'base64url')
        .toString('latin1')
        .replace(/[\0\r\n]/g, ''),
    )
  for (const name of headers.keys()) if (/^(sec-websocket-|connection$|upgrade$)/.test(name)) headers.delete(name)
  return { target, host, secure, ip, headers }
}
