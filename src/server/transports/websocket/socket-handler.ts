import type { Service } from '../../core/app/service.ts'
import { PluginSocketHandler } from '../plugin-routes/sockets.ts'
import { RpcSocketHandler, type SocketWriter } from './rpc-socket.ts'
import type { Handshake } from './socket-request.ts'

/** Receives the events of one open WebSocket from an adapter, whichever protocol the socket uses. */
export type SocketHandler = Pick<RpcSocketHandler, 'isIdle' | 'receive' | 'onDrain' | 'onClose'>

/** Creates the handler for a plugin's protocol at a plugin's socket path, and for JSON-RPC at any other path. */
export function createSocketHandler(service: Service, handshake: Handshake, writer: SocketWriter): SocketHandler {
  return service.socket
    ? new PluginSocketHandler(service, service.socket, handshake, writer)
    : new RpcSocketHandler(service, handshake, writer)
}
