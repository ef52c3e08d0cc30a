import type { Service } from '../core/app/service.ts'
import { PluginSocketHandler } from './plugin-routes/sockets.ts'
import { RpcSocketHandler, type SocketWriter } from './socket.ts'
import type { Handshake } from './socket-request.ts'

/** What a runtime tells of an open socket, whatever is spoken on it. */
export type SocketHandler = Pick<RpcSocketHandler, 'isIdle' | 'receive' | 'onDrain' | 'onClose'>

export function createSocketHandler(service: Service, handshake: Handshake, writer: SocketWriter): SocketHandler {
  return service.socket
    ? new PluginSocketHandler(service, service.socket, handshake, writer)
    : new RpcSocketHandler(service, handshake, writer)
}
