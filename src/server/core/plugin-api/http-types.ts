import type { Issue } from '../../../contract/codec/invalid.ts'

/** An HTTP request, as a plugin sees it. */
export interface PluginRequest {
  readonly method: string
  /** As it was sent, with no query. */
  readonly path: string
  readonly url: URL
  /** As `ctx.ip`. */
  readonly ip: string | undefined
  readonly requestId: string
  /** Fires when the caller leaves before the reply is complete. */
  readonly signal: AbortSignal
  header(name: string): string | undefined
  cookie(name: string): string | undefined
  /** Sets a header of the reply, whoever makes that. */
  setHeader(name: string, value: string): void
}

/** A request that has come to one of a plugin's routes. */
export interface RouteRequest extends PluginRequest {
  /** The decoded text for each `:name` of the route, and for a last `*name`. */
  readonly params: Record<string, string>
  /** The body, within the app's limits. Like `json`, it throws a failure for one that it cannot read. */
  text(): Promise<string>
  /** Nothing, for an empty body. Given a text, such as one from the query string, it parses that in place of the body. */
  json(text?: string): Promise<unknown>
  /**
   * Calls a function of the API through all its guards, as this request's caller. It never rejects. A GET reaches only
   * queries. The input is JSON, by position or by name, or else text that is converted as in a query string.
   */
  invoke(name: string, input?: unknown, options?: InvokeOptions): Promise<CallOutcome>
  /** What the caller may be told of something thrown. Anything but a failure is logged, and becomes `INTERNAL`. */
  failureOf(error: unknown): CallFailure
}

export interface InvokeOptions {
  /** The route can answer with a stream. Default: false, and a stream is refused before its function runs. */
  stream?: boolean
  /** Starts a stream from its beginning, and ignores the request's `Last-Event-ID`. Default: false. */
  restart?: boolean
}

export type CallOutcome =
  { kind: 'value'; json: string } | CallFailure | { kind: 'stream'; events: AsyncIterable<StreamEvent> }

export interface CallFailure {
  kind: 'failure'
  code: string
  status: number
  /** Its error number in JSON-RPC. */
  rpcCode: number
  message: string
  data?: unknown
  issues?: Issue[]
}

/** `id` is what a caller would send as `Last-Event-ID` to go on from there. The last event is an end. */
export type StreamEvent =
  | { kind: 'value'; json: string; id: string }
  | { kind: 'heartbeat'; id: string }
  | { kind: 'end'; failure: CallFailure | undefined; id: string }

export interface PluginReply {
  /** Default: 200. */
  status?: number
  /** By names in lower case. */
  headers?: Record<string, string | string[]>
  body?: string | Uint8Array | AsyncIterable<string | Uint8Array> | undefined
}

/** It may also throw a failure, which is answered as any other is. */
type Answer = PluginReply | Response | Promise<PluginReply | Response>

export type PluginRoutes = Record<`${string} /${string}`, (request: RouteRequest) => Answer>

/** A message to send, several of them, or none. */
type Messages = string | AsyncIterable<string> | undefined

/** A WebSocket of a plugin's own. Each request has the headers of the upgrade. What a handler throws is logged. */
export interface PluginSocket {
  /** Runs once, as a socket has opened. */
  open?: (request: RouteRequest) => Messages | Promise<Messages>
  /** Runs for each message, which is the request's body. It does not wait for the one before. */
  message: (request: RouteRequest) => Messages | Promise<Messages>
}

/** To refuse a request, answer without calling `next`. To pass it, give what `next` gave, changed or not. */
type Handle = (
  request: PluginRequest,
  next: () => Promise<PluginReply & Required<Pick<PluginReply, 'status' | 'headers'>>>,
) => Answer

/** A lower priority runs first. Default: 50, and then in the order of the plugins. */
export type HttpMiddleware = Handle | { priority?: number; handle: Handle }
