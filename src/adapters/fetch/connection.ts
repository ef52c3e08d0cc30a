import { isUtf8 } from 'node:buffer'
import type { Service } from '../../server/core/app/service.ts'
import { type Conversation, converse } from '../../server/transports/conversation.ts'
import type { Wire } from '../../server/transports/socket.ts'
import type { Handshake } from '../../server/transports/socket-request.ts'
import { closingTime, maxUnread } from '../socket-routes.ts'

/** An open socket of Bun's or Deno's. What a runtime cannot do, it leaves out. */
export interface Peer {
  send(text: string): void
  /** The bytes that have not yet gone out. */
  getBufferedAmount(): number
  close(code: number, reason: string): void
  terminate(): void
  ping?(): void
  pause?(): void
  resume?(): void
}

export type Connect = (peer: Peer) => FetchConnection

/** Past this many unsent bytes, streams wait. */
export const highWater: number = 64 * 1024

/** One open socket: it keeps what is buffered within bounds, and notices when the other end has gone. */
export class FetchConnection implements Wire {
  readonly #rpc: Conversation
  readonly #peer: Peer
  readonly #maxMessage: number
  readonly #onEnd: (connection: FetchConnection) => void
  /** Messages that came while the caller was behind on its replies. */
  readonly #waiting: string[] = []
  #waitingLength = 0
  #isOpen = true
  #isPaused = false
  #missedPings = 0
  #leftAt: number | undefined

  constructor(service: Service, handshake: Handshake, peer: Peer, onEnd: (connection: FetchConnection) => void) {
    this.#rpc = converse(service, handshake, this)
    this.#peer = peer
    this.#maxMessage = service.settings.limits.body
    this.#onEnd = onEnd
  }

  get isFull(): boolean {
    return !this.#isOpen || this.#peer.getBufferedAmount() > highWater
  }

  send(text: string): void {
    if (this.#isOpen) this.#peer.send(text)
  }

  receive(data: string | Buffer): void {
    if (!this.#isOpen) return
    this.heard()

    if (data.length * 3 > this.#maxMessage && Buffer.byteLength(data) > this.#maxMessage)
      this.#close(1009, `A message has at most ${this.#maxMessage} bytes.`)
    else if (typeof data !== 'string' && !isUtf8(data)) this.#close(1007, 'A message must be JSON in UTF-8.')
    else this.#take(data.toString())
  }

  /** Any frame is a sign of life. Its answer must not pile up, so reading stops while the caller is far behind. */
  heard(): void {
    this.#missedPings = 0
    this.#pauseIfBehind()
  }

  drained(): void {
    if (this.isFull) return
    this.#missedPings = 0

    if (this.#isPaused) {
      this.#isPaused = false
      this.#waitingLength = 0
      for (const text of this.#waiting.splice(0)) {
        this.#pauseIfBehind()
        this.#take(text)
      }
      if (!this.#isPaused) this.#peer.resume?.()
    }
    this.#rpc.drained()
  }

  /** Two are allowed, since a busy process may not yet have read the answer to the last one. */
  ping(): void {
    if (this.#missedPings++ >= 2) this.#terminate()
    else this.#peer.ping?.()
  }

  /** 1001 tells the other end that the server is going away, and that it should come back. */
  leave(isLate: boolean): void {
    if (isLate || Date.now() - (this.#leftAt ?? Infinity) > closingTime) this.#terminate()
    else if (this.#rpc.isIdle && this.#peer.getBufferedAmount() === 0) this.#close(1001, 'The server is shutting down.')
  }

  closed(): void {
    this.#isOpen = false
    this.#rpc.closed()
    this.#onEnd(this)
  }

  #take(text: string): void {
    if (!this.#isOpen) return

    if (!this.#isPaused) {
      this.#rpc.receive(text.charCodeAt(0) === 0xfeff ? text.slice(1) : text)
      return
    }
    this.#waiting.push(text)
    // Each costs a little memory, however short it is.
    this.#waitingLength += text.length + 32
    if (!this.#peer.pause && this.#waitingLength > maxUnread + this.#maxMessage)
      this.#close(1008, 'Too many calls were sent while their replies went unread.')
  }

  #pauseIfBehind(): void {
    if (this.#isPaused || this.#peer.getBufferedAmount() <= maxUnread) return
    this.#isPaused = true
    this.#peer.pause?.()
  }

  #close(code: number, reason: string): void {
    if (!this.#isOpen) return

    this.#isOpen = false
    this.#leftAt = Date.now()
    this.#waiting.length = 0
    this.#rpc.closed()
    this.#peer.close(code, reason)
  }

  #terminate(): void {
    this.#peer.terminate()
    this.closed()
  }
}
