// The compatibility API of node:http2 looks like node:http, but it names the host in a pseudo-header, reports a client
// that has left in another way, and forbids the headers that describe a connection. This file covers the differences.

import type { Http2ServerRequest, ServerHttp2Stream } from 'node:http2'
import type { Readable } from 'node:stream'
import type { Reply } from '../../server/core/call/exchange.ts'
import type { Limits } from '../../server/core/options/limits.ts'
import { createTruncatedBodyError, lingerTime } from './body.ts'
import { NodeRequest } from './request.ts'

/** RFC 9113 section 8.2.2 forbids these headers in a response, and Node throws if it finds one. */
const connectionHeaders = [
  'connection',
  'keep-alive',
  'proxy-connection',
  'transfer-encoding',
  'upgrade',
  'te',
  'http2-settings',
]

export function removeConnectionHeaders(headers: Reply['headers']): void {
  for (const name of connectionHeaders) if (name in headers) delete headers[name]
}

export class Http2Request extends NodeRequest {
  get #stream(): ServerHttp2Stream {
    return (this.message as unknown as Http2ServerRequest).stream
  }

  /** RFC 9113 section 8.3.1: `:authority` takes the place of `Host`, and has priority if a request has both. */
  override get host(): string | undefined {
    return super.header(':authority') ?? super.header('host')
  }

  get scheme(): string | undefined {
    return super.header(':scheme')
  }

  override header(name: string): string | undefined {
    if (name === 'host') return this.host
    return name[0] === ':' ? undefined : super.header(name)
  }

  override headers(): Headers {
    const names = new Set(['host', ...Object.keys(this.message.headers).filter((name) => name[0] !== ':')])
    return new Headers([...names].map((name) => [name, this.header(name) ?? '']))
  }

  override async readBody(limits: Limits): Promise<Uint8Array | undefined> {
    this.#failBodyOnAbort()
    return super.readBody(limits)
  }

  override streamBody(limits: Limits): Readable {
    this.#failBodyOnAbort()
    return super.streamBody(limits)
  }

  /** Over HTTP/2, no header has to announce a body. */
  protected override get announcesBody(): boolean {
    return !this.#stream.endAfterHeaders && this.header('content-length') !== '0'
  }

  /** An unread body affects only its own stream and not the connection, so `prepareReply` deals with it. */
  override get isStillSending(): boolean {
    return false
  }

  override onAbort(listener: () => void): void {
    const notifyUnlessAnswered = (): void => {
      if (!this.response.writableEnded) listener()
    }

    if (this.#stream.destroyed) notifyUnlessAnswered()
    // A batch adds a listener for each of its calls.
    else this.#stream.setMaxListeners(0).once('close', notifyUnlessAnswered)
  }

  /** Must be called before the reply is written. With `isLast`, the client is told to use a new connection next. */
  prepareReply({ headers }: Reply, isLast: boolean): void {
    const stream = this.#stream
    removeConnectionHeaders(headers)
    // This sends GOAWAY, and lets the open streams finish.
    if (isLast) stream.session?.close()
    if (stream.endAfterHeaders || this.message.complete) return

    // A client may look at the reply only once it has sent its whole body, so the rest is discarded for a while.
    stream.once('finish', () => {
      const timer = setTimeout(() => stream.close(), lingerTime).unref()
      stream.once('close', () => clearTimeout(timer))
      this.message.unpipe().resume()
    })
  }

  /** When a client cancels a request, Node ends the body as if it were complete. A function must never get that part. */
  #failBodyOnAbort(): void {
    const { message } = this
    if (this.#stream.aborted) throw createTruncatedBodyError()
    message.on('error', () => {}).once('aborted', () => message.destroy(createTruncatedBodyError()))
  }
}
