import type { Plan } from './plan.ts'

type HeaderValues = Record<string, string | undefined>

/** What can be set for a whole client, and again for some calls with `$with`. */
export interface CallOptions {
  /** Headers to send. A function is asked again for each request. */
  headers?: HeaderValues | (() => HeaderValues | Promise<HeaderValues>)
  /** Milliseconds until a call fails with `TIMEOUT`. Default: only the server's limit. */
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

/** Carries requests some other way than HTTP. For one that it cannot carry, it gives nothing. */
export interface Transport {
  send(url: string, init: RequestInit): Promise<Response | undefined> | undefined
}

/** What the client must know of one API. */
export interface ApiTable {
  rpcPath: string
  limits: { batch: number; body: number; inFlight: number }
  /** Milliseconds between the server's heartbeats. */
  heartbeat: number
  functions: [name: string, entry?: FunctionEntry][]
  plans: Plan[]
}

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

export async function resolveHeaders({ headers }: CallOptions): Promise<HeaderValues> {
  return (typeof headers === 'function' ? await headers() : headers) ?? {}
}
