import { Readable } from 'node:stream'
import { plainAddress } from '../../server/core/app/proxies.ts'
import type { IncomingRequest } from '../../server/core/call/exchange.ts'
import type { Limits } from '../../server/core/options/app-options.ts'
import { collectBody, minProgressBytes, readWithStallTimeout, streamBody } from '../node/body.ts'
import type { ServerInfo } from '../platforms.ts'

/** Gives a body that a host's middleware has read and kept. */
export type ReadCachedBody = () => Promise<ArrayBuffer>

/** A `Request` as a neutral one. Its URL is cut by hand, since parsing it costs as much as a small call. */
export class FetchRequest implements IncomingRequest {
  readonly method: string
  target: string
  readonly request: Request
  readonly server: ServerInfo | undefined
  /** All of the reply has been handed over. */
  isAnswered = false
  readonly #url: string
  readonly #pathStart: number
  readonly #headers: Headers
  readonly #readCachedBody: ReadCachedBody | undefined

  constructor(request: Request, server?: ServerInfo, readCachedBody?: ReadCachedBody) {
    const { url } = request
    // Bun gives the bare target when the request names no usable host.
    const start = url[0] === '/' ? 0 : url.indexOf('/', url.indexOf('//') + 2)
    const fragment = url.indexOf('#', start)

    this.method = request.method
    this.target = start < 0 ? '/' : fragment < 0 ? url.slice(start) : url.slice(start, fragment)
    this.request = request
    this.server = server
    this.#url = url
    this.#pathStart = start
    this.#headers = request.headers
    this.#readCachedBody = readCachedBody
  }

  /** Deno pastes the header into the URL unchecked, so behind a server it is the header that is judged. */
  get host(): string | undefined {
    const sent = this.server && this.#headers.get('host')
    return sent ?? (this.#pathStart > 0 ? this.#url.slice(this.#url.indexOf('//') + 2, this.#pathStart) : undefined)
  }

  get secure(): boolean {
    return this.#url.startsWith('https:')
  }

  get ip(): string | undefined {
    const { server } = this
    if (server?.remoteAddr?.transport === 'unix' || (server?.requestIP && server.port === undefined)) return 'unix'

    const address =
      server?.requestIP?.(this.request)?.address ??
      server?.remoteAddr?.hostname ??
      server?.incoming?.socket?.remoteAddress
    return address && plainAddress(address)
  }

  header(name: string): string | undefined {
    return this.#headers.get(name) ?? undefined
  }

  headers(): Headers {
    return this.#headers
  }

  readBody(limits: Limits): Promise<Uint8Array | undefined> {
    const length = Number(this.#headers.get('content-length') ?? Number.NaN)
    if (length > limits.body) return Promise.resolve(undefined)

    // A server holds a body to its declared length, and one this small has a single deadline, so it needs no stream.
    if (
      length <= minProgressBytes &&
      this.server &&
      !this.request.bodyUsed &&
      !this.#headers.has('transfer-encoding')
    ) {
      return readWithStallTimeout(this.request.arrayBuffer(), limits)
    }
    const body = this.#openBody()
    return collectBody(body, limits).finally(() => body.destroy())
  }

  streamBody(limits: Limits): Readable {
    return streamBody(this.#openBody(), limits)
  }

  onAbort(listener: () => void): void {
    const { signal } = this.request
    // Deno fires the signal after every reply.
    const notifyUnlessAnswered = (): void => {
      if (!this.isAnswered) listener()
    }

    if (signal.aborted) notifyUnlessAnswered()
    else signal.addEventListener('abort', notifyUnlessAnswered, { once: true })
  }

  async *#streamCachedBody(readCachedBody: ReadCachedBody): AsyncGenerator<Buffer> {
    yield Buffer.from(await readCachedBody())
  }

  /** What is left unread stays with the server that made the request, since a cancel could reset its connection. */
  #openBody(): Readable {
    if (this.request.bodyUsed) {
      if (this.#readCachedBody) return Readable.from(this.#streamCachedBody(this.#readCachedBody))
      throw new Error('Something read the body before Kingpost did. Pass Kingpost the request unread.')
    }

    const reader = this.request.body?.getReader()
    if (!reader) return Readable.from([])

    const readable = new Readable({
      read() {
        reader.read().then(
          ({ done, value }) => this.push(done ? null : value),
          (error) => this.destroy(error),
        )
      },
    })
    // The caller may leave when nothing is reading any more.
    readable.on('error', () => {})
    this.onAbort(() => readable.destroy(new Error('The caller left.')))
    return readable
  }
}
