import { IncomingMessage } from 'node:http'
import type { Duplex } from 'node:stream'
import type { PageServer, Service } from '../../server/core/app/service.ts'
import type { SocketRoutes } from '../socket-routes.ts'
import type { NodeSockets } from './sockets.ts'

/** A listener for the `upgrade` event of a `node:http` server. It tells whether the request was one of Kingpost's. */
export type UpgradeListener = (request: IncomingMessage, socket: Duplex, head: Buffer) => boolean

export interface NodeUpgrades {
  listener: UpgradeListener
  isAppUpgrade(request: IncomingMessage): boolean
  /** For a server of our own, the class of request that is an upgrade only when it is one of ours. */
  Message: typeof IncomingMessage
  close(deadline: AbortSignal): Promise<void>
}

/** The socket code is loaded with the first socket, so an app that has none does not start slower for it. */
export function createNodeUpgrades(service: Service, routes: SocketRoutes): NodeUpgrades {
  const { paths, logger } = service.settings
  const socketsByService = new Map<Service, Promise<NodeSockets>>()

  const findService = ({ url = '' }: IncomingMessage): Service | undefined => routes.find(url)
  const findReloads = ({ url }: IncomingMessage): PageServer['reloads'] =>
    url === `${paths.kingpost}/reload` ? service.pages?.reloads : undefined
  const isAppUpgrade = (request: IncomingMessage): boolean =>
    request.method === 'GET' &&
    request.headers.upgrade?.toLowerCase() === 'websocket' &&
    (findService(request) ?? findReloads(request)) !== undefined

  // Node hands every request with an Upgrade header to the `upgrade` listener, and Java's HTTP client sends
  // `Upgrade: h2c` with ordinary calls. Node 20 has no option for this, but goes by what this property says.
  class Message extends IncomingMessage {
    declare asksForUpgrade: boolean

    get upgrade(): boolean {
      return this.asksForUpgrade && isAppUpgrade(this)
    }

    set upgrade(value: boolean) {
      this.asksForUpgrade = value
    }
  }

  return {
    Message,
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
          logger.error({ err: error }, 'A socket could not be opened.')
        })
      return true
    },
  }
}

/** Not a closure, which would keep the request and its bytes for as long as the socket is open. */
function destroy(this: Duplex): void {
  this.destroy()
}
