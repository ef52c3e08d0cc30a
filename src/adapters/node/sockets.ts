import { isUtf8 } from 'node:buffer'
import { type IncomingMessage, ServerResponse, STATUS_CODES } from 'node:http'
import type { Duplex } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { type WebSocket, WebSocketServer } from 'ws'
import type { Service } from '../../server/core/app/service.ts'
import type { Reply } from '../../server/core/call/exchange.ts'
import { createHandshakeHandler, subprotocol } from '../../server/transports/websocket/handshake.ts'
import type { SocketWriter } from '../../server/transports/websocket/rpc-socket.ts'
import { createSocketHandler, type SocketHandler } from '../../server/transports/websocket/socket-handler.ts'
import type { Handshake } from '../../server/transports/websocket/socket-request.ts'
import { closeTimeout, maxBufferedBytes } from '../socket-routes.ts'
import { NodeRequest } from './request.ts'

export interface NodeSockets {
  accept(message: IncomingMessage, socket: Duplex, head: Buffer): Promise<void>
  /** Closes each socket once its calls have ended, or when `deadline` aborts. */
  close(deadline: AbortSignal): Promise<void>
}

export function createNodeSockets(service: Service): NodeSockets {
  const { limits, streams } = service.settings
  const handleHandshake = createHandshakeHandler(service)
  const connections = new Set<NodeConnection>()
  /** The sockets whose handshakes are still being checked. */
  const opening = new Set<Duplex>()
  let pingTimer: NodeJS.Timeout | undefined

  const server = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    autoPong: false,
    maxPayload: limits.body,
    handleProtocols: (offered) => offered.has(subprotocol) && subprotocol,
  })

  function track(webSocket: WebSocket, socket: Duplex, handshake: Handshake): void {
    const connection = new NodeConnection(service, handshake, webSocket, socket)
    connections.add(connection)
    pingTimer ??= setInterval(() => {
      for (const each of connections) each.ping()
    }, streams.heartbeat).unref()

    webSocket.on('close', () => {
      connections.delete(connection)
      if (connections.size > 0) return
      clearInterval(pingTimer)
      pingTimer = undefined
    })
  }

  return {
    async accept(message, socket, head) {
      opening.add(socket)
      const request = new NodeRequest(message, new ServerResponse(message))
      const result = await handleHandshake(request).finally(() => opening.delete(socket))

      if ('status' in result) return writeRejection(socket, result)

      // The upgrade is synchronous, so the listener sees only the headers of this response.
      const addHeaders = (lines: string[]): void => {
        for (const [name, value] of Object.entries(result.replyHeaders ?? {})) lines.push(`${name}: ${value}`)
      }
      server.on('headers', addHeaders)
      try {
        server.handleUpgrade(message, socket, head, (webSocket) => track(webSocket, socket, result))
      } finally {
        server.off('headers', addHeaders)
      }
    },

    async close(deadline) {
      while (connections.size > 0 || (opening.size > 0 && !deadline.aborted)) {
        for (const connection of connections) connection.closeForShutdown(deadline.aborted)
        await sleep(20)
      }
      for (const socket of opening) socket.destroy()
    },
  }
}

function writeRejection(socket: Duplex, { status, headers, body }: Reply): void {
  const all = { ...headers, connection: 'close', 'content-length': String(Buffer.byteLength(body as string)) }
  const lines = Object.entries(all).flatMap(([name, value]) => [value].flat().map((each) => `${name}: ${each}\r\n`))

  socket.write(`HTTP/1.1 ${status} ${STATUS_CODES[status] ?? 'Failure'}\r\n${lines.join('')}\r\n`, 'latin1')
  socket.end(body, () => socket.destroy())
}

/** One open WebSocket on Node. This class limits how much is buffered, and detects a client that has gone. */
class NodeConnection implements SocketWriter {
  readonly #handler: SocketHandler
  readonly #webSocket: WebSocket
  readonly #socket: Duplex
  /**
   * Messages that arrived in the same read as the call whose reply filled the buffer. `ws` still emits these messages
   * after the socket is paused.
   */
  readonly #queuedMessages: Buffer[] = []
  #unansweredPing: Buffer | undefined
  #missedPings = 0
  #closeSentAt: number | undefined

  constructor(service: Service, handshake: Handshake, webSocket: WebSocket, socket: Duplex) {
    this.#handler = createSocketHandler(service, handshake, this)
    this.#webSocket = webSocket
    this.#socket = socket

    // After a malformed frame, `ws` has already sent a close code. The client may never answer, so calls stop at once.
    const end = (): void => this.#handler.onClose()
    webSocket.on('error', end).on('close', end)
    webSocket.on('message', (data) => this.#receive(data as Buffer))
    webSocket.on('ping', (data) => this.#pong(data))

    socket.on('drain', () => this.#onDrain())
    // Any data shows that the client is alive. A client cannot answer a ping in the middle of a long message.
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

    // Corking sends all messages of one tick in a single system call.
    if (socket.writableCorked === 0) {
      socket.cork()
      process.nextTick(uncork, socket)
    }
    this.#webSocket.send(text)
  }

  /** Allows two unanswered pings, because a busy process may not have read the latest pong yet. */
  ping(): void {
    if (this.#missedPings++ >= 2) this.#webSocket.terminate()
    else this.#webSocket.ping()
  }

  /**
   * Closes the socket once it is idle. Code 1001 tells the client that the server is going away, so it should
   * reconnect.
   */
  closeForShutdown(isPastDeadline: boolean): void {
    if (isPastDeadline || Date.now() - (this.#closeSentAt ?? Infinity) > closeTimeout) {
      this.#webSocket.terminate()
    } else if (this.#closeSentAt === undefined && this.#handler.isIdle && this.#socket.writableLength === 0) {
      this.#closeSentAt = Date.now()
      this.#webSocket.close(1001, 'The server is shutting down.')
    }
  }

  #receive(data: Buffer): void {
    if (!this.#isOpen) return

    if (this.#socket.writableLength > maxBufferedBytes || this.#webSocket.isPaused) {
      this.#queuedMessages.push(data)
      this.#webSocket.pause()
    } else if (isUtf8(data)) {
      this.#handler.receive(data.toString().replace(/^\ufeff/, ''))
    } else {
      // `ws` validates UTF-8 only in text frames, and some clients send their JSON in binary frames.
      this.#webSocket.close(1007, 'A message must be JSON in UTF-8.')
      this.#handler.onClose()
    }
  }

  /**
   * Pongs would pile up for a client that does not read. RFC 6455 section 5.5.3 allows answering only the latest ping.
   */
  #pong(data: Buffer): void {
    this.#unansweredPing = this.isFull ? data : undefined
    if (!this.#unansweredPing) this.#webSocket.pong(data)
  }

  #onDrain(): void {
    this.#missedPings = 0
    if (this.#unansweredPing) this.#pong(this.#unansweredPing)
    this.#webSocket.resume()
    for (const data of this.#queuedMessages.splice(0)) this.#receive(data)
    this.#handler.onDrain()
  }
}

function uncork(socket: Duplex): void {
  socket.uncork()
}
