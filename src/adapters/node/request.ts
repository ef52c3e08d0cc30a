import type { IncomingMessage, ServerResponse } from 'node:http'
import { Readable } from 'node:stream'
import { setImmediate } from 'node:timers'
import { plainAddress } from '../../server/core/app/proxies.ts'
import type { IncomingRequest } from '../../server/core/call/exchange.ts'
import type { Limits } from '../../server/core/options/app-options.ts'
import { serializeParsedBody } from '../parsed-body.ts'
import { collectBody, streamBody } from './body.ts'

/** Node's request as a neutral one. No `Request` is made, since that costs more than a whole small call. */
export class NodeRequest implements IncomingRequest {
  readonly method: string
  target: string
  readonly message: IncomingMessage
  readonly response: ServerResponse
  #abortListeners: (() => void)[] | undefined
  #bodyWasParsed = false

  constructor(message: IncomingMessage, response: ServerResponse, target: string = message.url as string) {
    this.method = message.method as string
    // RFC 9112 section 3.2.2: a server must take a target that is a whole URL.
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
    if (remoteAddress) return plainAddress(remoteAddress)
    // A connection that has been reset has no address either, and must not pass for a local one.
    return typeof server?.address() === 'string' ? 'unix' : undefined
  }

  header(name: string): string | undefined {
    const value = this.message.headers[name]

    // The parser that came before has undone both the compression and the charset.
    if (this.#bodyWasParsed && name === 'content-encoding') return undefined
    if (typeof value === 'string') return this.#bodyWasParsed && name === 'content-type' ? value.split(';')[0] : value
    return Array.isArray(value) ? value.join(', ') : undefined
  }

  headers(): Headers {
    const names = Object.keys(this.message.headers).filter((name) => name[0] !== ':')
    return new Headers(names.map((name) => [name, this.header(name) ?? '']))
  }

  async readBody(limits: Limits): Promise<Uint8Array | undefined> {
    if (this.#wasRead()) return this.#readParsedBody(limits)

    const message = this.message
    const length = Number(message.headers['content-length'])
    if (length > limits.body) return undefined

    if (message.readableFlowing) return collectBody(message, limits)

    // A small body comes with its headers, so it is all here once every ready socket has been read. Taking it whole saves
    // three listeners and a timer, and answering after the reads, not between them, serves a fifth more calls under load.
    await new Promise(setImmediate)
    if (!(length > 0 && message.readableLength === length) || message.destroyed) return collectBody(message, limits)

    const body: Buffer = message.read()
    // Running the stream to its end takes several turns of the tick queue, so it is done only for someone who listens.
    if (message.listenerCount('end') + message.listenerCount('close') > 0) message.resume()
    return body
  }

  /** The caller has not finished sending a body. */
  get isStillSending(): boolean {
    if (this.message.complete) return false
    return Boolean(this.message.headers['content-length'] || this.message.headers['transfer-encoding'])
  }

  streamBody(limits: Limits): Readable {
    return this.#wasRead() ? Readable.from([serializeParsedBody(this.message)]) : streamBody(this.message, limits)
  }

  #wasRead(): boolean {
    return this.message.readableDidRead || this.message.readableEnded
  }

  #readParsedBody(limits: Limits): Uint8Array | undefined {
    this.#bodyWasParsed = true
    const bytes = serializeParsedBody(this.message)
    return bytes.length > limits.body ? undefined : bytes
  }

  /** It is the response that is watched: the request closes as soon as its body has been read. */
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
