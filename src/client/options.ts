import type { Plan } from './plan.ts'

type HeaderValues = Record<string, string | undefined>

/** What can be set for a whole client, and again for some calls with `$with`. */
export interface CallOptions {
  /** Headers to send. A function is asked again for each request. */
  headers?: HeaderValues | (() => HeaderValues | Promise<HeaderValues>)
  /** Milliseconds until a call fails with `TIMEOUT`, or a stream that has not opened does. Default: only the server's limit. */
  timeout?: number | undefined
  /** Makes calls fail with `ABORTED`, and tells the server to stop. */
  signal?: AbortSignal | undefined
  /** How often to send a request again after a lost connection or `UNAVAILABLE`. A mutation still runs once. Default: 0. */
  retry?: number
  /** How often in a row a stream that can resume tries to, before it fails. Default: 20, which takes about two minutes. */
  reconnect?: number
  /** Whether calls made in one tick share a request. Default: true. */
  batch?: boolean
  /** Passed on to `fetch`: `credentials`, `keepalive` and the like. */
  fetchOptions?: Omit<RequestInit, 'method' | 'body' | 'headers' | 'signal'>
}

export interface ClientOptions extends CallOptions {
  /** Where the server is, such as `https://example.com`. Default: the page's own origin. */
  url?: string | URL | undefined
  /** Default: the global `fetch`. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>
  /** What `webSocket()` gives, to send calls and streams over one socket. Default: HTTP. */
  transport?: Transport
  /** With `false`, a call gives `{ ok, data }` or `{ ok, error }` and never throws. Default: true. */
  throws?: boolean
}

/** Carries requests some other way than HTTP. */
export interface Transport {
  /** The options for one call, with a `fetch` and a `signal` of the transport's own. */
  prepare(options: ClientOptions): RequestOptions
}

export interface RequestOptions extends Omit<ClientOptions, 'signal'> {
  signal?: AbortSignalLike | undefined
}

/** As much of an `AbortSignal` as the client uses. */
export interface AbortSignalLike {
  readonly aborted: boolean
  readonly reason: unknown
  addEventListener(type: 'abort', listener: () => void): void
  removeEventListener(type: 'abort', listener: () => void): void
}

/** What the client must know of one API. */
export interface ApiTable {
  rpcPath: string
  limits: { batch: number; body: number; inFlight: number }
  /** Milliseconds between the server's heartbeats. */
  heartbeat: number
  functions: FunctionTree
  plans: Plan[]
}

/** Its `__proto__` is `null`, so that it has no key but the API's own. */
export interface FunctionTree {
  [key: string]: FunctionTree | FunctionLeaf | null
}

export type FunctionLeaf = [name: string, entry?: FunctionEntry]

export interface FunctionEntry {
  result?: Plan
  failures?: [code: string, data: Plan][]
  /** Set where a skipped argument must not arrive as `null`: the arguments then go by name. */
  names?: string[]
  /** The last of `names` takes all remaining arguments. */
  rest?: 1
  /** It takes a file, or gives a file or a `Response`. */
  files?: 1
  stream?: 1
}

export async function resolveHeaders({ headers }: RequestOptions): Promise<HeaderValues> {
  return (typeof headers === 'function' ? await headers() : headers) ?? {}
}
