import type { Service } from '../server/core/app/service.ts'
import { Exchange, type IncomingRequest, type Reply } from '../server/core/call/exchange.ts'
import { createFailureOutcome } from '../server/core/call/outcome.ts'
import { addPluginSockets } from '../server/transports/plugin-routes/socket-paths.ts'
import { addRequestId, createProblemReply } from '../server/transports/replies.ts'

/**
 * The most bytes of replies that may wait for a slow client. Above this limit the server stops reading from the socket,
 * so further calls wait in the network's buffers and not in the server's memory.
 */
export const maxBufferedBytes: number = 4 * 2 ** 20

/** How many milliseconds a client has to answer the close frame at shutdown. */
export const closeTimeout = 1000

export interface SocketRoutes {
  /** Returns the service that handles a socket at this request target, if there is one. */
  find(target: string): Service | undefined
  /** Creates the error reply for an upgrade that the host is not set up to pass on. Logs the reason only once. */
  rejectUpgrade(request: IncomingRequest, fix: string): Reply
}

export function createSocketRoutes(service: Service): SocketRoutes {
  const { paths, logger } = service.settings
  const services = new Map(paths.rpc ? [[paths.rpc, service]] : [])
  if (service.pages) services.set(`${paths.kingpost}/live`, { ...service, endpoints: service.pages.streams })
  addPluginSockets(services, service)
  let wasLogged = false

  return {
    find: (target) => services.get(target.split('?')[0] as string),

    rejectUpgrade(request, fix) {
      const message = `This server does not pass WebSocket connections to Kingpost. ${fix}`
      const exchange = new Exchange(request, service.environment)
      if (!wasLogged) {
        logger.error({}, message)
        service.environment.errors.notify(new Error(message), { source: 'request', message, exchange })
      }
      wasLogged = true
      return addRequestId(createProblemReply(exchange, createFailureOutcome('INTERNAL', message)), exchange)
    },
  }
}

export function isWebSocketUpgrade(request: IncomingRequest): boolean {
  return request.header('upgrade')?.toLowerCase() === 'websocket'
}
