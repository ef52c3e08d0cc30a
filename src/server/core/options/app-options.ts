import type { About } from '../../../contract/contract.ts'
import type { Store } from '../../store/store.ts'
import type { Logger } from '../app/logger.ts'
import type { RunningApp } from '../app/running-app.ts'
import type { Context } from '../call/context.ts'
import type { Failure, RestFailure } from '../call/failure.ts'
import type { Hooks } from '../call/hooks.ts'
import type { WireType } from '../input/wire-type.ts'
import type { Plugin } from '../plugin-api/plugin.ts'
import type { SessionOptions } from '../sessions/session.ts'
import type { Authenticate, FunctionOptions, Middleware, RateLimit, Validator } from './function-options.ts'
import type { Limits } from './limits.ts'
import type { RawRouteTree } from './raw-routes.ts'

import type { SiteOptions } from './site-options.ts'

/** The options of `createApp`. An unknown or invalid option stops the start. */
export interface AppOptions<
  Api = object,
  WireTypes = Record<string, WireType>,
  Pages = object,
  Actions = object,
  Formatter = FailureFormatter,
> extends SiteOptions {
  /**
   * The functions to serve: a tree of functions, objects, groups, module namespaces and class instances. A function's
   * name is its path in the tree, such as `todos.add`. Nothing outside the tree can be called.
   *
   * | In the tree | Served | Never served |
   * |---|---|---|
   * | An object or a `group` | Its functions, and the trees inside it | |
   * | A class instance | Public methods, including inherited ones, and properties that are initialized with your own function. `this` is kept. | Other fields, accessors, constructor parameters, `private`, `protected` and `#` members, and members inherited from a package |
   * | A module (`import * as todos`) | Exported functions, object literals, groups and namespaces. A default object literal stands for the module. | Classes, instances such as a database, and objects annotated with an interface or a type |
   * | A package (`api: { semver }`) | Its functions | A function whose types cannot be sent. It is left out with a warning. |
   *
   * A JSDoc tag does not hide an export. Kingpost warns at startup about a served export that is tagged `@private`,
   * `@internal`, `@protected`, `@hidden`, `@ignore`, `@package` or `@access private`, also on a re-export or an
   * enclosing object. Remove the export, or list the public functions here.
   *
   * The app does not start if a tree is typed as `any` or a record, if it holds a class instead of an instance, or if
   * two entries have the same name. Names under `rpc.` are reserved, and so are `then` and `$with` at the top level.
   */
  api?: Api
  /**
   * Functions that return markup, keyed by route, such as `/todos/:id`. Use objects and groups to nest routes. A key
   * without a leading slash only names a group. Pages answer GET and HEAD.
   *
   * - When several routes match, fixed text wins over a `:name`, and a `:name` over a wildcard, from left to right. A
   *   trailing slash is ignored.
   * - A file in a static folder wins over a route with a `:name` or a wildcard, and loses to a fixed route.
   * - In the query string, a blank number or date counts as missing, so a GET form works as a filter.
   * - `Cache-Control` is `private, no-cache`, or `no-store` if the request has a cookie or an `Authorization` header.
   * - `query(page, { cache })` caches the rendered page with its layouts, for each caller and locale. Each response
   *   still gets its own nonce, theme, toasts, signed arguments and CSRF tokens, so a cached page can have calls, forms
   *   and live regions. With `shared: true`, neither the page nor a layout may show or bind any data of the user.
   */
  pages?: Pages
  /**
   * Functions that pages use through `call`, `live` and `Form`. Actions take the same options as the API, but are not
   * part of the API or its client. They need `KINGPOST_SECRET` outside `kingpost dev`.
   */
  actions?: Actions
  /**
   * Raw routes, for webhooks and for libraries that bring their own handler. A handler takes a `Request` with the exact
   * bytes of the body, the `Context` and the path's parameters, and returns a `Response`. Raw routes are not part of
   * the API. See `RawRoutes` for keys, guards and precedence. Default: none.
   *
   * @example
   * ```ts
   * import { createApp } from 'kingpost'
   *
   * export default createApp({ routes: { 'POST /echo': async (request) => new Response(await request.text()) } })
   * ```
   */
  routes?: RawRouteTree | undefined
  /**
   * General information about the API, for the OpenAPI and OpenRPC documents. Its `credentials` also tell the rate
   * limits which headers and cookies can hold a guess.
   */
  about?: Partial<About>
  /** Classes that need your own code to be sent and received. Create each entry with `wireType`. Default: none. */
  wireTypes?: WireTypes
  /**
   * Middleware that runs around every call, in this order. A function can `skip` an entry by its name. Default: none.
   */
  middleware?: Record<string, Middleware>
  /** Functions that observe every call, for logging and error tracking. Default: none. */
  hooks?: Hooks
  /**
   * Runs after the store is open and the plugins have started, and before the first request. Use it to migrate a
   * database, or to start a cron job or a queue worker.
   *
   * It runs once in each process: under `kingpost start`, `dev` and `call`, in each of `--workers`, in a built server
   * and in `loadApp`. The commands `generate`, `routes`, `diff` and `build` do not run it.
   *
   * If it throws, the plugins are stopped and the dependencies are disposed of, but `onStop` does not run. The command
   * then exits with 1, or `loadApp` rejects.
   *
   * @example
   * ```ts
   * import { createClient } from '@libsql/client'
   * import { createApp, provide } from 'kingpost'
   *
   * const database = provide(() => createClient({ url: 'file:app.db' }))
   *
   * export default createApp({ onStart: (app) => app.get(database).execute('select 1') })
   * ```
   */
  onStart?: (app: RunningApp) => unknown
  /**
   * Runs on shutdown, after the last request and its background work, if `onStart` did not fail. The plugins, the
   * dependencies and `app.call` still work, so a running job can finish. A stream that a job reads has already been
   * stopped, like every other stream.
   *
   * If it throws or takes longer than `limits.shutdown`, the shutdown continues. The process then exits with 1, or
   * `app.close()` rejects. When `kingpost dev` restarts the app, the new version waits for `onStop`.
   */
  onStop?: (app: RunningApp) => unknown
  /** The app's plugins. Create each plugin with `definePlugin`, or with a function from `kingpost/plugins`. */
  plugins?: readonly Plugin[]
  /**
   * Converts one of your errors into a failure for the caller. It receives whatever a function, middleware, validator,
   * `authenticate` or `authorize` throws, except a failure. It must be synchronous. Return `undefined` to have the
   * error logged and reported as `INTERNAL`.
   */
  mapError?: (error: unknown, ctx: Context) => Failure | undefined
  /**
   * Returns the JSON body of a REST failure, and may be async. The return type is encoded like a result, and appears in
   * OpenAPI. Return `undefined` for the default body. Default: RFC 9457 problem details.
   *
   * - It formats every failure of a REST route, including those from guards, limits and timeouts, and a 404 or 405
   *   under `paths.rest`. For an unexpected error, it receives only what the caller would receive.
   * - It does not format JSON-RPC, `POST /rpc/<name>`, pages, raw routes, plugin routes, the `failure` event of an open
   *   stream, or a request that is not valid HTTP. So the generated client is not affected.
   * - The status and headers stay the same. You can change them with `ctx.setStatus` and `ctx.setHeader`, but OpenAPI
   *   does not show such a change.
   * - If it throws, takes longer than `limits.timeout` or breaks its return type, the error is logged and the caller
   *   gets the default body.
   * - Annotating the options as `AppOptions`, or the app as `App`, loses the return type. The body is then sent whole,
   *   and OpenAPI allows any JSON.
   *
   * @example
   * ```ts
   * import { createApp } from 'kingpost'
   *
   * export default createApp({
   *   api: { ping: () => 'pong' },
   *   formatFailure: ({ code, message }) => ({ error: { code, message } }),
   * })
   * ```
   */
  formatFailure?: Formatter | undefined
  /** Validates the input of every function, before the validators of groups and functions. Default: none. */
  validate?: Validator
  /** What to do with an input field that its type does not declare. Default: `'drop'`, which `kingpost dev` logs. */
  unknownFields?: 'drop' | 'refuse'
  /**
   * Identifies the caller, and supplies `ctx.user`. A group or a function can override it. Default: every caller is
   * anonymous.
   *
   * @example
   * ```ts
   * import { createApp, type User } from 'kingpost'
   *
   * export default createApp({ session: {}, authenticate: (ctx) => ctx.session.get<User>('user') })
   * ```
   */
  authenticate?: Authenticate
  /**
   * Session settings. If you set this option, even to `{}`, the app does not start without `KINGPOST_SECRET`. Without
   * the option, a missing secret fails only the calls that use `ctx.session`, with `INTERNAL`. `kingpost dev` creates a
   * secret, and keeps it in `.kingpost/secret`, which git ignores.
   */
  session?: SessionOptions
  /**
   * A rate limit that counts a caller's calls to all functions together, and also their failed logins. Default: none.
   */
  rateLimit?: RateLimit
  /**
   * Protection against cross-site request forgery. `false` turns it off. A query is never refused, so it must change
   * nothing. Any other call fails with `FORBIDDEN`, even from a sibling subdomain, unless the request has one of these:
   *
   * - `Sec-Fetch-Site: same-origin` or `none`.
   * - Neither `Sec-Fetch-Site` nor `Origin`, as from curl or another server.
   * - An `Origin` that is listed in `cors.origins`.
   * - No `Sec-Fetch-Site`, and an `Origin` with the request's own host and port.
   * - Under `cors.origins: '*'`, no cookie and no Basic, Digest, Negotiate or NTLM credentials.
   *
   * With `token: true`, the `X-CSRF-Token` header must also repeat the `csrf_token` cookie, which any call sets if it
   * is missing. The generated client and forms do this themselves. `app.call` needs no token, and neither does a
   * request with a bearer `Authorization` header and no cookie. A page on another host cannot read the cookie, so it
   * needs such a header.
   *
   * Default: on, without a token.
   */
  csrf?: { token?: boolean } | false
  /** CORS settings. Default: no other origin may read responses. */
  cors?: CorsOptions
  /**
   * The host names that the app accepts, besides IP addresses, `localhost` and `*.localhost`. A request for any other
   * name gets 403. `.example.com` matches `example.com` and all its subdomains. Set this option if you build links from
   * `ctx.url`.
   *
   * Default: any name. `kingpost dev` adds only this machine's name, because another site could point its own name at
   * your machine.
   */
  hosts?: string[]
  /**
   * The proxies whose `X-Forwarded-For`, `X-Forwarded-Proto`, `X-Forwarded-Host` and `X-Request-Id` headers are
   * trusted. These headers decide `ctx.ip`, `ctx.url`, `ctx.requestId`, rate limits, the host of the CSRF check, and
   * whether cookies are `Secure`. `Forwarded` is never read. Default: no proxy is trusted.
   *
   * | Value | Trusts |
   * |---|---|
   * | `['10.0.0.5', '10.1.0.0/16']` | Those addresses and ranges |
   * | `['loopback']`, `['private']`, `['unix']` | This machine, the private ranges, a Unix socket |
   * | `2` | The two nearest hops, whoever they are. Use a number only if the server cannot be reached directly. |
   *
   * The client's address is the first untrusted one from the right of `X-Forwarded-For`. Have your proxy set or remove
   * `X-Forwarded-Proto` and `X-Forwarded-Host`, or callers can choose their values.
   */
  trustProxy?: string[] | number
  /**
   * Sends `ctx.requestId` back in this header of every response, and exposes the header through CORS. A trusted proxy's
   * value of the header becomes the id. Default: `X-Request-Id` is read from a trusted proxy, and no header is sent.
   *
   * An id may have up to 200 letters, digits and characters from `_.:;=+/@|-`. Any other id is replaced by a UUID. Many
   * proxies pass on the client's own header, so do not use the id as a key.
   */
  requestId?: { header: string }
  /**
   * Stores sessions, rate limits, cached results and idempotency keys. Default: Redis if `REDIS_URL` is set, and
   * otherwise memory.
   */
  store?: Store | undefined
  /**
   * Folders to serve, keyed by URL path. A relative folder is resolved from the entry file. Static files are public: no
   * authentication, middleware or rate limit applies to them. Default: none.
   *
   * - Functions win over files, and a longer prefix wins over a shorter one.
   * - Files answer GET and HEAD, with `ETag`, `Last-Modified`, 304 responses and single ranges.
   * - A folder's path without a trailing slash is redirected to the path with one. Folders are never listed.
   * - These get a 404: a path that leaves the folder, a dotfile or dot folder, a symbolic link to either, and anything
   *   that is not a regular file. To serve `/.well-known`, give it its own entry.
   */
  static?: Record<string, string | StaticFolder>
  /**
   * Compresses text, JSON, JavaScript and XML responses of 2 KiB or more with Brotli, zstd or gzip, as
   * `Accept-Encoding` prefers. zstd needs Node 22.15 or later. Default: true.
   *
   * - A response of up to 32 KiB is compressed on the event loop, and a larger one in the thread pool.
   * - Static files, built-in scripts and documents, and responses with `Cache-Control: public, immutable` are
   *   compressed once, at a higher level. The server keeps 32 MiB of these, and none above 8 MiB.
   * - Ranges, streams of unknown length, and responses with `Content-Encoding` or `Cache-Control: no-transform` are not
   *   compressed.
   *
   * Set `no-transform` on a response that holds both a secret and text that another site can choose, because its
   * compressed size can reveal the secret.
   */
  compression?: boolean
  /**
   * Asks V8 for a minor garbage collection after each 4 MiB of an upload or download, to keep memory flat. With
   * `false`, memory is still bounded, but peaks 40 to 80 MB higher. Default: true.
   *
   * Node has no API for this. So the first time, Kingpost turns on V8's `--expose-gc` flag, takes `gc` from a new
   * context, and turns the flag off again, all in one synchronous step. Your code gets no `gc` global. If Node was
   * started with `--expose-gc`, no flag is changed.
   */
  collectGarbage?: boolean
  /** The timing of heartbeats, and of the checks that a stream's user is still allowed. */
  streams?: Partial<StreamOptions>
  /** The limits on sizes, counts and times. Each limit that you leave out keeps its default. */
  limits?: Partial<Limits>
  /** The paths at which the app is served. Each path that you leave out keeps its default. */
  paths?: Partial<Omit<Paths, 'rpc'>> & {
    /**
     * The path of JSON-RPC. `false` turns off JSON-RPC, its WebSocket and `POST /rpc/<name>`. Default: `/rpc`.
     *
     * Without JSON-RPC, the generated client, `/_kingpost/client.js` and the bridge cannot work, and
     * `kingpost generate` refuses `--client`, `--tanstack` and `--openrpc`. Generate a client from OpenAPI instead.
     * Everything else still works. A page can call only the mutations that it has a form or a button for. Kingpost
     * signs those calls, so the app needs `KINGPOST_SECRET`.
     */
    rpc?: string | false
  }
  /**
   * Whether extra segments after a REST route fill the function's remaining parameters, as in `/api/sum/78/45`. A group
   * or a function can override this. Default: true.
   */
  pathArguments?: boolean
  /**
   * Serves the explorer and the API's documents. Default: on only under `kingpost dev`.
   *
   * - `true` serves them to everyone.
   * - `{ roles }` serves them to users with one of the roles. A visitor who is not signed in is sent to `signInPage`.
   * - `{ authenticate }` replaces the app's own `authenticate` for these pages, and can be combined with `roles`.
   *
   * Wrong credentials count against the app's `rateLimit`. The app's middleware, hooks, layout and theme do not apply
   * to these pages. `/_kingpost/client.js` stays public, and reveals the names of the functions.
   *
   * @example
   * ```ts
   * import { createHash, timingSafeEqual } from 'node:crypto'
   * import { type Context, createApp } from 'kingpost'
   *
   * const hash = (text: string) => createHash('sha256').update(text).digest()
   *
   * // The browser asks for the user name "docs" and the password.
   * function authenticate(ctx: Context) {
   *   const password = process.env.DOCS_PASSWORD
   *   const given = hash(ctx.header('authorization') ?? '')
   *   if (password && timingSafeEqual(given, hash(`Basic ${btoa(`docs:${password}`)}`))) return { id: 'docs' }
   *
   *   ctx.setHeader('www-authenticate', 'Basic realm="docs"')
   *   return undefined
   * }
   *
   * export default createApp({ docs: { authenticate } })
   * ```
   */
  docs?: boolean | Pick<FunctionOptions, 'roles' | 'authenticate'>
  /**
   * Receives Kingpost's log lines. Default: the console, as plain text under `kingpost dev`, and otherwise as JSON
   * lines with `time`, `level` and `msg`.
   */
  logger?: Logger
  /**
   * Logs a line for each request. `--log` overrides this option. Default: on under `kingpost dev`, or when `logger` is
   * set.
   *
   * `duration` is the milliseconds until the response was ready, without the time to send it. `calls` lists each
   * function that was called, with its code if it failed, as in `todos.add INVALID_INPUT`.
   */
  requestLog?: boolean
}

