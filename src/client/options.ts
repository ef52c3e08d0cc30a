import type { Plan } from './plan.ts'

type HeaderValues = Record<string, string | undefined>

/**
 * Options that you can set for a whole client, and override for some calls with `$with`. `$with` merges `headers` and
 * `fetchOptions`, and replaces the other options.
 */
export interface CallOptions {
  /**
   * The headers to send. If this is a function, which may be async, the client calls it for each request. A value of
   * `undefined` removes a header. Default: none.
   */
  headers?: HeaderValues | (() => HeaderValues | Promise<HeaderValues>)
  /**
   * Milliseconds until a call fails with `TIMEOUT`. For a stream, this limits only the time to open it. Default: none,
   * so only the server's limit applies.
   */
  timeout?: number | undefined
  /** When this signal aborts, calls fail with `ABORTED`, and `ctx.signal` fires on the server. Default: none. */
  signal?: AbortSignal | undefined
  /**
   * How many times to retry after a lost connection or `UNAVAILABLE`. The client sends an idempotency key, so a
   * mutation still runs only once. Streams use `reconnect` instead. Default: 0.
   */
  retry?: number
  /**
   * How many times in a row a resumable stream tries to reconnect before it fails. Default: 20, which takes about two
   * minutes.
   *
   * A stream reconnects after `NETWORK_ERROR`, `UNAVAILABLE`, `BAD_RESPONSE`, `TIMEOUT` or `RATE_LIMITED`, and after
   * three missed heartbeats. The first wait is 0.1 to 0.2 s, and it doubles up to 5 to 10 s. Each attempt computes
   * `headers` again, and has `timeout`, or else three heartbeats, to open.
   *
   * A stream fails with `GAP` if the events that it missed are gone, and with `BAD_RESPONSE` if it cannot read an
   * event.
   */
  reconnect?: number
  /**
   * Whether calls made in one tick share a request. Each call succeeds or fails by itself, but all wait for the
   * slowest, and share one timeout. A batch is split at the server's limits. A call with a file has its own request,
   * and each `$with` client has its own batches. Default: true.
   */
  batch?: boolean
  /** Other options for `fetch`, such as `credentials` and `keepalive`. Default: none. */
  fetchOptions?: Omit<RequestInit, 'method' | 'body' | 'headers' | 'signal'>
}

/** The options of `createClient`. The options that are listed here cannot be changed with `$with`. */
export interface ClientOptions extends CallOptions {
  /** The server's URL without the app's `paths.base`, such as `https://example.com`. Default: the page's origin. */
  url?: string | URL | undefined
  /** The function that sends HTTP requests. Pass `app.fetch` to use no network. Default: the global `fetch`. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>
  /** Pass the result of `webSocket()` to send calls and streams over one socket. Default: HTTP. */
  transport?: Transport
  /** With `false`, a call returns `{ ok, data }` or `{ ok, error }`. A stream still throws. Default: true. */
  throws?: boolean
}

/** Sends requests by another protocol than HTTP. */
export interface Transport {
  /** Returns the options for one call, with the transport's own `fetch` and `signal`. */
  prepare(options: ClientOptions): RequestOptions
}

export interface RequestOptions extends Omit<ClientOptions, 'signal'> {
  signal?: AbortSignalLike | undefined
  /** Gets the id after which a stream could resume, at each event that is not a failure. */
  onId?: (id: string) => void
}

/** The members of `AbortSignal` that the client uses. */
export interface AbortSignalLike {
  readonly aborted: boolean
  readonly reason: unknown
  addEventListener(type: 'abort', listener: () => void): void
  removeEventListener(type: 'abort', listener: () => void): void
}

/** The description of an API that the client needs at run time. */
export interface ApiTable {
  rpcPath: string
  limits: { batch: number; body: number; inFlight: number }
  /** Milliseconds between the server's heartbeats. */
  heartbeat: number
  functions: FunctionTree
  plans: Plan[]
}

/** The functions of an API, nested by group. `__proto__` is `null`, so that no inherited key looks like a function. */
export interface FunctionTree {
  [key: string]: FunctionTree | FunctionLeaf | null
}

export type FunctionLeaf = [name: string, entry?: FunctionEntry]

export interface FunctionEntry {
  result?: Plan
  failures?: [code: string, data: Plan][]
  /**
   * The parameter names. They are set when a skipped argument must not arrive as `null`, and the client then sends the
   * arguments by name.
   */
  names?: string[]
  /** Set if the last of `names` is a rest parameter. */
  rest?: 1
  /** Set if the function takes a file, or returns a file or a `Response`. */
  files?: 1
  stream?: 1
}

export async function resolveHeaders({ headers }: RequestOptions): Promise<HeaderValues> {
  return (typeof headers === 'function' ? await headers() : headers) ?? {}
}
