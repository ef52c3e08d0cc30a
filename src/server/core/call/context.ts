import type { Dependency } from '../app/dependencies.ts'
import type { PluginRegistry } from '../plugin-api/registry.ts'

/**
 * The user that `authenticate` returned. You can add your own fields to this interface:
 *
 * @example declare module 'kingpost' { interface User { name: string } }
 */
export interface User {
  id: string | number
  roles?: readonly string[] | undefined
}

/**
 * The current call. If a function's first parameter has this type, the server supplies it and the client does not send
 * it. `Context<User>` declares that there is always a user, so such a function requires authentication even without
 * `auth`.
 */
export interface Context<Caller extends User | undefined = User | undefined> {
  /** The name of the function being called, such as `todos.add`. */
  readonly name: string
  readonly user: Caller
  readonly session: Session
  readonly plugins: PluginRegistry
  /** A unique id for the request. The log entry for an unexpected error and its `INTERNAL` failure both include it. */
  readonly requestId: string
  readonly url: URL
  /** The client's IP address. Behind a proxy that `trustProxy` lists, this is the address that the proxy reports. */
  readonly ip: string | undefined
  /** Aborts when the caller disconnects before the response is complete, or when the call times out. */
  readonly signal: AbortSignal
  /**
   * When a stream of `tracked` values resumes, the last id that the caller received. The caller sends this value, so
   * treat it as untrusted input.
   */
  readonly lastEventId: string | undefined
  /** The caller's language tag, from the app's `locale` option. Default: `en`. */
  readonly locale: string
  /** Translates a text with the app's `translate` option. Returns the text itself if there is no translation. */
  translate(text: string): string
  /**
   * True while a form is only being checked, as by `<Form validate>`. Guards, middleware and validators run, but the
   * function does not: `next()` rejects with the failure `DRY_RUN`.
   */
  readonly isDryRun?: boolean
  /** All headers of the request. */
  readonly headers: Headers
  /** Returns one request header. The name is case-insensitive. */
  header(name: string): string | undefined
  cookie(name: string): string | undefined
  /** Sets the status of a successful REST response. A JSON-RPC response always has status 200. */
  setStatus(status: number): void
  setHeader(name: string, value: string): void
  /** Sets a cookie. Throws for options that make browsers drop it, such as a `domain` with the prefix `__Host-`. */
  setCookie(name: string, value: string, options?: CookieOptions): void
  /** Deletes a cookie. Pass the same `path`, `domain`, `sameSite` and `partitioned` that the cookie was set with. */
  deleteCookie(name: string, options?: Pick<CookieOptions, 'path' | 'domain' | 'sameSite' | 'partitioned'>): void
  /** Returns the value of a dependency, and creates it on first use. An asynchronous dependency returns a promise. */
  get<Value>(dependency: Dependency<Value>): Value
  /** Removes the cached results of the given functions and tags, for every caller. A function's name is also a tag. */
  invalidate(...targets: CacheTarget[]): Promise<void>
  /**
   * Lets work continue after the response. Its error is logged and passed to the `error` hook, and a shutdown waits for
   * it. The call's per-call dependencies and uploaded files stay usable until it ends.
   *
   * @example ctx.waitUntil(sendWelcomeEmail(user))
   */
  waitUntil(promise: PromiseLike<unknown>): void
}

export type CacheTarget = string | ((...values: never[]) => unknown)

/**
 * Values that are stored on the server for one browser. A signed cookie identifies the session. A cookie that has
 * expired or has an invalid signature counts as no cookie.
 *
 * A request reads its session once, and the calls of a batch share it. Concurrent writes to different keys are all
 * kept, even across processes. For one key the last write wins, so `get` followed by `set` is not a safe counter. A
 * write that arrives under the old id after `clear` or `regenerate` does not bring back the old values.
 */
export interface Session {
  /**
   * The session's id. Reading it starts a session if there is none. The id identifies a browser, and does not prove
   * that a user is signed in. A caller who drops the cookie gets a new id, so a rule such as one vote for each person
   * needs sign-in.
   */
  readonly id: string
  /** Returns a stored value, or `undefined`. This does not start a session. */
  get<Value = unknown>(key: string): Promise<Value | undefined>
  /**
   * Stores a value. The value must be plain data, which includes dates, bigints, sets and maps, but not instances of
   * your own classes. Await the promise, or the caller will not learn that the store has failed.
   */
  set(key: string, value: unknown): Promise<void>
  /** Removes one value. */
  delete(key: string): Promise<void>
  /** Ends the session, and removes its cookie. */
  clear(): Promise<void>
  /**
   * Moves the session's values to a new id, with a full `ttl`. Call this at sign-in to prevent session fixation: an id
   * that someone else knows then stops working.
   */
  regenerate(): Promise<void>
}

export interface CookieOptions {
  /** The cookie's lifetime in seconds. Default: until the browser closes. */
  maxAge?: number
  expires?: Date
  /** Default: `/`. */
  path?: string
  domain?: string
  /** Default: true. */
  httpOnly?: boolean
  /**
   * Default: true over HTTPS, and wherever browsers require it: with `sameSite: 'none'`, with `partitioned`, and for a
   * name that starts with `__Host-`, `__Secure-` or `__Http-`.
   */
  secure?: boolean
  /** Default: `lax`. */
  sameSite?: 'strict' | 'lax' | 'none'
  /** Keeps a separate cookie for each site that embeds yours. Default: false. */
  partitioned?: boolean
}
