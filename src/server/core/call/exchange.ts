import { randomUUID } from 'node:crypto'
import type { Readable } from 'node:stream'
import { parse } from 'cookie'
import type { Environment } from '../app/environment.ts'
import type { Limits } from '../options/limits.ts'
import type { Call } from './call.ts'
import type { User } from './context.ts'
import { describesRequest } from './credential-names.ts'
import type { FailureOutcome } from './outcome.ts'

/** Where a request came from, and what it was addressed to. */
export interface RequestOrigin {
  readonly host: string | undefined
  readonly secure: boolean
  readonly ip: string | undefined
}

/** An HTTP request, in a form that does not depend on the server that received it. */
export interface IncomingRequest extends RequestOrigin {
  readonly method: string
  /** The path and query string, as sent. The router may rewrite the path to the spelling that a plugin route uses. */
  target: string
  /** The whole target, if a host server has removed its mount path from `target`. */
  readonly mountedTarget?: string | undefined
  /** The `:scheme` of an HTTP/2 request. Any client can choose it, so only a trusted proxy's value is used. */
  readonly scheme?: string | undefined
  /** True for a call on a WebSocket, where the response cannot have headers. */
  readonly isSocket?: boolean
  /** For a call on a WebSocket, the time at which the socket was opened. */
  readonly openedAt?: number
  /** For a direct call, the user that its caller has chosen in place of `authenticate`. */
  readonly user?: User | undefined
  /** True for a direct call by `onStart` or a plugin, whose jobs keep making calls until they are told to stop. */
  readonly isJob?: boolean
  /** Returns one header. The name must be in lower case. */
  header(name: string): string | undefined
  headers(): Headers
  /** Reads the whole body. Resolves to `undefined` as soon as the body is known to exceed `limits.body`. */
  readBody(limits: Limits): Promise<Uint8Array | undefined>
  /** Returns the body as a stream. A response can still be sent after the stream is destroyed. */
  streamBody(limits: Limits): Readable
  /**
   * Returns a function that streams the body's bytes as they were sent, or undefined if the request has no body. Throws
   * if the host's middleware has consumed those bytes.
   */
  findExactBody(): ((limits: Limits) => Readable) | undefined
  /** Calls the listener if the caller disconnects, or has already disconnected, before the response is complete. */
  onAbort(listener: () => void): void
}

export interface Reply {
  status: number
  headers: Record<string, string | string[]>
  /** A stream body is always read to its end or destroyed, so its `close` event can be used to release resources. */
  body: string | Uint8Array | Readable | undefined
}

/** A body that many requests receive, so that its compressed form is worth keeping. */
export interface StaticContent {
  body: Reply['body']
  /** Set if the body is a stream of a file on disk. */
  file?: StaticFile | undefined
}

export interface StaticFile {
  /** Identifies the file, and changes whenever its content does. */
  version: string
  /** Reads the whole file. Rejects if the file no longer has this version. */
  read(): Promise<Uint8Array>
}

/** One request, and the parts of its response that have been set so far. The calls of a batch share one exchange. */
export class Exchange {
  readonly request: IncomingRequest
  readonly environment: Environment
  /**
   * Whether `app.call` or `kingpost call` made the request in this process. Such a request never comes from a browser.
   */
  readonly isDirect: boolean
  /**
   * For a WebSocket or a stream, the time at which the request's headers were sent. Such a connection keeps using the
   * same headers for as long as it is open.
   */
  openedAt: number | undefined
  status: number | undefined = undefined
  replyHeaders: Reply['headers'] | undefined = undefined
  /** The name of each call, with its failure code if it failed. Set only when the request will be logged. */
  calls: string[] | undefined = undefined
  callCount = 0
  /** Whether code that can tell callers apart has run, or will run. The reply is then private by default. */
  mayDependOnCaller = false
  /** Whether that code found a user or a session, or read something that tells this caller from others. */
  hasIdentifiedCaller = false
  /** The `Set-Cookie` lines that a public reply leaves out, because a later reply can carry them. */
  optionalCookies: string[] | undefined = undefined
  /** The call that failed last, and the last failure that became a reply. `formatFailure` needs both. */
  failedCall: Call | undefined = undefined
  problem: { failure: FailureOutcome; body: string } | undefined = undefined
  staticContent: StaticContent | undefined = undefined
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

