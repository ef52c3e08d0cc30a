import type { Service } from '../core/app/service.ts'
import { PluginConversation } from './plugin-routes/sockets.ts'
import { RpcSocket, type Wire } from './socket.ts'
import type { Handshake } from './socket-request.ts'

/** What a runtime tells of an open socket, whatever is spoken on it. */
export type Conversation = Pick<RpcSocket, 'isIdle' | 'receive' | 'drained' | 'closed'>

export function converse(service: Service, handshake: Handshake, wire: Wire): Conversation {
  return service.socket
    ? new PluginConversation(service, service.socket, handshake, wire)
    : new RpcSocket(service, handshake, wire)
}
