import type { IncomingMessage, ServerResponse } from 'node:http'
import type { IncomingRequest } from '../core/exchange.ts'
import { fail } from '../core/failure.ts'
import { rewriteParsedBody } from './parsed-body.ts'

/** Node's request as a neutral one. No `Request` is made, since that costs more than a whole small call. */
export class NodeRequest implements IncomingRequest {
  readonly method: string
  readonly target: string
  readonly #message: IncomingMessage
  readonly #response: ServerResponse
  #abortListeners: (() => void)[] | undefined
  #bodyWasParsed = false

  constructor(message: IncomingMessage, response: ServerResponse) {
    const target = message.url as string
    this.method = message.method as string
    // RFC 9112 section 3.2.2: a server must take a target that is a whole URL.
    this.target = target[0] === '/' ? target : target.replace(/^https?:\/\/[^/?]*\/?|^/i, '/')
    this.#message = message
    this.#response = response
  }

  get host(): string | undefined {
    return this.#message.headers.host
  }

  get secure(): boolean {
    return 'encrypted' in this.#message.socket
  }

  get ip(): string | undefined {
    return this.#message.socket.remoteAddress?.replace(/^::ffff:(?=\d+\.)/, '')
  }

  header(name: string): string | undefined {
    const value = this.#message.headers[name]

    // The parser that came before has undone both the compression and the charset.
    if (this.#bodyWasParsed && name === 'content-encoding') return undefined
    if (typeof value === 'string') return this.#bodyWasParsed && name === 'content-type' ? value.split(';')[0] : value
    return Array.isArray(value) ? value.join(', ') : undefined
  }

  headers(): Headers {
    const names = Object.keys(this.#message.headers).filter((name) => name[0] !== ':')
    return new Headers(names.map((name) => [name, this.header(name) ?? '']))
  }

  readBody(limit: number): Promise<Uint8Array | undefined> {
    const message = this.#message

    return new Promise((resolve, reject) => {
      if (message.readableDidRead || message.readableEnded) {
        this.#bodyWasParsed = true
        const bytes = rewriteParsedBody(message)
        return resolve(bytes.length > limit ? undefined : bytes)
      }
      if (Number(message.headers['content-length']) > limit) return resolve(undefined)

      const chunks: Buffer[] = []
      let size = 0

      message.on('data', (chunk: Buffer) => {
        size += chunk.length
        if (size <= limit) chunks.push(chunk)
        else resolve(undefined)
      })
      message.on('end', () => resolve(chunks.length === 1 ? chunks[0] : Buffer.concat(chunks)))
      message.on('error', () => reject(fail('INVALID_REQUEST', { message: 'The body was cut short.' })))
      message.resume()
    })
  }

  /** It is the response that is watched: the request closes as soon as its body has been read. */
  onAbort(listener: () => void): void {
    const response = this.#response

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
