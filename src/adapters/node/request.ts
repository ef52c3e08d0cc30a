import type { IncomingMessage, ServerResponse } from 'node:http'
import { Readable } from 'node:stream'

import type { IncomingRequest } from '../../server/core/call/exchange.ts'
import { normalizeAddress } from '../../server/core/call/proxies.ts'
import type { Limits } from '../../server/core/options/limits.ts'
import { createConsumedBodyError, getKeptBytes, serializeParsedBody } from '../parsed-body.ts'
import { collectBody, streamBody } from './body.ts'
import { waitForReads } from './read-batch.ts'

/**
 * Adapts Node's request to `IncomingRequest`. No Fetch `Request` is created, because that takes longer than a whole
 * small call.
 */
export class NodeRequest implements IncomingRequest {
  readonly method: string
  target: string
  mountedTarget: string | undefined = undefined
  readonly message: IncomingMessage
  readonly response: ServerResponse
  #abortListeners: (() => void)[] | undefined
  #bodyWasParsed = false

  constructor(message: IncomingMessage, response: ServerResponse, target: string = message.url as string) {
    this.method = message.method as string
    // RFC 9112 section 3.2.2: a server must accept an absolute URL as the request target.
    this.target = target[0] === '/' ? target : target.replace(/^https?:\/\/[^/?]*\/?|^/i, '/')
    this.message = message
    this.response = response
  }

  get host(): string | undefined {
    return this.message.headers.host
  }

  get secure(): boolean {
    return 'encrypted' in this.message.socket
  }

  get ip(): string | undefined {
    const { remoteAddress, server } = this.message.socket as {
      remoteAddress?: string
      server?: { address(): unknown }
    }
    if (remoteAddress) return normalizeAddress(remoteAddress)
    // A connection that was reset also has no address, and must not be mistaken for a Unix socket.
    return typeof server?.address() === 'string' ? 'unix' : undefined
  }

  header(name: string): string | undefined {
    const value = this.message.headers[name]

    // The host's body parser has already decompressed the body and decoded its charset.
    if (this.#bodyWasParsed && name === 'content-encoding') return undefined
    if (typeof value === 'string') return this.#bodyWasParsed && name === 'content-type' ? value.split(';')[0] : value
    return Array.isArray(value) ? value.join(', ') : undefined
  }

  headers(): Headers {
    return new Headers(Object.keys(this.message.headers).map((name) => [name, this.header(name) ?? '']))
  }

  async readBody(limits: Limits): Promise<Uint8Array | undefined> {
    if (this.#wasRead()) return this.#readParsedBody(limits)

    const message = this.message
    const length = Number(message.headers['content-length'])
    if (length > limits.body) return undefined

    if (message.readableFlowing) return collectBody(message, limits)

    // A small body arrives with its headers, so it is complete once Node has finished reading this socket. Reading the
    // body in one piece saves three listeners and a timer.
    await waitForReads()
    if (!(length > 0 && message.readableLength === length) || message.destroyed) return collectBody(message, limits)

    const body: Buffer = message.read()
    // Ending the stream takes several ticks, so it is done only if there is a listener for the end.
    if (message.listenerCount('end') + message.listenerCount('close') > 0) message.resume()
    return body
  }

  /** True while the client is still sending the request body. */
  get isStillSending(): boolean {
    if (this.message.complete) return false
    return Boolean(this.message.headers['content-length'] || this.message.headers['transfer-encoding'])
  }

  streamBody(limits: Limits): Readable {
    return this.#wasRead() ? Readable.from([serializeParsedBody(this.message)]) : streamBody(this.message, limits)
  }

  findExactBody(): ((limits: Limits) => Readable) | undefined {
    if (!this.announcesBody) return undefined
    if (this.#wasRead()) {
      const bytes = this.message.readableDidRead || this.header('content-length') ? getKeptBytes(this.message) : ''
      return () => Readable.from([bytes], { objectMode: false })
    }

    return (limits) => {
      // Middleware that only listens to the request may have let the body flow past in the meantime.
      if (this.message.readableDidRead) throw createConsumedBodyError()
      return this.streamBody(limits)
    }
  }

  protected get announcesBody(): boolean {
    const { 'content-length': length, 'transfer-encoding': encoding } = this.message.headers
    return Number(length) > 0 || encoding !== undefined
  }

  #wasRead(): boolean {
    return this.message.readableDidRead || this.message.readableEnded
  }

  #readParsedBody(limits: Limits): Uint8Array | undefined {
    this.#bodyWasParsed = true
    const bytes = serializeParsedBody(this.message)
    return bytes.length > limits.body ? undefined : bytes
  }

  /** Watches the response, because the request emits `close` as soon as its body has been read. */
  onAbort(listener: () => void): void {
    const response = this.response

    if (response.destroyed) {
      if (!response.writableFinished) listener()
      return
    }
    if (!this.#abortListeners) {
      const listeners: (() => void)[] = []
      this.#abortListeners = listeners
      response.on('close', () => {
        if (!response.writableFinished) for (const each of listeners) each()
      })
    }
    this.#abortListeners.push(listener)
  }
}
