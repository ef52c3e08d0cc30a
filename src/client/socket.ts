import type { AbortSignalLike, ApiTable, Transport } from './options.ts'
import { resolveUrl } from './request.ts'
import { createEventBody, creditWindow } from './socket-events.ts'
import { createLink, type IncomingRpcMessage, type SocketLike, type SocketLink } from './socket-link.ts'

/** The state is `idle` until the first call. After a lost connection, it is `closed` until the next call. */
export type SocketState = 'idle' | 'connecting' | 'open' | 'closed'

/** The options of `webSocket`. */
export interface SocketOptions {
  /** Runs whenever the state of the socket changes. Default: none. */
  onState?: (state: SocketState) => void
  /**
   * Opens the socket. Default: the global `WebSocket`, which sends only cookies and the `Authorization` header.
   *
   * For other headers, and on Node 20, use the `ws` package: `(url, protocols, headers) => new WebSocket(url,
   * protocols, { headers })`.
   */
  open?: (url: string, protocols: string[], headers: Record<string, string>) => SocketLike
}

/**
 * Sends a client's calls and streams over one WebSocket. Pass it to `createClient` as `transport`. Timeouts, retries
 * and resuming work as they do over HTTP.
 *
 * - New headers open a new socket, and the old socket closes when its calls have ended. So avoid a header that differs
 *   for each call.
 * - A socket keeps the cookies that it opened with, until a call fails with `UNAUTHORIZED` or you call `close()`.
 * - Beyond the server's `limits.inFlight`, calls wait in the client. An open stream counts as a call.
 * - The server sends at most 64 values ahead of a stream's reader.
 * - HTTP is still used for files, for a call above about a third of `limits.body`, and for a call that was not yet sent
 *   when its socket failed.
 */
export interface SocketTransport extends Transport {
  /** The current state of the socket. */
  readonly state: SocketState
  /**
   * Ends every call and stream with `ABORTED`. A later call opens the socket again. An open socket keeps a Node process
   * running.
   */
  close(): void
}

/**
 * The calls made since the last `close()`. They are tracked apart from the sockets, because a call that is waiting for
 * its headers or for a retry is not on any socket.
 */
interface CallGeneration {
  isOver: boolean
  listeners: Set<() => void>
}

/** Headers that belong to one call, and not to the socket. */
const perCallHeaders = ['accept', 'content-type', 'idempotency-key', 'last-event-id', 'x-csrf-token']

