import type { AsyncResource } from 'node:async_hooks'
import type { Dependency } from '../app/dependencies.ts'
import type { Endpoint } from '../app/endpoint.ts'
import type { Decoded, Input } from '../input/input.ts'
import type { PluginRegistry } from '../plugin-api/registry.ts'
import { getSession } from '../sessions/session.ts'
import type { DryRun } from '../steps/dry-run.ts'
import type { IdempotencyState } from '../steps/idempotency.ts'
import type { StreamProgress } from '../streams/progress.ts'
import type { CacheTarget, Context, CookieOptions, Session, User } from './context.ts'
import { formatCookie } from './cookies.ts'
import type { CredentialWatch } from './credential-watch.ts'
import type { ErrorReport } from './error-reporter.ts'
import { checkHeader, type Exchange } from './exchange.ts'
import { fail, throwIfFailure } from './failure.ts'
import { getLocale, translate } from './i18n.ts'
import type { FailureOutcome, Outcome } from './outcome.ts'
import { isThenable } from './thenable.ts'

/** The status and headers that a function set. They are recorded so that a stored result can be replayed with them. */
export interface ReplyChanges {
  status?: number
  headers: [name: string, value: string][]
}

/**
 * One call of one function. It is the `Context` that user code receives, and it also holds the state that the
 * pipeline's steps share. Values are created on first use, so a function pays only for what it reads.
 */
export class Call implements Context {
  readonly endpoint: Endpoint
  readonly exchange: Exchange
  readonly dryRun: DryRun | undefined
  input: Input
  user: User | undefined
  decoded: Decoded | undefined = undefined
  /** Set when the call is a stream. */
  progress: StreamProgress | undefined = undefined
  /** Set when the call has an idempotency key. */
  idempotency: IdempotencyState | undefined = undefined
  /** Set while the cache or an idempotency key is recording the function's changes to the response. */
  replyChanges: ReplyChanges | undefined = undefined
  /** The last error that was mapped to a failure. It is cached so that the error is logged and encoded only once. */
  mappedError: { error: unknown; outcome: FailureOutcome } | undefined = undefined
  /** A result that cannot change any more, with its outcome, so that it is encoded only once. */
  encoded: { result: unknown; outcome: Outcome } | undefined = undefined
  /** Set if this call only checks the guards of another call. */
  parent: Call | undefined = undefined
  /** True until the call's final hooks run. An unexpected error waits for them, because it may be what ends the call. */
  holdsErrors = false
  heldErrors: Map<unknown, ErrorReport> | undefined = undefined
  /** Whether this is the `ctx` of an `error` hook, for an error that ended no call. Its own errors are only logged. */
  isErrorReport = false
  /** The async context inside the `around` hooks, if there are any. */
  aroundScope: AsyncResource | undefined = undefined
  /** The async context in which the function was called, if its result may be read later. */
  bodyScope: AsyncResource | undefined = undefined
  /** The functions to run as soon as the user's function has ended. */
  endTasks: (() => unknown)[] | undefined = undefined
  /** The functions that release the call's resources, once no background work can use them. They run in reverse order. */
  cleanUps: (() => unknown)[] | undefined = undefined
  /** The number of promises from `waitUntil` that have not settled. */
  backgroundCount = 0
  /** Ends the call. It is set if the function has ended before its background work. */
  afterBackground: (() => Promise<void>) | undefined = undefined
  /** The values of the call's per-call dependencies. */
  dependencyValues: Map<object, unknown> | undefined = undefined
  /** Deletes the upload's temporary files. Unlike the other clean-ups, this runs as soon as the call times out. */
  discardUpload: (() => unknown) | undefined = undefined
  /** The unfinished work that was given to `waitBeforeReply`. */
  pendingWrites: Set<Promise<unknown>> | undefined = undefined
  timer: NodeJS.Timeout | undefined = undefined
  /** Whether an upload is being received. That time does not count towards the timeout. */
  isReceiving = false
  /** Whether the call continues after the caller disconnects, because the caller will retry to get the outcome. */
  outlivesCaller = false
  /** Whether `authenticate` has read `ctx.name`, so that its result may hold for this function only. */
  isAuthenticatedByName = false
  /** Whether `authenticate` or `authorize` has read `ctx.url`, so that its result may hold for that URL only. */
  isAuthenticatedByUrl = false
  hasReadUrl = false
  /** For a page or an action: the input that passed `authorize`, as JSON. The calls in its markup carry this input. */
  authorizedInput: string | undefined = undefined
  /** For a stream with `authorize`: checks its input again, for a fresh copy of this call. */
  reauthorizeInput: ((fresh: Call) => Promise<void>) | undefined = undefined
  /** For a live region whose page has a user or `authorize`: checks that page's guards again, for a fresh copy of this call. */
  reauthorizeIssuers: ((fresh: Call) => Promise<void>) | undefined = undefined
  /** Set while `authenticate` runs. */
  credentialWatch: CredentialWatch | undefined = undefined
  /** In an app with pages, whether the input has passed the types and the validators. */
  isValidated = false
  hasTimedOut = false
  hasEnded = false
  #controller: AbortController | undefined

