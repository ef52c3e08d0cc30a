import { setTimeout as sleep } from 'node:timers/promises'
import type { Service } from '../../server/core/app/service.ts'
import { Exchange, type Reply } from '../../server/core/call/exchange.ts'
import { createFailureOutcome } from '../../server/core/call/outcome.ts'
import { addRequestId, createProblemReply } from '../../server/transports/replies.ts'
import { createHandshakeHandler, subprotocol } from '../../server/transports/websocket/handshake.ts'
import type { Handshake } from '../../server/transports/websocket/socket-request.ts'
import { upgradeOnBun } from '../bun/sockets.ts'
import { upgradeOnDeno } from '../deno/sockets.ts'
import type { BunServer } from '../platforms.ts'
import { FetchConnection, type RuntimeSocket } from './connection.ts'
import type { FetchRequest } from './request.ts'

export interface FetchSockets {
  /** Resolves with the response that opens the socket, or with the error reply that rejects the upgrade. */
  accept(request: FetchRequest): Promise<{ upgradeResponse: Response } | Reply>
  /** Closes each socket once its calls have ended, or when `deadline` aborts. */
  close(deadline: AbortSignal): Promise<void>
}

export function createFetchSockets(service: Service): FetchSockets {
  const { heartbeat } = service.settings.streams
  const handleHandshake = createHandshakeHandler(service)
  const connections = new Set<FetchConnection>()
  let pingTimer: NodeJS.Timeout | undefined

  function track(handshake: Handshake, socket: RuntimeSocket): FetchConnection {
    const connection = new FetchConnection(service, handshake, socket, untrack)
    connections.add(connection)
    if (socket.ping) pingTimer ??= setInterval(pingAll, heartbeat).unref()
    // A socket that was accepted just before the shutdown may open after the other sockets were closed.
    if (service.environment.isClosing) connection.closeForShutdown(false)
    return connection
  }

  function pingAll(): void {
    for (const connection of connections) connection.ping()
  }

  function untrack(connection: FetchConnection): void {
    connections.delete(connection)
    if (connections.size > 0) return
    clearInterval(pingTimer)
    pingTimer = undefined
  }

  return {
    async accept(request) {
      const { server } = request
      const result = await handleHandshake(request)
      if ('status' in result) return result

      const isOffered = request
        .header('sec-websocket-protocol')
        ?.split(/\s*,\s*/)
        .includes(subprotocol)
      const headers = { ...result.replyHeaders, ...(isOffered && { 'sec-websocket-protocol': subprotocol }) }
      const connect = track.bind(undefined, result)
      const response = server?.upgrade
        ? upgradeOnBun(request.request, server as BunServer, headers, connect)
        : upgradeOnDeno(request.request, heartbeat, headers, connect)
      if (response) return { upgradeResponse: response }

      const failure = createFailureOutcome('INVALID_REQUEST', 'The request is not a valid WebSocket handshake.')
      const exchange = new Exchange(request, service.environment)
      return addRequestId(createProblemReply(exchange, failure), exchange)
    },

    async close(deadline) {
      while (connections.size > 0) {
        for (const connection of connections) connection.closeForShutdown(deadline.aborted)
        await sleep(20)
      }
    },
  }
}