export type FailureFormatter = (failure: RestFailure, ctx: Context) => unknown

/**
 * Settings for all streams. A stream's life has these stages:
 *
 * - **Opening.** The response waits for the first value, for the function to wait on a topic, or for 1 second (or
 *   `heartbeat`, if that is less). A failure until then is an ordinary HTTP error. Set headers and cookies in that
 *   time.
 * - **Middleware** wraps only the opening, so `next()` returns the iterable before a generator's body has run. The body
 *   still sees the middleware's `AsyncLocalStorage`.
 * - **Sending.** The next value is requested only when the connection has room. A stalled reader blocks only its own
 *   stream. A generator's return value is not sent, unless it is a failure.
 * - **Disconnecting.** `ctx.signal` aborts, and the iterator's `return()` is called. Subscriptions stop by themselves,
 *   and so does an `events.on` iterator or a Node stream that the function returns directly.
 * - **Ending.** The `success` or `error` hook runs, and then `after`. A caller that disconnected is the failure
 *   `ABORTED`. Per-call dependencies are disposed of once the function has really ended.
 * - **Shutdown.** New streams get `UNAVAILABLE`. Streams that can resume end with it at once, and the client resumes
 *   them elsewhere. The others get 5 seconds (or `limits.shutdown`, if that is less) to finish. `finally` blocks and
 *   per-call dependencies then get at least 1 second before the app's dependencies are disposed of. A stalled reader's
 *   connection is closed after `limits.shutdown`.
 */
