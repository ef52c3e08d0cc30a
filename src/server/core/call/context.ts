import type { Dependency } from '../app/dependencies.ts'
import type { PluginRegistry } from '../plugin-api/registry.ts'

/**
 * The user that `authenticate` returned. You can add your own fields to this interface, and TypeScript then checks that
 * `authenticate` returns them.
 *
 * @example
 * ```ts
 * import type { Context, User } from 'kingpost'
 *
 * declare module 'kingpost' {
 *   interface User {
 *     name: string
 *   }
 * }
 *
 * export const greet = (ctx: Context<User>) => `Hello, ${ctx.user.name}`
 * ```
 */
export interface User {
  /** Identifies the user in rate limits, caches and signed arguments. It must be unique in the app. */
  id: string | number
  /** The roles that the `roles` option of a function is checked against. Default: none. */
  roles?: readonly string[] | undefined
}

/**
 * The current call. If a function's first parameter has this type, the server supplies it and the client does not send
 * it. `Context<User>` declares that there is always a user, so such a function requires authentication even without
 * `auth`.
 *
 * @example
 * ```ts
 * import type { Context } from 'kingpost'
 *
 * export function greet(ctx: Context, name: string) {
 *   return ctx.header('accept-language')?.startsWith('de') ? `Hallo, ${name}` : `Hello, ${name}`
 * }
 * ```
 */
