import type { Plan } from './plan.ts'

type HeaderValues = Record<string, string | undefined>

/** Options that you can set for a whole client, and override for some calls with `$with`. */
export interface CallOptions {
  /** The headers to send. If this is a function, the client calls it for each request. */
  headers?: HeaderValues | (() => HeaderValues | Promise<HeaderValues>)
  /**
   * Milliseconds until a call fails with `TIMEOUT`. For a stream, this limits only the time to open it. Default: none,
   * so only the server's limit applies.
   */
  timeout?: number | undefined
  /** When this signal aborts, calls fail with `ABORTED` and the server is told to stop them. */
  signal?: AbortSignal | undefined
  /** How many times to retry after a lost connection or `UNAVAILABLE`. A mutation still runs only once. Default: 0. */
  retry?: number
  /**
   * How many times in a row a resumable stream tries to reconnect before it fails. Default: 20, which takes about two
   * minutes.
   */
  reconnect?: number
  /** Whether calls made in one tick share a request. Default: true. */
  batch?: boolean
  /** Other options for `fetch`, such as `credentials` and `keepalive`. */
  fetchOptions?: Omit<RequestInit, 'method' | 'body' | 'headers' | 'signal'>
}

export interface ClientOptions extends CallOptions {
  /** The server's base URL, such as `https://example.com`. Default: the page's own origin. */
  url?: string | URL | undefined
  /** The function that sends HTTP requests. Default: the global `fetch`. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>
  /** Pass the result of `webSocket()` to send calls and streams over one socket. Default: HTTP. */
  transport?: Transport
  /** With `false`, a call returns `{ ok, data }` or `{ ok, error }` and never throws. Default: true. */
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
