import type { Dependency } from '../app/dependencies.ts'
import type { PluginRegistry } from '../plugin-api/registry.ts'

/**
 * Whoever `authenticate` found. Add your own fields to it:
 *
 * @example declare module 'kingpost' { interface User { name: string } }
 */
export interface User {
  id: string | number
  roles?: readonly string[] | undefined
}

/**
 * The call in progress. A first parameter of this type is filled in by the server, and is not on the wire.
 * `Context<User>` says that there is always a user, so such a function needs sign-in even without `auth`.
 */
export interface Context<Caller extends User | undefined = User | undefined> {
  /** The name of the function being called, such as `todos.add`. */
  readonly name: string
  readonly user: Caller
  readonly session: Session
  readonly plugins: PluginRegistry
  /** Unique to the request. The log of an unexpected error and its `INTERNAL` failure both carry it. */
  readonly requestId: string
  readonly url: URL
  /** The address at the other end of the connection or, behind a proxy in `trustProxy`, the one that it reports. */
  readonly ip: string | undefined
  /** Fires when the caller leaves before the reply is complete, or when the call times out. */
  readonly signal: AbortSignal
  /** In a stream of `tracked` values that is being resumed, the last id that the caller has. It is the caller's word. */
  readonly lastEventId: string | undefined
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
  /** The value of a dependency, built if it has not been yet. One that is built asynchronously gives a promise. */
  get<Value>(dependency: Dependency<Value>): Value
  /** Drops the cached results of functions, and of tags, for every caller. A function's name is a tag too. */
  invalidate(...targets: CacheTarget[]): Promise<void>
}

export type CacheTarget = string | ((...values: never[]) => unknown)

/** Values kept on the server for one browser, behind a signed cookie. */
export interface Session {
  /** Reading it starts a session if there is none. It names a browser, and is no proof of sign-in. */
  readonly id: string
  get<Value = unknown>(key: string): Promise<Value | undefined>
  /** Dates, bigints, sets and maps come back as they went in. */
  set(key: string, value: unknown): Promise<void>
  delete(key: string): Promise<void>
  /** Ends the session, and removes its cookie. */
  clear(): Promise<void>
  /** Moves the values to a new id. Call it at sign-in, so that an id known to someone else becomes worthless. */
  regenerate(): Promise<void>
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