export interface Context<Caller extends User | undefined = User | undefined> {
  /** The name of the function being called, such as `todos.add`. */
  readonly name: string
  /** The user that `authenticate` returned, or `undefined` for an anonymous caller. */
  readonly user: Caller
  /** Values that the server stores for this browser. Sessions need `KINGPOST_SECRET` outside `kingpost dev`. */
  readonly session: Session
  /** The registry of the app's plugins. */
  readonly plugins: PluginRegistry
  /**
   * The request's id: a UUID, or the id that a trusted proxy sent. The log entry for an unexpected error and its
   * `INTERNAL` failure both include it. The calls of an HTTP batch share one id, and each call on a WebSocket has its
   * own.
   */
  readonly requestId: string
  /** The URL of the request. */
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
  /** Returns the decoded value of one request cookie. */
  cookie(name: string): string | undefined
  /** Sets the status of a successful REST response. A JSON-RPC response always has status 200. */
  setStatus(status: number): void
  /**
   * Sets a response header. It throws if the value has a character that a header cannot hold. On a WebSocket, it has no
   * effect.
   *
   * **`Cache-Control`.** A response that may depend on the caller is `private, no-cache` by default. That is so if the
   * function takes a `Context` or has `authenticate`, middleware, a validator or a rate limit, or if a hook or a plugin
   * reads a header, a cookie or the IP address. To let a CDN store the response, set `public` or `s-maxage`.
   *
   * Kingpost changes your `Cache-Control` only in the cases below. A caller is *known* once the call has found a user
   * or a session, or has read `ctx.ip`, `ctx.headers`, a cookie that was sent, or a sent header that can tell callers
   * apart. A cookie is *personal* if it is named like a credential, or if its value has at least 16 characters, as an
   * id does.
   *
   * | The response | What happens |
   * |---|---|
   * | Is for a known caller, and says neither `public` nor `s-maxage` | `private` is added. |
   * | Would renew a session, or set the CSRF cookie | A public response leaves the cookie to a later response. A page keeps the cookie, and becomes private. |
   * | Starts, regenerates or clears a session, or sets another personal cookie | It becomes private. |
   * | Is a failure other than 404 or 410 | It becomes private. |
   * | Holds several calls of a known caller, as a batch does | It becomes private. |
   * | Is a `Response` from `fetch`, for a known caller | It becomes private, unless you set the header with this method. |
   * | Is a static file, and a plugin's middleware has identified the caller | It becomes private. |
   *
   * A response that becomes private keeps its `max-age` for the browser. It loses `s-maxage`, and the headers that a
   * CDN obeys instead, such as `CDN-Cache-Control`, `Surrogate-Control` and `X-Accel-Expires`.
   */
  setHeader(name: string, value: string): void
  /**
   * Sets a cookie. By default it is `HttpOnly` and `SameSite=Lax`, has `Path=/`, and is `Secure` over HTTPS. On a
   * WebSocket, the call fails with `INVALID_REQUEST`.
   *
   * Browsers silently drop a cookie that breaks one of these rules. The prefixes count in any letter case.
   *
   * | A cookie with | Needs |
   * |---|---|
   * | The prefix `__Secure-`, `sameSite: 'none'` or `partitioned: true` | `Secure` |
   * | The prefix `__Host-` | `Secure`, `Path=/` and no `Domain` |
   * | The prefix `__Http-` or `__Host-Http-` | `Secure` and `HttpOnly` |
   * | `Secure` | HTTPS, except on `localhost` in most browsers |
   * | A `domain` | A request to that domain, or to a subdomain of it |
   *
   * This method adds `Secure` where it is needed, and throws if your options break one of the first three rules. For
   * the other rules, for a cookie that is too large, and for a `Set-Cookie` header that you write yourself, Kingpost
   * sends the cookie and logs a warning once. It can notice missing HTTPS only in a request with an `Origin` header,
   * such as a POST.
   */
  setCookie(name: string, value: string, options?: CookieOptions): void
  /** Deletes a cookie. Pass the same `path`, `domain`, `sameSite` and `partitioned` that the cookie was set with. */
  deleteCookie(name: string, options?: Pick<CookieOptions, 'path' | 'domain' | 'sameSite' | 'partitioned'>): void
  /** Returns the value of a dependency, and creates it on first use. An asynchronous dependency returns a promise. */
  get<Value>(dependency: Dependency<Value>): Value
  /**
   * Removes the cached results of the given functions and tags, for every caller and in every process that shares the
   * store. It also covers a result that is still being computed. A function's name, such as `todos.list`, is a tag too.
   */
  invalidate(...targets: CacheTarget[]): Promise<void>
  /**
   * Lets work continue after the response. An error or a returned failure is logged and passed to the `error` hook, and
   * a shutdown waits for the work. The call's `timeout` does not apply, and headers or cookies that are set after the
   * response are not sent.
   *
   * The call's per-call dependencies and uploaded files stay usable until the work ends. They are then disposed of
   * after the response, so do not rely on `dispose` to commit something before the response.
   *
   * @example
   * ```ts
   * import type { Context } from 'kingpost'
   *
   * export function signUp(ctx: Context, email: string) {
   *   ctx.waitUntil(fetch('https://mail.example.com/welcome', { method: 'POST', body: email }))
   * }
   * ```
   */
  waitUntil(promise: PromiseLike<unknown>): void
}

/** A cache tag, the name of a cached query, or the query itself. */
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

/** The attributes of a cookie. */
export interface CookieOptions {
  /** The cookie's lifetime in seconds. Default: until the browser closes. */
  maxAge?: number
  /** When the cookie expires. Browsers prefer `maxAge` if both are set. Default: when the browser closes. */
  expires?: Date
  /** The browser sends the cookie only to URLs below this path. Default: `/`. */
  path?: string
  /** The browser sends the cookie to this domain and its subdomains. Default: only the host that set it. */
  domain?: string
  /** Hides the cookie from scripts in the page. Default: true. */
  httpOnly?: boolean
  /**
   * The browser sends the cookie only over HTTPS. Default: true over HTTPS, and wherever browsers require it: with
   * `sameSite: 'none'`, with `partitioned`, and for a name that starts with `__Host-`, `__Secure-` or `__Http-`.
   */
  secure?: boolean
  /** Whether the browser sends the cookie with requests that start on other sites. Default: `'lax'`. */
  sameSite?: 'strict' | 'lax' | 'none'
  /** Keeps a separate cookie for each site that embeds yours. Default: false. */
  partitioned?: boolean
}
