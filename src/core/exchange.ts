import { randomUUID } from 'node:crypto'
import { parse } from 'cookie'

/** An HTTP request, whatever server it came through. */
export interface IncomingRequest {
  readonly method: string
  /** The path and query string, as sent. */
  readonly target: string
  readonly host: string | undefined
  readonly secure: boolean
  readonly ip: string | undefined
  /** Takes a name in lower case. */
  header(name: string): string | undefined
  headers(): Headers
  /** The whole body, or `undefined` as soon as it is known to be over `limit` bytes. */
  readBody(limit: number): Promise<Uint8Array | undefined>
  /** Calls the listener if the caller leaves, or has left, before the reply is complete. */
  onAbort(listener: () => void): void
}

export interface Reply {
  status: number
  headers: Record<string, string | string[]>
  body: string | undefined
}

/** What the calls of one request share: the request, and the parts of the reply that they have set. */
export class Exchange {
  readonly request: IncomingRequest
  status: number | undefined = undefined
  replyHeaders: Reply['headers'] | undefined = undefined
  #id: string | undefined
  #cookies: Record<string, string | undefined> | undefined

  constructor(request: IncomingRequest) {
    this.request = request
  }

  get id(): string {
    this.#id ??= randomUUID()
    return this.#id
  }

  get url(): URL {
    const { secure, host, target } = this.request
    return new URL(`${secure ? 'https' : 'http'}://${host ?? 'localhost'}${target}`)
  }

  cookie(name: string): string | undefined {
    this.#cookies ??= parse(this.request.header('cookie') ?? '')
    return this.#cookies[name]
  }

  /** Sets a header of the reply, by a name in lower case. Cookies add up, since each needs a line of its own. */
  setHeader(name: string, value: string): void {
    this.replyHeaders ??= {}
    this.replyHeaders[name] = name === 'set-cookie' ? [...(this.replyHeaders[name] ?? []), value] : value
  }
}