/** The transport replaces `fetch`, so timeouts, retries and stream resumption work exactly as they do over HTTP. */
export function createSocketTransport(
  table: ApiTable,
  { onState, open = openGlobalSocket }: SocketOptions = {},
): SocketTransport {
  const links = new Set<SocketLink>()
  let current: { link: SocketLink; key: string } | undefined
  let state: SocketState = 'idle'
  let generation: CallGeneration = { isOver: false, listeners: new Set() }

  function setState(next: SocketState): void {
    state = next
    onState?.(next)
  }

  /** Returns a link for these headers. A socket's headers are fixed when it opens, so new headers need a new socket. */
  function getLink(url: string, requestHeaders: Headers): SocketLink {
    const headers: Record<string, string> = {}
    requestHeaders.forEach((value, name) => {
      // A socket needs no CSRF token. Outside a browser each request has a new token, which would force a new socket.
      const socketValue = name === 'cookie' ? value.replace(/(^|; *)csrf_token=[^;]*/, '') : value
      if (socketValue && !perCallHeaders.includes(name)) headers[name] = socketValue
    })

    const key = JSON.stringify([url, headers])
    if (current?.key === key) return current.link

    const token = requestHeaders.get('authorization')
    const authProtocols = token
      ? [`kingpost.authorization.${btoa(token).replace(/\+/g, '-').replace(/\//g, '_').replace(/=/g, '')}`]
      : []
    const address = new URL(url, (globalThis as { location?: { href: string } }).location?.href).href.replace(
      /^http/,
      'ws',
    )

    const link = createLink(
      open(address, ['kingpost', ...authProtocols], headers),
      { ...table.limits, heartbeat: table.heartbeat },
      (next) => {
        if (next === 'closed') links.delete(link)
        if (current && current.link !== link) return
        if (next === 'closed') current = undefined
        setState(next)
      },
    )
    const previous = current
    current = { link, key }
    links.add(link)
    previous?.link.close()
    setState('connecting')
    return link
  }

  /** The cookies may have changed since the socket opened, and only a new socket would send the new ones. */
  function dropLinkIfUnauthorized(link: SocketLink, { error }: IncomingRpcMessage): void {
    if (error?.data?.code !== 'UNAUTHORIZED' || current?.link !== link) return
    current = undefined
    link.close()
  }

  /** Sends a request over the socket. Returns undefined if the request must use HTTP instead. */
  async function send(
    rpcUrl: string,
    url: string,
    { body, signal, ...init }: RequestInit,
  ): Promise<Response | undefined> {
    const headers = new Headers(init.headers)
    const isStream = headers.get('accept') === 'text/event-stream'

    // A call with files, or a call that is too large for one message, still uses HTTP.
    const fitsMessage = typeof body === 'string' && body.length * 3 + 9000 < table.limits.body
    if (!fitsMessage || !(isStream || url === rpcUrl)) return undefined
    if (signal?.aborted) throw signal.reason

    const link = getLink(rpcUrl, headers)
    const request = isStream
      ? {
          method: decodeURIComponent(url.slice(url.lastIndexOf('/') + 1)),
          params: JSON.parse(body),
          credit: creditWindow,
        }
      : JSON.parse(body)
    const message = {
      ...request,
      idempotencyKey: headers.get('idempotency-key') ?? undefined,
      lastEventId: headers.get('last-event-id') ?? undefined,
    }

    return new Promise((resolve, reject) => {
      const events = isStream ? createEventBody(link, () => id) : undefined

      const id: number = link.start(message, {
        onHeartbeat: () => events?.writeHeartbeat(),

        onMessage(incoming) {
          dropLinkIfUnauthorized(link, incoming)
          events?.write(incoming)
          resolve(events?.response ?? new Response(JSON.stringify({ ...incoming, id: request.id })))
        },

        onClose(error, wasSent) {
          events?.end()
          // A browser does not say why a socket was rejected. An unsent call falls back to HTTP, where it either
          // succeeds or gets the real error.
          if (wasSent) reject(error)
          else resolve(undefined)
        },
      })
      signal?.addEventListener('abort', () => link.cancel(id))
    })
  }

  return {
    get state() {
      return state
    },

    close() {
      const ending = generation
      generation = { isOver: false, listeners: new Set() }

      ending.isOver = true
      for (const stop of ending.listeners) stop()
      for (const link of [...links]) link.close(new Error('the socket was closed'))
    },

    prepare(options) {
      const { fetch: fetchOverHttp = fetch } = options
      return {
        ...options,
        batch: false,
        signal: combineSignals(generation, options.signal),
        fetch: async (url, init) =>
          (await send(resolveUrl(options, table.rpcPath), url, init)) ?? fetchOverHttp(url, init),
      }
    },
  }
}

/**
 * Returns a signal that aborts when the transport is closed or the caller's signal aborts. It is not a real
 * `AbortSignal`, because Node warns when a real signal has many listeners.
 */
function combineSignals(generation: CallGeneration, callerSignal: AbortSignal | undefined): AbortSignalLike {
  return {
    get aborted() {
      return generation.isOver || callerSignal?.aborted === true
    },

    get reason() {
      return callerSignal?.reason
    },

    addEventListener(type, listener) {
      generation.listeners.add(listener)
      callerSignal?.addEventListener(type, listener)
    },

    removeEventListener(type, listener) {
      generation.listeners.delete(listener)
      callerSignal?.removeEventListener(type, listener)
    },
  }
}

function openGlobalSocket(url: string, protocols: string[], headers: Record<string, string>): SocketLike {
  const { WebSocket } = globalThis as { WebSocket?: new (url: string, protocols: string[]) => SocketLike }
  const extra = Object.keys(headers).find((name) => name !== 'authorization')

  if (!WebSocket) throw new Error('there is no global WebSocket. Pass the open option to webSocket()')
  if (extra) throw new Error(`a WebSocket cannot send the header ${extra}. Pass the open option to webSocket()`)
  return new WebSocket(url, protocols)
}
