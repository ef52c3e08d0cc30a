import { isUtf8 } from 'node:buffer'
import type { Service } from '../../server/core/app/service.ts'
import type { SocketWriter } from '../../server/transports/websocket/rpc-socket.ts'
import { createSocketHandler, type SocketHandler } from '../../server/transports/websocket/socket-handler.ts'
import type { Handshake } from '../../server/transports/websocket/socket-request.ts'
import { closeTimeout, maxBufferedBytes } from '../socket-routes.ts'

/** An open WebSocket of Bun or Deno. A runtime omits the optional methods that it does not support. */
export interface RuntimeSocket {
  send(text: string): void
  /** Returns the number of bytes that have not been sent yet. */
  getBufferedAmount(): number
  close(code: number, reason: string): void
  terminate(): void
  ping?(): void
  pause?(): void
  resume?(): void
}

export type CreateConnection = (socket: RuntimeSocket) => FetchConnection

/** Streams pause while more than this many bytes are unsent. */
export const highWaterMark: number = 64 * 1024

/** One open WebSocket on Bun or Deno. This class limits how much is buffered, and detects a client that has gone. */
export class FetchConnection implements SocketWriter {
  readonly #handler: SocketHandler
  readonly #socket: RuntimeSocket
  readonly #maxMessageBytes: number
  readonly #onEnd: (connection: FetchConnection) => void
  /** Messages that arrived while the client was too slow to read its replies. */
  readonly #queuedMessages: string[] = []
  #queuedLength = 0
  #isOpen = true
  #isPaused = false
  #missedPings = 0
  #closeSentAt: number | undefined

  constructor(
    service: Service,
    handshake: Handshake,
    socket: RuntimeSocket,
    onEnd: (connection: FetchConnection) => void,
  ) {
    this.#handler = createSocketHandler(service, handshake, this)
    this.#socket = socket
    this.#maxMessageBytes = service.settings.limits.body
    this.#onEnd = onEnd
  }

  get isFull(): boolean {
    return !this.#isOpen || this.#socket.getBufferedAmount() > highWaterMark
  }

  send(text: string): void {
    if (this.#isOpen) this.#socket.send(text)
  }

  receive(data: string | Buffer): void {
    if (!this.#isOpen) return
    this.onActivity()

    if (data.length * 3 > this.#maxMessageBytes && Buffer.byteLength(data) > this.#maxMessageBytes)
      this.#close(1009, `A message can have at most ${this.#maxMessageBytes} bytes.`)
    else if (typeof data !== 'string' && !isUtf8(data)) this.#close(1007, 'A message must be JSON in UTF-8.')
    else this.#deliverOrQueue(data.toString())
  }

  /**
   * Called for every frame, which shows that the client is alive. Pauses reading while the client is far behind, so
   * that replies and pongs do not pile up.
   */
  onActivity(): void {
    this.#missedPings = 0
    this.#pauseIfBehind()
  }

  onDrain(): void {
    if (this.isFull) return
    this.#missedPings = 0

    if (this.#isPaused) {
      this.#isPaused = false
      this.#queuedLength = 0
      for (const text of this.#queuedMessages.splice(0)) {
        this.#pauseIfBehind()
        this.#deliverOrQueue(text)
      }
      if (!this.#isPaused) this.#socket.resume?.()
    }
    this.#handler.onDrain()
  }

  /** Allows two unanswered pings, because a busy process may not have read the latest pong yet. */
  ping(): void {
    if (this.#missedPings++ >= 2) this.#terminate()
    else this.#socket.ping?.()
  }

  /**
   * Closes the socket once it is idle. Code 1001 tells the client that the server is going away, so it should
   * reconnect.
   */
  closeForShutdown(isPastDeadline: boolean): void {
    if (isPastDeadline || Date.now() - (this.#closeSentAt ?? Infinity) > closeTimeout) this.#terminate()
    else if (this.#handler.isIdle && this.#socket.getBufferedAmount() === 0)
      this.#close(1001, 'The server is shutting down.')
  }

  onClose(): void {
    this.#isOpen = false
    this.#handler.onClose()
    this.#onEnd(this)
  }

  #deliverOrQueue(text: string): void {
    if (!this.#isOpen) return

    if (!this.#isPaused) {
      this.#handler.receive(text.charCodeAt(0) === 0xfeff ? text.slice(1) : text)
      return
    }
    this.#queuedMessages.push(text)
    // Even an empty message uses some memory.
    this.#queuedLength += text.length + 32
    if (!this.#socket.pause && this.#queuedLength > maxBufferedBytes + this.#maxMessageBytes)
      this.#close(1008, 'The client sent too many calls without reading their responses.')
  }

  #pauseIfBehind(): void {
    if (this.#isPaused || this.#socket.getBufferedAmount() <= maxBufferedBytes) return
    this.#isPaused = true
    this.#socket.pause?.()
  }

  #close(code: number, reason: string): void {
    if (!this.#isOpen) return

    this.#isOpen = false
    this.#closeSentAt = Date.now()
    this.#queuedMessages.length = 0
    this.#handler.onClose()
    this.#socket.close(code, reason)
  }

  #terminate(): void {
    this.#socket.terminate()
    this.onClose()
  }
}