export interface StreamOptions {
  /** Milliseconds between heartbeats on a stream, and between pings on a socket. Default: 15,000. */
  heartbeat: number
  /**
   * Milliseconds after which a stream checks its user again before it sends a value. With 0, it does so before every
   * value. Default: 1,000.
   *
   * A stream that has a user or `authorize` is also checked at each heartbeat, and at once when this process changes
   * its session. The check runs `authenticate`, `auth`, `roles` and `authorize` on the original request's headers, but
   * no middleware or rate limit. No value is sent meanwhile. A missing or different user ends the stream with
   * `UNAUTHORIZED`, and a lost permission with `FORBIDDEN`. Otherwise `ctx.user` is updated.
   */
  recheck: number
}

/** The paths at which an app is served. */
export interface Paths {
  /** A prefix for all the other paths. Default: none. */
  base: string
  /** The path of the JSON-RPC endpoint, or `''` if JSON-RPC is off. Default: `/rpc`. */
  rpc: string
  /** The prefix of the REST routes. Default: `/api`. */
  rest: string
  /** The prefix of Kingpost's own routes. Default: `/_kingpost`. */
  kingpost: string
  /** The path of the health check. Default: `/health` under the `kingpost` path. */
  health: string
}

/** Lets pages of other origins read the app's responses. */
export interface CorsOptions {
  /**
   * The allowed origins, each written in full, such as `https://app.example.com`. Pages from these origins may also
   * call mutations, so list only origins that you trust.
   */
  origins: string[] | '*'
  /** The methods that a preflight response allows. Default: GET, HEAD, POST, PUT, PATCH and DELETE. */
  methods?: string[]
  /**
   * The request headers that a page may send. The generated client sends `content-type`, and also `idempotency-key` and
   * `x-csrf-token` where they apply. Default: any.
   */
  headers?: string[]
  /** Response headers that a page may read, in addition to the headers that Kingpost's client needs. */
  exposedHeaders?: string[]
  /** Lets a page send cookies. This cannot be combined with `origins: '*'`. Default: false. */
  credentials?: boolean
  /** Seconds for which a browser caches a preflight response. Default: 600. */
  maxAge?: number
}

/** A folder in the `static` option. */
export interface StaticFolder {
  /** The folder's path, relative to the entry file. The app does not start if the folder is missing. */
  folder: string
  /** The file to serve when a request names a folder, or `false` for none. Default: `index.html`. */
  index?: string | false
  /** Seconds for which a browser uses its cached copy without revalidating it, up to a year. Default: 0. */
  maxAge?: number
  /** Tells the browser to download each file instead of showing it. Default: false. */
  download?: boolean
}
