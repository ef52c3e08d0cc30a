import { Readable } from 'node:stream'
import type { IncomingRequest } from '../../server/core/call/exchange.ts'
import { normalizeAddress } from '../../server/core/call/proxies.ts'
import type { Limits } from '../../server/core/options/limits.ts'
import { collectBody, minProgressBytes, readWithStallTimeout, streamBody } from '../node/body.ts'
import { createConsumedBodyError } from '../parsed-body.ts'
import { isInNext, type ServerInfo } from '../platforms.ts'
import { type HostContext, readCloudflareAddress } from './host-context.ts'

/** A body that the host's middleware may have read and cached. Hono's request is one. */
export interface CachedBody {
  arrayBuffer(): Promise<ArrayBuffer>
  /** The forms in which the body has been read. Every other form is made from the first. */
  bodyCache?: object
}

/**
 * Adapts a Fetch `Request` to `IncomingRequest`. The URL is sliced by hand, because parsing it takes as long as a small
 * call.
 */
export class FetchRequest implements IncomingRequest {
  readonly method: string
  target: string
  readonly request: Request
  readonly server: ServerInfo | undefined
  /** True once the whole reply has been passed to the runtime. */
  isAnswered = false
  readonly mountedTarget: string | undefined
  readonly #givenIp: string | undefined
  readonly #url: string
  readonly #pathStart: number
  readonly #headers: Headers
  readonly #cachedBody: CachedBody | undefined

  constructor(request: Request, server?: ServerInfo, cachedBody?: CachedBody, host?: HostContext) {
    const { url } = request
    // If the request has no usable Host header, Bun's `url` is only the request target.
    const start = url[0] === '/' ? 0 : url.indexOf('/', url.indexOf('//') + 2)
    const fragment = url.indexOf('#', start)
    const end = fragment < 0 ? url.length : fragment

    this.method = request.method
    this.target = start < 0 ? '/' : url.slice(start, end)
    this.request = request
    this.server = server
    this.#url = url
    this.#pathStart = start
    this.#headers = request.headers
    this.#cachedBody = cachedBody
    this.#givenIp = host?.ip
    this.mountedTarget = host?.mountedTarget

    // Over HTTP/2, `:authority` takes the place of `Host`, and has priority if a request has both.
    if (server?.incoming?.authority) {
      this.#headers = new Headers(request.headers)
      this.#headers.set('host', server.incoming.authority)
    }
  }

  /**
   * Behind a server, returns the raw Host header for validation. Deno copies it into the URL unchecked, and Next.js puts
   * its own address there instead.
   */
  get host(): string | undefined {
    const sent = this.server || isInNext() ? this.#headers.get('host') : undefined
    return sent ?? (this.#pathStart > 0 ? this.#url.slice(this.#url.indexOf('//') + 2, this.#pathStart) : undefined)
  }

  get secure(): boolean {
    return this.#url.startsWith('https:')
  }

  get ip(): string | undefined {
    const { server } = this
    if (server?.remoteAddr?.transport === 'unix' || (server?.requestIP && server.port === undefined)) return 'unix'

    const address =
      this.#givenIp ??
      readCloudflareAddress(this.#headers) ??
      server?.requestIP?.(this.request)?.address ??
      server?.remoteAddr?.hostname ??
      server?.incoming?.socket?.remoteAddress
    return address && normalizeAddress(address)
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

    // The server enforces the declared length, and a body this small has only one deadline, so no stream is needed.
    // Hono on node:http2 is the exception: it would return the first part of a cancelled body as the whole.
    if (
      length <= minProgressBytes &&
      this.server &&
      this.server.incoming?.httpVersionMajor !== 2 &&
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

  findExactBody(): ((limits: Limits) => Readable) | undefined {
    const length = this.#headers.get('content-length')
    // Hono on node:http gives every POST a stream, even one whose headers announce no body.
    const isUnannounced =
      this.server?.incoming?.httpVersionMajor === 1 && length === null && !this.#headers.has('transfer-encoding')
    if (length === '0' || isUnannounced || (!this.request.bodyUsed && !this.request.body)) return undefined

    const [firstForm = ''] = Object.keys(this.#cachedBody?.bodyCache ?? {})
    if (this.request.bodyUsed && !['arrayBuffer', 'blob'].includes(firstForm)) throw createConsumedBodyError()
    return (limits) => this.streamBody(limits)
  }

  onAbort(listener: () => void): void {
    const { signal } = this.request
    // Deno also aborts the signal after every successful reply.
    const notifyUnlessAnswered = (): void => {
      if (!this.isAnswered) listener()
    }

    if (signal.aborted) notifyUnlessAnswered()
    else signal.addEventListener('abort', notifyUnlessAnswered, { once: true })
  }

  async *#streamCachedBody(cachedBody: CachedBody): AsyncGenerator<Buffer> {
    yield Buffer.from(await cachedBody.arrayBuffer())
  }

  /**
   * Returns the body as a Node stream. An unread rest is left to the server and is not cancelled, because cancelling
   * could reset the connection.
   */
  #openBody(): Readable {
    if (this.request.bodyUsed) {
      if (this.#cachedBody) return Readable.from(this.#streamCachedBody(this.#cachedBody))
      throw new Error(
        'Other code read the request body before Kingpost did. Pass Kingpost an unread request, such as a request.clone() made earlier.',
      )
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
    // The client may disconnect when the stream has no reader, and an unhandled error would crash the process.
    readable.on('error', () => {})
    this.onAbort(() => readable.destroy(new Error('The caller left.')))
    return readable
  }
}
