import type { Issue } from '../../../contract/codec/invalid.ts'

/** The view of an HTTP request that plugins receive. */
export interface PluginRequest {
  /** The HTTP method, in upper case. */
  readonly method: string
  /** The path as it was sent, without the query string. */
  readonly path: string
  /** The request's URL, the same as `ctx.url`. */
  readonly url: URL
  /** The client's IP address, the same as `ctx.ip`. */
  readonly ip: string | undefined
  /** The request's id, the same as `ctx.requestId`. */
  readonly requestId: string
  /** Aborts when the caller disconnects before the response is complete. */
  readonly signal: AbortSignal
  /** Returns one request header. The name is case-insensitive. */
  header(name: string): string | undefined
  /** Returns the decoded value of one request cookie. */
  cookie(name: string): string | undefined
  /** Sets a response header, no matter which handler creates the response. */
  setHeader(name: string, value: string): void
}

/** A request that matched one of a plugin's routes. */
export interface RouteRequest extends PluginRequest {
  /** The decoded value of each `:name` in the route, and of a final `*name`. */
  readonly params: Record<string, string>
  /** Reads the body as text, within the app's limits. Like `json`, this throws a failure if the body is unreadable. */
  text(): Promise<string>
  /**
   * Parses the body as JSON, within the app's limits, and resolves to `undefined` for an empty body. If you pass
   * `text`, such as a value from the query string, that text is parsed instead of the body.
   */
  json(text?: string): Promise<unknown>
  /** Calls a function that may give a file or a `Response`. Without `file: true`, such a function is rejected before it runs. */
  invoke(name: string, input: unknown, options: InvokeOptions & { file: true }): Promise<CallOutcome | CallFile>
  /**
   * Calls an API function on behalf of this request's caller, with all the function's guards. This never rejects. A GET
   * request can call only queries, and pages and actions cannot be called.
   *
   * `input` is an array of arguments, an object of arguments by name, or `URLSearchParams`, whose text is converted by
   * the declared types.
   */
  invoke(name: string, input?: unknown, options?: InvokeOptions): Promise<CallOutcome>
  /**
   * Finds out which of the named functions have `auth` and `roles` that the caller meets, and calls none of them. This
   * never rejects. It gives a failure for a bad credential, for too many guesses, and for an outage of `authenticate`.
   */
  checkAccess(names: readonly string[]): Promise<CallerAccess | CallFailure>
  /**
   * Converts a thrown value into a failure that is safe to send. Any value that is not already a failure is logged, and
   * becomes `INTERNAL`.
   */
  failureOf(error: unknown): CallFailure
}

/** The options of `request.invoke`. */
export interface InvokeOptions {
  /**
   * Whether the route can respond with a stream. The stream resumes from the request's `Last-Event-ID`, and is stopped
   * when the response ends. Default: false, which rejects a stream before its function runs.
   */
  stream?: boolean
  /** Starts a stream from its beginning, and ignores the request's `Last-Event-ID`. Default: false. */
  restart?: boolean

  /** Cancels the call, which the function sees in `ctx.signal`. Default: only a disconnect cancels the call. */
  signal?: AbortSignal
  /**
   * Fails with `UNAUTHORIZED` if `authenticate` does not accept the credential in a header, even if the function needs
   * no user. Default: false, which treats that caller as anonymous.
   */
  refuseBadCredential?: boolean
}

/** A function's `File`, `Blob` or `Response`. Read it before the route's response ends. */
export interface CallFile {
  /** Tells a file from the other outcomes. */
  kind: 'file'
  /** What the function returned. */
  file: Blob | Response
}

/** What `request.checkAccess` found out about the caller. */
export interface CallerAccess {
  /** Tells this result from a `CallFailure`. */
  kind: 'access'
  /** The names of the functions whose `auth` and `roles` the caller meets. */
  allowed: string[]
  /** Whether the `authenticate` of any of the functions found a user. */
  isSignedIn: boolean
}

