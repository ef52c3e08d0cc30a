import { Readable } from 'node:stream'
import type { IncomingRequest, RequestOrigin } from '../../core/call/exchange.ts'
import type { Stream } from '../../core/streams/stream.ts'

/** The data of the upgrade request, which is stored for as long as the socket is open. */
export interface Handshake extends RequestOrigin {
  target: string
  openedAt: number
  headers: Map<string, string>
  /** The headers for the response that opens the socket. */
  replyHeaders?: Record<string, string>
}

/** One call on a socket, represented as a request that has the headers of the handshake. */
export class SocketRequest implements IncomingRequest {
  readonly method = 'WS'
  readonly isSocket = true
  /** For a stream: how many more values the client has requested. */
  credit: number = Infinity
  stream: Stream | undefined = undefined
  readonly #handshake: Handshake
  readonly #idempotencyKey: string | undefined
  readonly #lastEventId: string | undefined
  #listeners: (() => void)[] | undefined
  #isAborted = false

  constructor(handshake: Handshake, idempotencyKey?: string, lastEventId?: string) {
    this.#handshake = handshake
    this.#idempotencyKey = idempotencyKey
    this.#lastEventId = lastEventId
  }

  get target(): string {
    return this.#handshake.target
  }

  get openedAt(): number {
    return this.#handshake.openedAt
  }

  get host(): string | undefined {
    return this.#handshake.host
  }

  get secure(): boolean {
    return this.#handshake.secure
  }

  get ip(): string | undefined {
    return this.#handshake.ip
  }

  /** `Idempotency-Key` and `Last-Event-ID` belong to one call, so they come from its message, never the handshake. */
  header(name: string): string | undefined {
    if (name === 'idempotency-key') return this.#idempotencyKey
    return name === 'last-event-id' ? this.#lastEventId : this.#handshake.headers.get(name)
  }

  headers(): Headers {
    return new Headers([...this.#handshake.headers])
  }

  async readBody(): Promise<Uint8Array> {
    return new Uint8Array()
  }

  streamBody(): Readable {
    return Readable.from([])
  }

  findExactBody(): undefined {
    return undefined
  }

  onAbort(listener: () => void): void {
    if (this.#isAborted) listener()
    else this.#listeners = [...(this.#listeners ?? []), listener]
  }

  abort(): void {
    const listeners = this.#listeners ?? []
    this.#isAborted = true
    this.#listeners = undefined
    for (const listener of listeners) listener()
    this.stream?.cancel()
  }
}
