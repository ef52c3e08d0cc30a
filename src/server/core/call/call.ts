import { serialize } from 'cookie'
import type { Dependency } from '../app/dependencies.ts'
import type { Endpoint } from '../app/endpoint.ts'
import type { Decoded, Input } from '../input/input.ts'
import type { PluginRegistry } from '../plugin-api/registry.ts'
import { getSession } from '../sessions/session.ts'
import type { IdempotencyState } from '../steps/idempotency.ts'
import type { StreamProgress } from '../streams/progress.ts'
import type { CacheTarget, Context, CookieOptions, Session, User } from './context.ts'
import { checkHeader, type Exchange } from './exchange.ts'
import { fail } from './failure.ts'
import type { Refusal } from './outcome.ts'

/** What a function did to the reply, noted so that it can be done again without the function. */
export interface ReplyChanges {
  status?: number
  headers: [name: string, value: string][]
}

/**
 * One call: its `Context`, and what the steps of the pipeline tell each other.
 * Everything is made when first asked for, so a function pays only for what it reads.
 */
export class Call implements Context {
  readonly endpoint: Endpoint
  readonly exchange: Exchange
  input: Input
  user: User | undefined = undefined
  decoded: Decoded | undefined = undefined
  /** Set when the call is a stream. */
  progress: StreamProgress | undefined = undefined
  /** Set when the call has an idempotency key. */
  idempotency: IdempotencyState | undefined = undefined
  replyChanges: ReplyChanges | undefined = undefined
  /** An error that has already been logged and encoded, so that neither happens twice. */
  mappedError: { error: unknown; outcome: Refusal } | undefined = undefined
  /** What must happen once the function has ended, latest first. */
  cleanUps: (() => unknown)[] | undefined = undefined
  /** The values of its per-call dependencies. */
  dependencyValues: Map<object, unknown> | undefined = undefined
  /** Removes its spooled files. Unlike the other clean-ups, this does not wait for a function that has timed out. */
  discardUpload: (() => unknown) | undefined = undefined
  timer: NodeJS.Timeout | undefined = undefined
  /** An upload is coming in, which is not held against the timeout. */
  isReceiving = false
  /** The caller will ask again for the outcome, so its leaving is no reason to stop. */
  outlivesCaller = false
  /** Something in the request that could be a credential has been read, and was there. */
  hasReadCredentials = false
  hasTimedOut = false
  hasEnded = false
  #controller: AbortController | undefined

  constructor(endpoint: Endpoint, exchange: Exchange, input: Input) {
    this.endpoint = endpoint
    this.exchange = exchange
    this.input = input
  }

  get name(): string {
    return this.endpoint.name
  }

  get session(): Session {
    return getSession(this)
  }

  get plugins(): PluginRegistry {
    return this.endpoint.settings.plugins
  }

  get requestId(): string {
    return this.exchange.id
  }

  get url(): URL {
    this.hasReadCredentials ||= this.exchange.request.target.includes('?')
    return this.exchange.url
  }

  get lastEventId(): string | undefined {
    if (this.progress) this.progress.hasReadLastEventId = true
    return this.progress?.lastEventId
  }

  get ip(): string | undefined {
    return this.exchange.origin.ip
  }

  get headers(): Headers {
    this.hasReadCredentials = true
    return this.exchange.request.headers()
  }

  get signal(): AbortSignal {
    if (!this.#controller) {
      this.#controller = new AbortController()
      this.exchange.request.onAbort(() => {
        if (!this.outlivesCaller) this.abort(new DOMException('The caller left.', 'AbortError'))
      })
    }
    return this.#controller.signal
  }

  abort(reason: Error): void {
    this.#controller ??= new AbortController()
    this.#controller.abort(reason)
  }

  get isAborted(): boolean {
    return this.#controller?.signal.aborted === true
  }

  /** Whether an error is only the function giving up as its signal asked, which is no fault to report. */
  isOwnAbort(error: unknown): boolean {
    const reason: unknown = this.#controller?.signal.reason
    return this.isAborted && (error === reason || (error as Error | undefined)?.cause === reason)
  }

  header(name: string): string | undefined {
    const value = this.exchange.request.header(name.toLowerCase())
    if (value) this.hasReadCredentials = true
    return value
  }

  cookie(name: string): string | undefined {
    const value = this.exchange.cookie(name)
    if (value) this.hasReadCredentials = true
    return value
  }

  setStatus(status: number): void {
    if (!Number.isInteger(status) || status < 200 || status > 599) {
      throw new RangeError(`ctx.setStatus() was given ${status}. Use a status from 200 to 599.`)
    }
    this.exchange.status = status
    if (this.replyChanges) this.replyChanges.status = status
  }

  setHeader(name: string, value: string): void {
    checkHeader(name, value)
    this.exchange.setHeader(name.toLowerCase(), String(value))
    this.replyChanges?.headers.push([name.toLowerCase(), String(value)])
  }

  setCookie(name: string, value: string, options: CookieOptions = {}): void {
    this.requireCookies()
    const { path = '/', httpOnly = true, sameSite = 'lax' } = options
    const { secure = this.exchange.origin.secure || sameSite === 'none' } = options
    this.setHeader('set-cookie', serialize(name, value, { ...options, path, httpOnly, sameSite, secure }))
  }

  deleteCookie(name: string, options: CookieOptions = {}): void {
    this.setCookie(name, '', { ...options, maxAge: 0 })
  }

  /** A cookie that cannot be delivered would be lost in silence. */
  requireCookies(): void {
    if (this.exchange.request.isSocket) {
      throw fail('INVALID_REQUEST', {
        message: `${this.name} sets a cookie, which a WebSocket cannot carry. Call it over HTTP.`,
      })
    }
  }

  get<Value>(dependency: Dependency<Value>): Value {
    return this.exchange.environment.dependencies.get(dependency, this)
  }

  invalidate(...targets: CacheTarget[]): Promise<void> {
    return this.waitBeforeReply(this.exchange.environment.cache.invalidate(targets))
  }

  onEnd(cleanUp: () => unknown): void {
    this.cleanUps ??= []
    this.cleanUps.push(cleanUp)
  }

  removeCleanUp(cleanUp: () => unknown): void {
    const index = this.cleanUps?.indexOf(cleanUp) ?? -1
    if (index >= 0) this.cleanUps?.splice(index, 1)
  }

  /** Holds the reply until some work is done, even if the function forgets to await it. */
  waitBeforeReply<Value>(work: Promise<Value>): Promise<Value> {
    const wait = (): unknown => work.catch(() => {})
    this.onEnd(wait)

    // A stream may do this for days, and must not keep all that it has done.
    const remove = (): void => this.removeCleanUp(wait)
    work.then(remove, remove)
    return work
  }
}