/** What `request.invoke` resolves to: the function's result as JSON text, a failure, or the events of a stream. */
export type CallOutcome =
  { kind: 'value'; json: string } | CallFailure | { kind: 'stream'; events: AsyncIterable<StreamEvent> }

/** The outcome of a call that failed or was refused. All its fields are safe to send to the caller. */
export interface CallFailure {
  /** Tells a failure from the other outcomes. */
  kind: 'failure'
  /** The failure's code, such as `NOT_FOUND`. */
  code: string
  /** The failure's HTTP status. */
  status: number
  /** The failure's JSON-RPC error code. */
  rpcCode: number
  /** A message for people to read. */
  message: string
  /** The failure's data, in the form that JSON carries it. */
  data?: unknown
  /** The parts of the input that were invalid. */
  issues?: Issue[]
}

/**
 * One event of a stream. To resume after an event, a caller sends its `id` as `Last-Event-ID`. The last event always
 * has the kind `end`.
 */
export type StreamEvent =
  | { kind: 'value'; json: string; id: string }
  | { kind: 'heartbeat'; id: string }
  | { kind: 'end'; failure: CallFailure | undefined; id: string }

/**
 * A response from a plugin's route or middleware. A route's response is private unless it sets `Cache-Control`. So is
 * any response for which middleware has read a header, a cookie or the IP address.
 */
export interface PluginReply {
  /** The HTTP status. Default: 200. */
  status?: number
  /** The response headers, with names in lower case. */
  headers?: Record<string, string | string[]>
  /** The body. An async iterable is streamed. Default: no body. */
  body?: string | Uint8Array | AsyncIterable<string | Uint8Array> | undefined
}

/** What a handler returns. A handler may also throw a failure, which is sent like any other failure. */
type Answer = PluginReply | Response | Promise<PluginReply | Response>

/**
 * A plugin's HTTP routes. A key is a method and a path below the base path, with any `:name` parts and a final `*name`.
 * A route has no guard, so whatever it serves without `request.invoke` is public.
 *
 * - A plugin's route wins over a function, a page, a file and a raw route. The start fails if another plugin, a raw
 *   route or Kingpost itself has the same route.
 * - Among the routes of plugins, a fixed path wins. Routes with parameters are tried in the order written, so put
 *   `'GET /files/:id'` before `'GET /files/*path'`. A GET route also answers HEAD.
 * - A request that would otherwise get a 404 may also spell the path as a page allows: `/things/7/` for `/things/:id`,
 *   `/files` for `/files/*path`, or with percent-encoded fixed text. Such a request is not passed on to a host server.
 *   `request.path` and `request.url` then have the route's own spelling.
 */
export type PluginRoutes = Record<`${string} /${string}`, (request: RouteRequest) => Answer>

/** One message to send, several messages, or none. */
type Messages = string | AsyncIterable<string> | undefined

/**
 * A plugin's own WebSocket handlers. Each request has the headers of the upgrade request.
 *
 * A handler returns a text to send, an async iterable of texts, or nothing. An iterable is read only as fast as the
 * client reads, and until the socket closes. If a handler throws, the error is logged and nothing is sent.
 *
 * The checks of the upgrade, the size of a message, pings and shutdown are the same as for Kingpost's own socket.
 * Beyond `limits.inFlight` calls, `invoke` fails with `TOO_LARGE`.
 */
export interface PluginSocket {
  /** Runs once, when a socket has opened. */
  open?: (request: RouteRequest) => Messages | Promise<Messages>
  /**
   * Runs for each message, and receives the message as the request's body. It does not wait for the previous message's
   * handler to finish.
   */
  message: (request: RouteRequest) => Messages | Promise<Messages>
}

/**
 * To reject a request, respond without calling `next`. To let the request through, return the response from `next`,
 * which you may change.
 */
type Handle = (
  request: PluginRequest,
  next: () => Promise<PluginReply & Required<Pick<PluginReply, 'status' | 'headers'>>>,
) => Answer

/** Middleware with a lower priority runs first. The default is 50. Equal priorities run in the order of the plugins. */
export type HttpMiddleware = Handle | { priority?: number; handle: Handle }
