import { isUtf8 } from 'node:buffer'
import { type IncomingMessage, ServerResponse, STATUS_CODES } from 'node:http'
import type { Duplex } from 'node:stream'
import { setTimeout as pause } from 'node:timers/promises'
import { type WebSocket, WebSocketServer } from 'ws'
import type { Service } from '../../server/core/app/service.ts'
import type { Reply } from '../../server/core/call/exchange.ts'
import { type Conversation, converse } from '../../server/transports/conversation.ts'
import type { Wire } from '../../server/transports/socket.ts'
import { createHandshaker, subprotocol } from '../../server/transports/socket-handshake.ts'
import type { Handshake } from '../../server/transports/socket-request.ts'
import { closingTime, maxUnread } from '../socket-routes.ts'
import { NodeRequest } from './request.ts'

export interface NodeSockets {
  accept(message: IncomingMessage, socket: Duplex, head: Buffer): Promise<void>
  /** Closes each socket once its calls have ended, or when the signal fires. */
  close(deadline: AbortSignal): Promise<void>
}

export function createNodeSockets(service: Service): NodeSockets {
  const { limits, streams } = service.settings
  const shakeHands = createHandshaker(service)
  const connections = new Set<Connection>()
  /** Those whose caller is still being checked. */
  const opening = new Set<Duplex>()
  let pings: NodeJS.Timeout | undefined

  const server = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    autoPong: false,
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
      if (connections.size > 0) return
      clearInterval(pings)
      pings = undefined
    })
  }

  return {
    async accept(message, socket, head) {
      opening.add(socket)
      const request = new NodeRequest(message, new ServerResponse(message))
      const verdict = await shakeHands(request).finally(() => opening.delete(socket))

      if ('status' in verdict) turnAway(socket, verdict)
      else server.handleUpgrade(message, socket, head, (webSocket) => track(webSocket, socket, verdict))
    },

    async close(deadline) {
      while (connections.size > 0 || (opening.size > 0 && !deadline.aborted)) {
        for (const connection of connections) connection.leave(deadline.aborted)
        await pause(20)
      }
      for (const socket of opening) socket.destroy()
    },
  }
}

function turnAway(socket: Duplex, { status, headers, body }: Reply): void {
  const all = { ...headers, connection: 'close', 'content-length': String(Buffer.byteLength(body as string)) }
  const lines = Object.entries(all).flatMap(([name, value]) => [value].flat().map((each) => `${name}: ${each}\r\n`))

  socket.write(`HTTP/1.1 ${status} ${STATUS_CODES[status] ?? 'Failure'}\r\n${lines.join('')}\r\n`, 'latin1')
  socket.end(body, () => socket.destroy())
}

/** One open socket: it keeps what is buffered within bounds, and notices when the other end has gone. */
class Connection implements Wire {
  readonly #rpc: Conversation
  readonly #webSocket: WebSocket
  readonly #socket: Duplex
  /** Messages that came in one read with the call whose reply filled the buffer. Pausing does not hold those back. */
  readonly #waiting: Buffer[] = []
  #unansweredPing: Buffer | undefined
  #missedPings = 0
  #leftAt: number | undefined

  constructor(service: Service, handshake: Handshake, webSocket: WebSocket, socket: Duplex) {
    this.#rpc = converse(service, handshake, this)
    this.#webSocket = webSocket
    this.#socket = socket

    // On a malformed frame, ws has already sent the close code that says why. The other end may never answer it.
    const end = (): void => this.#rpc.closed()
    webSocket.on('error', end).on('close', end)
    webSocket.on('message', (data) => this.#receive(data as Buffer))
    webSocket.on('ping', (data) => this.#pong(data))

    socket.on('drain', () => this.#drained())
    // Any bytes are a sign of life: in the middle of a long message, the other end cannot answer a ping.
    socket.on('data', () => {
      this.#missedPings = 0
    })
  }

  get isFull(): boolean {
    return this.#socket.writableNeedDrain || !this.#isOpen
  }

  get #isOpen(): boolean {
    return this.#webSocket.readyState === this.#webSocket.OPEN
  }

  send(text: string): void {
    const socket = this.#socket
    if (!this.#isOpen) return

    // What is sent in one turn leaves in one system call.
    if (socket.writableCorked === 0) {
      socket.cork()
      process.nextTick(uncork, socket)
    }
    this.#webSocket.send(text)
  }

  /** Two are allowed, since a busy process may not yet have read the answer to the last one. */
  ping(): void {
    if (this.#missedPings++ >= 2) this.#webSocket.terminate()
    else this.#webSocket.ping()
  }

  /** 1001 tells the other end that the server is going away, and that it should come back. */
  leave(isLate: boolean): void {
    if (isLate || Date.now() - (this.#leftAt ?? Infinity) > closingTime) {
      this.#webSocket.terminate()
    } else if (this.#leftAt === undefined && this.#rpc.isIdle && this.#socket.writableLength === 0) {
      this.#leftAt = Date.now()
      this.#webSocket.close(1001, 'The server is shutting down.')
    }
  }

  #receive(data: Buffer): void {
    if (!this.#isOpen) return

    if (this.#socket.writableLength > maxUnread || this.#webSocket.isPaused) {
      this.#waiting.push(data)
      this.#webSocket.pause()
    } else if (isUtf8(data)) {
      this.#rpc.receive(data.toString().replace(/^\ufeff/, ''))
    } else {
      // ws checks only text frames, and some clients send their JSON as binary ones.
      this.#webSocket.close(1007, 'A message must be JSON in UTF-8.')
      this.#rpc.closed()
    }
  }

  /** Answers would pile up for a caller that does not read. RFC 6455 section 5.5.3 allows answering only the latest. */
  #pong(data: Buffer): void {
    this.#unansweredPing = this.isFull ? data : undefined
    if (!this.#unansweredPing) this.#webSocket.pong(data)
  }

  #drained(): void {
    this.#missedPings = 0
    if (this.#unansweredPing) this.#pong(this.#unansweredPing)
    this.#webSocket.resume()
    for (const data of this.#waiting.splice(0)) this.#receive(data)
    this.#rpc.drained()
  }
}

function uncork(socket: Duplex): void {
  socket.uncork()
}
