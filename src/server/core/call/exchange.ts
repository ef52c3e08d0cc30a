import { randomUUID } from 'node:crypto'
import type { Readable } from 'node:stream'
import { parse } from 'cookie'
import type { Environment } from '../app/environment.ts'
import type { Limits } from '../options/app-options.ts'

/** Where a request came from, and what it was addressed to. */
export interface RequestOrigin {
  readonly host: string | undefined
  readonly secure: boolean
  readonly ip: string | undefined
}

/** An HTTP request, whatever server it came through. */
export interface IncomingRequest extends RequestOrigin {
  readonly method: string
  /** The path and query string, as sent. Routing may change the path to a plugin route's own spelling of it. */
  target: string
  /** A call on a WebSocket, whose reply has no headers. */
  readonly isSocket?: boolean
  /** When that socket was opened. */
  readonly openedAt?: number
  /** Takes a name in lower case. */
  header(name: string): string | undefined
  headers(): Headers
  /** The whole body, or `undefined` as soon as it is known to be over `limits.body`. */
  readBody(limits: Limits): Promise<Uint8Array | undefined>
  /** The body as it arrives. Destroying the stream leaves the connection fit for a reply. */
  streamBody(limits: Limits): Readable
  /** Calls the listener if the caller leaves, or has left, before the reply is complete. */
  onAbort(listener: () => void): void
}

export interface Reply {
  status: number
  headers: Record<string, string | string[]>
  /** A stream is always read to its end or destroyed, so its `close` event can free what it was made from. */
  body: string | Uint8Array | Readable | undefined
}

/** What the calls of one request share: the request, and the parts of the reply that they have set. */
export class Exchange {
  readonly request: IncomingRequest
  readonly environment: Environment
  /** Made in this process, by `app.call` or `kingpost call`, so no browser is behind it. */
  readonly isDirect: boolean
  /** For a socket or a stream, which goes on with the same headers: when those were sent. */
  openedAt: number | undefined
  status: number | undefined = undefined
  replyHeaders: Reply['headers'] | undefined = undefined
  /** When the request is to be logged: each call's name, with the code of its failure. */
  calls: string[] | undefined = undefined
  #id: string | undefined
  #origin: RequestOrigin | undefined
  #cookies: Record<string, string | undefined> | undefined
  #shared: Map<unknown, unknown> | undefined

  constructor(request: IncomingRequest, environment: Environment, isDirect = false) {
    this.request = request
    this.environment = environment
    this.isDirect = isDirect
    this.openedAt = request.openedAt
  }

  get id(): string {
    this.#id ??= randomUUID()
    return this.#id
  }

  /** As a trusted proxy reports it, if there is one. */
  get origin(): RequestOrigin {
    this.#origin ??= this.environment.settings.readOrigin(this.request)
    return this.#origin
  }

  get url(): URL {
    const { secure, host } = this.origin
    return new URL(`${secure ? 'https' : 'http'}://${host ?? 'localhost'}${this.request.target}`)
  }

  cookie(name: string): string | undefined {
    this.#cookies ??= parse(this.request.header('cookie') ?? '')
    return this.#cookies[name]
  }

  /** Sets a header of the reply, by a name in lower case. */
  setHeader(name: string, value: string): void {
    this.replyHeaders ??= {}
    addHeader(this.replyHeaders, name, value)
  }

  /** Makes a value once for all the calls of a batch. */
  once<Value>(key: unknown, create: () => Value): Value {
    this.#shared ??= new Map()
    if (!this.#shared.has(key)) this.#shared.set(key, create())
    return this.#shared.get(key) as Value
  }
}

/** Cookies add up, since each needs a line of its own, and so does `Vary`. Any other header is replaced. */
export function addHeader(headers: Reply['headers'], name: string, value: string): void {
  if (name === 'set-cookie') headers[name] = [...(headers[name] ?? []), value]
  else headers[name] = name === 'vary' && headers.vary ? `${headers.vary}, ${value}` : value
}

const framingHeaders = new Set(['content-length', 'transfer-encoding', 'connection'])

/** It throws for a header that a user's code may not set. */
export function checkHeader(name: string, value: string): void {
  if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name)) throw new TypeError(`${JSON.stringify(name)} is not a valid header name.`)
  if (framingHeaders.has(name.toLowerCase())) throw new TypeError(`The server sets ${name} itself.`)
  if (/[^\t\x20-\x7e\x80-\xff]/.test(value)) {
    throw new TypeError(`The value for ${name} has a character that a header cannot hold. Use encodeURIComponent.`)
  }
}

export function isHost(host: string): boolean {
  return /^[\w.:[\]-]{1,260}$/.test(host) && URL.canParse(`http://${host}`)
}
