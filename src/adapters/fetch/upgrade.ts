import { isWorkerd } from '../../contract/workerd.ts'
import type { Service } from '../../server/core/app/service.ts'
import { Exchange } from '../../server/core/call/exchange.ts'
import { mapRequestError } from '../../server/core/call/outcome.ts'
import { addRequestId, createProblemReply } from '../../server/transports/replies.ts'
import { type BunWebSocket, createBunHandlers } from '../bun/sockets.ts'
import { deno } from '../platforms.ts'
import { isWebSocketUpgrade, type SocketRoutes } from '../socket-routes.ts'
import type { FetchRequest } from './request.ts'
import type { FetchSockets } from './sockets.ts'

export interface FetchUpgrades {
  /** Returns undefined unless the request is an upgrade to one of the app's sockets. */
  accept(request: FetchRequest): ReturnType<FetchSockets['accept']> | undefined
  websocket: BunWebSocket
  close(deadline: AbortSignal): Promise<void>
}

/** Handles WebSocket upgrades on Bun and Deno. As on Node, the socket code loads at the first upgrade. */
export function createFetchUpgrades(service: Service, routes: SocketRoutes): FetchUpgrades {
  const socketsByService = new Map<Service, Promise<FetchSockets>>()
  let hasBunHandlers = false

  /** Returns advice for the developer if the host is not set up for WebSockets. */
  function findMissingSetup({ server }: FetchRequest): string | undefined {
    if (isWorkerd) return 'WebSockets are not supported on Cloudflare Workers. Call over HTTP, where streams work too.'
    if (server?.upgrade) return hasBunHandlers ? undefined : 'Give Bun.serve the option websocket: app.websocket().'
    if (deno) return undefined
    return server
      ? 'Call app.attach(server) with your HTTP server.'
      : 'On Node, call app.attach(server). On Bun, pass the server too: app.fetch(request, server).'
  }

  return {
    accept(request) {
      const socketService = isWebSocketUpgrade(request) ? routes.find(request.target) : undefined
      if (!socketService) return undefined

      const fix = findMissingSetup(request)
      if (fix) return Promise.resolve(routes.rejectUpgrade(request, fix))

      const sockets =
        socketsByService.get(socketService) ??
        import('./sockets.ts').then(({ createFetchSockets }) => createFetchSockets(socketService))
      socketsByService.set(socketService, sockets)
      return sockets
        .then((loaded) => loaded.accept(request))
        .catch((error) => {
          const exchange = new Exchange(request, service.environment)
          return addRequestId(createProblemReply(exchange, mapRequestError(error, exchange)), exchange)
        })
    },

    websocket(own) {
      hasBunHandlers = true
      return createBunHandlers(service.settings.limits, own)
    },

    async close(deadline) {
      await Promise.all([...socketsByService.values()].map(async (sockets) => (await sockets).close(deadline)))
    },
  }
}