  constructor(endpoint: Endpoint, exchange: Exchange, input: Input) {
    this.endpoint = endpoint
    this.exchange = exchange
    this.input = input
    this.dryRun = input.dryRun
    this.user = exchange.request.user
  }

  /** The call that this call's errors and background work belong to. */
  get owner(): Call {
    return this.parent?.owner ?? this
  }

  get isDryRun(): boolean {
    return this.dryRun !== undefined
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
    const { url } = this.exchange
    this.hasReadUrl = true
    return this.credentialWatch?.watchUrl(url) ?? url
  }

  get lastEventId(): string | undefined {
    if (this.progress) this.progress.hasReadLastEventId = true
    return this.progress?.lastEventId
  }

  get ip(): string | undefined {
    return this.exchange.readIp()
  }

  get locale(): string {
    return getLocale(this)
  }

  translate(text: string): string {
    if (typeof text !== 'string') throw new TypeError(`ctx.translate() needs a string, not ${typeof text}.`)
    return translate(text, this)
  }

  get headers(): Headers {
    const headers = this.exchange.request.headers()
    this.exchange.noteCallerRead(true)
    return this.credentialWatch?.watchHeaders(headers) ?? headers
  }

  get signal(): AbortSignal {
    if (!this.#controller) {
      this.#controller = new AbortController()
      const onLeave = (): void => {
        if (!this.outlivesCaller) this.abort(new DOMException('The caller left.', 'AbortError'))
      }
      this.exchange.request.onAbort(onLeave)
      if (this.input.signal?.aborted) onLeave()
      else this.input.signal?.addEventListener('abort', onLeave, { once: true })
    }
    return this.#controller.signal
  }

  abort(reason: Error): void {
    this.#controller ??= new AbortController()
    this.#controller.abort(reason)
  }

  /** Whether the call was allowed for a caller who may later sign out, or lose a role or another permission. */
  get dependsOnUser(): boolean {
    return this.user !== undefined || this.reauthorizeInput !== undefined || this.reauthorizeIssuers !== undefined
  }

  get isAborted(): boolean {
    return this.#controller?.signal.aborted === true
  }

  /** Returns whether the error only means that the function obeyed its abort signal. Such an error is not logged. */
  isOwnAbort(error: unknown): boolean {
    const reason: unknown = this.#controller?.signal.reason
    return this.isAborted && (error === reason || (error as Error | undefined)?.cause === reason)
  }

  header(name: string): string | undefined {
    const value = this.exchange.readHeader(name.toLowerCase())
    this.credentialWatch?.note('header', [[name, value]])
    return value
  }

  cookie(name: string): string | undefined {
    const value = this.exchange.readCookie(name)
    this.credentialWatch?.note('cookie', [[name, value]])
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
    this.setHeader('set-cookie', formatCookie(name, value, options, this.exchange.origin.secure))
  }

  deleteCookie(name: string, options: CookieOptions = {}): void {
    this.setCookie(name, '', { ...options, maxAge: 0 })
  }

  /** Throws if the transport cannot send a cookie, because the cookie would otherwise be lost silently. */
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

  waitUntil(work: PromiseLike<unknown>): void {
    if (!isThenable(work)) {
      const advice = typeof work === 'function' ? 'Call the function' : 'Call an async function without await'
      throw new TypeError(`ctx.waitUntil() needs a promise, not ${typeof work}. ${advice}: ctx.waitUntil(send()).`)
    }

    const message = `The background work of ${this.name} failed.`
    this.backgroundCount++
    this.trackInBackground(
      Promise.resolve(work)
        // Nobody receives a failure from here, so it would otherwise be lost.
        .then(throwIfFailure)
        .catch((error) => this.exchange.environment.errors.report(error, { source: 'waitUntil', message, call: this }))
        .then(() => (--this.backgroundCount === 0 ? this.afterBackground?.() : undefined)),
    )
  }

  /** Makes a shutdown wait for `work`, which must never reject. */
  trackInBackground(work: Promise<unknown>): void {
    this.exchange.environment.background.track(work, this.owner.exchange.request)
  }

  /** Adds a function that releases a resource of the call. */
  onEnd(cleanUp: () => unknown): void {
    this.cleanUps ??= []
    this.cleanUps.push(cleanUp)
  }

  addEndTask(task: () => unknown): void {
    this.endTasks ??= []
    this.endTasks.push(task)
  }

  removeEndTask(task: () => unknown): void {
    const index = this.endTasks?.indexOf(task) ?? -1
    if (index >= 0) this.endTasks?.splice(index, 1)
  }

  /** Delays the response until `work` has settled, even if the user's function forgets to await it. */
  waitBeforeReply<Value>(work: Promise<Value>): Promise<Value> {
    const wait = (): unknown => work.catch(() => {})
    this.addEndTask(wait)
    this.pendingWrites ??= new Set()
    this.pendingWrites.add(work)

    // A stream can run for days, so finished work is removed from the list to avoid a memory leak.
    const remove = (): void => {
      this.removeEndTask(wait)
      this.pendingWrites?.delete(work)
    }
    work.then(remove, remove)
    return work
  }
}
