import type { Issue } from '../../../contract/codec/invalid.ts'

/** The view of an HTTP request that plugins receive. */
export interface PluginRequest {
  readonly method: string
  /** The path as it was sent, without the query string. */
  readonly path: string
  readonly url: URL
  /** The client's IP address, the same as `ctx.ip`. */
  readonly ip: string | undefined
  readonly requestId: string
  /** Aborts when the caller disconnects before the response is complete. */
  readonly signal: AbortSignal
  header(name: string): string | undefined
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
   * Parses the body as JSON, and resolves to `undefined` for an empty body. If you pass `text`, such as a value from
   * the query string, that text is parsed instead of the body.
   */
  json(text?: string): Promise<unknown>
  /** Calls a function that may give a file or a `Response`. Without `file: true`, such a function is rejected before it runs. */
  invoke(name: string, input: unknown, options: InvokeOptions & { file: true }): Promise<CallOutcome | CallFile>
  /**
   * Calls an API function on behalf of this request's caller, with all the function's guards. This never rejects. A GET
   * request can call only queries. The input is either JSON, by position or by name, or text that is converted like the
   * values of a query string.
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

export interface InvokeOptions {
  /** Whether the route can respond with a stream. Default: false, which rejects a stream before its function runs. */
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
  kind: 'file'
  file: Blob | Response
}

export interface CallerAccess {
  kind: 'access'
  /** The names of the functions whose `auth` and `roles` the caller meets. */
  allowed: string[]
  /** Whether the `authenticate` of any of the functions found a user. */
  isSignedIn: boolean
}

export type CallOutcome =
  { kind: 'value'; json: string } | CallFailure | { kind: 'stream'; events: AsyncIterable<StreamEvent> }

export interface CallFailure {
  kind: 'failure'
  code: string
  status: number
  /** The failure's JSON-RPC error code. */
  rpcCode: number
  message: string
  data?: unknown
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

export interface PluginReply {
  /** Default: 200. */
  status?: number
  /** The response headers, with names in lower case. */
  headers?: Record<string, string | string[]>
  body?: string | Uint8Array | AsyncIterable<string | Uint8Array> | undefined
}

/** What a handler returns. A handler may also throw a failure, which is sent like any other failure. */
type Answer = PluginReply | Response | Promise<PluginReply | Response>

export type PluginRoutes = Record<`${string} /${string}`, (request: RouteRequest) => Answer>

/** One message to send, several messages, or none. */
type Messages = string | AsyncIterable<string> | undefined

/**
 * A plugin's own WebSocket handlers. Each request has the headers of the upgrade request. If a handler throws, the
 * error is logged.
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