  /** A proxy may choose the id, and may let the client choose it. So it must never be used as a key. */
  get id(): string {
    this.#id ??= this.environment.settings.readRequestId(this.request) ?? randomUUID()
    return this.#id
  }

  set id(id: string) {
    this.#id = id
  }

  /**
   * The request's IP address, protocol and host. Behind a trusted proxy, these are the values that the proxy reports.
   */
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

  /** Returns a header to user code, and notes that the reply may depend on it. The name must be in lower case. */
  readHeader(name: string): string | undefined {
    const value = this.request.header(name)
    this.noteCallerRead(value !== undefined && !describesRequest(name))
    return value
  }

  /** Returns a cookie to user code, and notes that the reply may depend on it. */
  readCookie(name: string): string | undefined {
    const value = this.cookie(name)
    this.noteCallerRead(value !== undefined)
    return value
  }

  /** Returns the IP address to user code, and notes that the reply may depend on it. */
  readIp(): string | undefined {
    this.noteCallerRead(true)
    return this.origin.ip
  }

  /** Notes that something looked for the caller's identity, and whether it found one. */
  noteCallerRead(isIdentified: boolean): void {
    this.mayDependOnCaller = true
    this.hasIdentifiedCaller ||= isIdentified
  }

  /** Adds the cookie that was set last to `optionalCookies`. */
  markLastCookieOptional(): void {
    this.optionalCookies = [...(this.optionalCookies ?? []), ...(this.replyHeaders?.['set-cookie']?.slice(-1) ?? [])]
  }

  /** Sets a response header. The name must be in lower case. */
  setHeader(name: string, value: string): void {
    this.replyHeaders ??= {}
    addHeader(this.replyHeaders, name, value)
  }

  /** Records that the `error` hooks are told of an unexpected error. Returns false if they already know of it. */
  markReported(error: unknown): boolean {
    if (Object(error) !== error) return true

    const reported = this.once('reported errors', () => new WeakSet<object>())
    if (reported.has(error as object)) return false
    reported.add(error as object)
    return true
  }

  /** Returns the value for `key`, and creates it on first use. All the calls of a batch share the value. */
  once<Value>(key: unknown, create: () => Value): Value {
    this.#shared ??= new Map()
    if (!this.#shared.has(key)) this.#shared.set(key, create())
    return this.#shared.get(key) as Value
  }
}

/** Appends to `Set-Cookie`, where each cookie needs its own line, and to `Vary`. Any other header is replaced. */
export function addHeader(headers: Reply['headers'], name: string, value: string): void {
  if (name === 'set-cookie') headers[name] = [...(headers[name] ?? []), value]
  else headers[name] = name === 'vary' && headers.vary ? `${headers.vary}, ${value}` : value
}

const framingHeaders = new Set(['content-length', 'transfer-encoding', 'connection'])

/** Throws if the header is invalid, or if user code is not allowed to set it. */
export function checkHeader(name: string, value: string): void {
  if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name)) throw new TypeError(`${JSON.stringify(name)} is not a valid header name.`)
  if (framingHeaders.has(name.toLowerCase()))
    throw new TypeError(`The server sets ${name} itself. Do not set this header.`)
  if (/[^\t\x20-\x7e\x80-\xff]/.test(value)) {
    throw new TypeError(`The value for ${name} has a character that a header cannot hold. Use encodeURIComponent.`)
  }
}

export function isHost(host: string): boolean {
  return /^[\w.:[\]-]{1,260}$/.test(host) && URL.canParse(`http://${host}`)
}
