import { IncomingMessage } from 'node:http'
import type { Duplex } from 'node:stream'
import type { PageServer, Service } from '../../server/core/app/service.ts'
import type { SocketRoutes } from '../socket-routes.ts'
import type { NodeSockets } from './sockets.ts'

/** A listener for the `upgrade` event of a `node:http` server. Returns true if Kingpost handles the request. */
export type UpgradeListener = (request: IncomingMessage, socket: Duplex, head: Buffer) => boolean

export interface NodeUpgrades {
  listener: UpgradeListener
  isAppUpgrade(request: IncomingMessage): boolean
  /** The request class for Kingpost's own server. It counts only requests for the app's sockets as upgrades. */
  Message: typeof IncomingMessage
  close(deadline: AbortSignal): Promise<void>
}

/** Handles WebSocket upgrades on Node. The socket code loads at the first upgrade, so it does not slow the start. */
export function createNodeUpgrades(service: Service, routes: SocketRoutes): NodeUpgrades {
  const { paths } = service.settings
  const socketsByService = new Map<Service, Promise<NodeSockets>>()

  const findService = ({ url = '' }: IncomingMessage): Service | undefined => routes.find(url)
  const findReloads = ({ url }: IncomingMessage): PageServer['reloads'] =>
    url === `${paths.kingpost}/reload` ? service.pages?.reloads : undefined
  const isAppUpgrade = (request: IncomingMessage): boolean =>
    isWebSocketRequest(request) && (findService(request) ?? findReloads(request)) !== undefined

  return {
    Message: createMessageClass(isAppUpgrade),
    isAppUpgrade,

    async close(deadline) {
      await Promise.all([...socketsByService.values()].map(async (sockets) => (await sockets).close(deadline)))
    },

    listener(request, socket, head) {
      if (!isAppUpgrade(request)) return false

      socket.on('error', destroy)
      const socketService = findService(request)
      if (!socketService) {
        findReloads(request)?.accept(request, socket, head)
        return true
      }

      const sockets =
        socketsByService.get(socketService) ??
        import('./sockets.ts').then(({ createNodeSockets }) => createNodeSockets(socketService))
      socketsByService.set(socketService, sockets)
      sockets
        .then((loaded) => loaded.accept(request, socket, head))
        .catch((error) => {
          socket.destroy()
          service.environment.errors.report(error, { source: 'request', message: 'A WebSocket could not be opened.' })
        })
      return true
    },
  }
}

/**
 * Node passes every request with an Upgrade header to the `upgrade` listener, but Java's HTTP client sends `Upgrade: h2c`
 * with ordinary calls. Node 20 has no option for this, but it obeys the request's `upgrade` property.
 */
export function createMessageClass(isUpgrade: (request: IncomingMessage) => boolean): typeof IncomingMessage {
  return class Message extends IncomingMessage {
    declare asksForUpgrade: boolean

    get upgrade(): boolean {
      return this.asksForUpgrade && isUpgrade(this)
    }

    set upgrade(value: boolean) {
      this.asksForUpgrade = value
    }
  }
}

export function isWebSocketRequest({ method, headers }: IncomingMessage): boolean {
  return method === 'GET' && headers.upgrade?.toLowerCase() === 'websocket'
}

/** A closure in its place would keep the request and its bytes in memory for as long as the socket is open. */
function destroy(this: Duplex): void {
  this.destroy()
}
