import { serialize } from 'cookie'
import type { Exchange } from './exchange.ts'

/** The call in progress. A first parameter of this type is filled in by the server, and is not on the wire. */
export interface Context {
  /** The name of the function being called, such as `todos.add`. */
  readonly name: string
  /** Unique to the request. The log of an unexpected error and its `INTERNAL` failure both carry it. */
  readonly requestId: string
  readonly url: URL
  /** The address at the other end of the connection. */
  readonly ip: string | undefined
  /** Fires when the caller leaves before the reply is complete, or when the call times out. */
  readonly signal: AbortSignal
  /** All headers of the request. */
  readonly headers: Headers
  /** One header of the request, by a name in any case. */
  header(name: string): string | undefined
  cookie(name: string): string | undefined
  /** Sets the status of a successful REST reply. JSON-RPC always answers 200. */
  setStatus(status: number): void
  setHeader(name: string, value: string): void
  setCookie(name: string, value: string, options?: CookieOptions): void
  /** Give the `path` and `domain` that the cookie was set with. */
  deleteCookie(name: string, options?: Pick<CookieOptions, 'path' | 'domain'>): void
}

export interface CookieOptions {
  /** Seconds. Default: until the browser closes. */
  maxAge?: number
  expires?: Date
  /** Default: `/`. */
  path?: string
  domain?: string
  /** Default: true. */
  httpOnly?: boolean
  /** Default: whether the request came over HTTPS. */
  secure?: boolean
  /** Default: `lax`. */
  sameSite?: 'strict' | 'lax' | 'none'
}

const framingHeaders = new Set(['content-length', 'transfer-encoding', 'connection'])

/** One call's `Context`. Everything is made when first asked for, so a function pays only for what it reads. */
export class Call implements Context {
  readonly name: string
  readonly exchange: Exchange
  #controller: AbortController | undefined

  constructor(name: string, exchange: Exchange) {
    this.name = name
    this.exchange = exchange
  }

  get requestId(): string {
    return this.exchange.id
  }

  get url(): URL {
    return this.exchange.url
  }

  get ip(): string | undefined {
    return this.exchange.request.ip
  }

  get headers(): Headers {
    return this.exchange.request.headers()
  }

  get signal(): AbortSignal {
    if (!this.#controller) {
      this.#controller = new AbortController()
      this.exchange.request.onAbort(() => this.abort(new DOMException('The caller left.', 'AbortError')))
    }
    return this.#controller.signal
  }

  abort(reason: Error): void {
    this.#controller ??= new AbortController()
    this.#controller.abort(reason)
  }

  /** Whether an error is only the function giving up as its signal asked, which is no fault to report. */
  isOwnAbort(error: unknown): boolean {
    const signal = this.#controller?.signal
    return (
      signal?.aborted === true && (error === signal.reason || (error as Error | undefined)?.cause === signal.reason)
    )
  }

  header(name: string): string | undefined {
    return this.exchange.request.header(name.toLowerCase())
  }

  cookie(name: string): string | undefined {
    return this.exchange.cookie(name)
  }

  setStatus(status: number): void {
    if (!Number.isInteger(status) || status < 200 || status > 599) {
      throw new RangeError(`ctx.setStatus() was given ${status}. Use a status from 200 to 599.`)
    }
    this.exchange.status = status
  }

  setHeader(name: string, value: string): void {
    if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name)) throw new TypeError(`${JSON.stringify(name)} is not a valid header name.`)
    if (framingHeaders.has(name.toLowerCase())) throw new TypeError(`The server sets ${name} itself.`)
    if (/[^\t\x20-\x7e\x80-\xff]/.test(value)) {
      throw new TypeError(`The value for ${name} has a character that a header cannot hold. Use encodeURIComponent.`)
    }
    this.exchange.setHeader(name.toLowerCase(), String(value))
  }

  setCookie(name: string, value: string, options: CookieOptions = {}): void {
    const secure = this.exchange.request.secure || options.sameSite === 'none'
    const cookie = serialize(name, value, { path: '/', httpOnly: true, sameSite: 'lax', secure, ...options })
    this.exchange.setHeader('set-cookie', cookie)
  }

  deleteCookie(name: string, options: CookieOptions = {}): void {
    this.setCookie(name, '', { ...options, maxAge: 0 })
  }
}
