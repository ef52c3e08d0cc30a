import { type IncomingMessage, ServerResponse, STATUS_CODES } from 'node:http'
import type { Duplex } from 'node:stream'
import { setTimeout as pause } from 'node:timers/promises'
import { type WebSocket, WebSocketServer } from 'ws'
import { Exchange } from '../core/exchange.ts'
import type { Refusal } from '../core/outcome.ts'
import type { Service } from '../core/service.ts'
import { problem } from '../transports/replies.ts'
import { RpcSocket, type Wire } from '../transports/socket.ts'
import { createHandshaker, subprotocol } from '../transports/socket-handshake.ts'
import type { Handshake } from '../transports/socket-request.ts'
import { NodeRequest } from './node-request.ts'

export interface NodeSockets {
  accept(message: IncomingMessage, socket: Duplex, head: Buffer): Promise<void>
  /** Closes each socket once its calls have ended, or when the signal fires. */
  close(deadline: AbortSignal): Promise<void>
}

/** Replies that a caller has not read. Past this, its further calls wait in the network's buffers and not in ours. */
const maxUnread = 4 * 2 ** 20

export function createNodeSockets(service: Service): NodeSockets {
  const { limits, streams } = service.settings
  const shakeHands = createHandshaker(service)
  const connections = new Set<Connection>()
  let pings: NodeJS.Timeout | undefined

  const server = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: limits.body,
    handleProtocols: (offered) => offered.has(subprotocol) && subprotocol,
  })

  function track(webSocket: WebSocket, socket: Duplex, handshake: Handshake): void {
    const connection = new Connection(service, handshake, webSocket, socket)
    connections.add(connection)
    pings ??= setInterval(() => {
      for (const each of connections) each.ping()
    }, streams.heartbeat).unref()

    webSocket.on('close', () => {
      connections.delete(connection)
      connection.rpc.closed()
      if (connections.size > 0) return
      clearInterval(pings)
      pings = undefined
    })
  }

  return {
    async accept(message, socket, head) {
      const request = new NodeRequest(message, new ServerResponse(message))
      const verdict = await shakeHands(request)

      if ('kind' in verdict) turnAway(socket, verdict, new Exchange(request, service.environment))
      else server.handleUpgrade(message, socket, head, (webSocket) => track(webSocket, socket, verdict))
    },

    async close(deadline) {
      while (connections.size > 0) {
        for (const connection of connections) connection.leave(deadline.aborted)
        await pause(20)
      }
    },
  }
}

function turnAway(socket: Duplex, refusal: Refusal, exchange: Exchange): void {
  const body = problem(exchange, refusal).body as string
  const head = [
    `HTTP/1.1 ${refusal.status} ${STATUS_CODES[refusal.status] ?? 'Failure'}`,
    'connection: close',
    'content-type: application/problem+json',
    `content-length: ${Buffer.byteLength(body)}`,
  ]
  socket.end(`${head.join('\r\n')}\r\n\r\n${body}`, () => socket.destroy())
}

class Connection implements Wire {
  readonly rpc: RpcSocket
  readonly #webSocket: WebSocket
  readonly #socket: Duplex
  #missedPings = 0
  #leftAt: number | undefined

  constructor(service: Service, handshake: Handshake, webSocket: WebSocket, socket: Duplex) {
    this.rpc = new RpcSocket(service, handshake, this)
    this.#webSocket = webSocket
    this.#socket = socket

    const isAlive = (): void => {
      this.#missedPings = 0
    }
    // On a malformed frame, ws has already closed this socket with the code that says why.
    webSocket.on('error', isAlive).on('pong', isAlive)
    webSocket.on('message', (data) => {
      isAlive()
      this.rpc.receive(data.toString().replace(/^\ufeff/, ''))
    })

    socket.on('drain', () => {
      isAlive()
      webSocket.resume()
      this.rpc.drained()
    })
  }

  get isFull(): boolean {
    return this.#socket.writableNeedDrain
  }

  send(text: string): void {
    const socket = this.#socket
    if (this.#webSocket.readyState !== this.#webSocket.OPEN) return

    // What is sent in one turn leaves in one system call.
    if (socket.writableCorked === 0) {
      socket.cork()
      process.nextTick(uncork, socket)
    }
    this.#webSocket.send(text)
    if (socket.writableLength > maxUnread) this.#webSocket.pause()
  }

  /** Two are allowed, since a busy process may not yet have read the answer to the last one. */
  ping(): void {
    if (this.#missedPings++ >= 2) this.#webSocket.terminate()
    else this.#webSocket.ping()
  }

  /** 1001 tells the other end that the server is going away, and that it should come back. */
  leave(isLate: boolean): void {
    if (isLate || Date.now() - (this.#leftAt ?? Infinity) > 1000) {
      this.#webSocket.terminate()
    } else if (this.rpc.isIdle && this.#leftAt === undefined) {
      this.#leftAt = Date.now()
      this.#webSocket.close(1001, 'The server is shutting down.')
    }
  }
}

function uncork(socket: Duplex): void {
  socket.uncork()
}
