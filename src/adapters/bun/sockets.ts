import type { Limits } from '../../server/core/options/app-options.ts'
import type { Connect, FetchConnection } from '../fetch/connection.ts'
import type { BunServer, BunSocket } from '../platforms.ts'

/** The `websocket` option of `Bun.serve`. */
export interface BunHandlers {
  message(socket: unknown, message: unknown): void
}

/** Makes the `websocket` option of `Bun.serve`. Sockets that are not Kingpost's go to the handlers that it is given. */
export type BunWebSocket = <Own extends object = object>(own?: Own) => Own & BunHandlers

type Handler = (socket: BunSocket, ...rest: never[]) => unknown

/** Bun's default. Past its limit Bun drops a socket with no close code, so the limit that a caller meets is Kingpost's. */
const maxPayload = 16 * 2 ** 20

/** The `data` of a socket that is Kingpost's. */
class End {
  readonly connect: Connect
  connection: FetchConnection | undefined

  constructor(connect: Connect) {
    this.connect = connect
  }
}

export function upgradeOnBun(
  request: Request,
  server: BunServer,
  protocol: string | undefined,
  connect: Connect,
): Response | undefined {
  const headers = protocol ? { headers: { 'sec-websocket-protocol': protocol } } : undefined
  // Bun has answered by now and ignores the response, but a router such as Hono wants one.
  return server.upgrade(request, { data: new End(connect), ...headers }) ? new Response(null) : undefined
}

export function createBunHandlers<Own extends object>({ body }: Limits, own: Own | undefined): Own & BunHandlers {
  const theirs = own as Record<string, Handler | undefined> | undefined

  function share<Rest extends never[] | [string | Buffer]>(
    name: string,
    ours: (end: End, socket: BunSocket, ...rest: Rest) => void,
  ): (socket: BunSocket, ...rest: Rest) => unknown {
    return (socket, ...rest) =>
      socket.data instanceof End ? ours(socket.data, socket, ...rest) : theirs?.[name]?.(socket, ...(rest as never[]))
  }

  const handlers = {
    open: share('open', open),
    message: share('message', (end, _, message: string | Buffer) => end.connection?.receive(message)),
    drain: share('drain', (end) => end.connection?.drained()),
    ping: share('ping', (end) => end.connection?.heard()),
    pong: share('pong', (end) => end.connection?.heard()),
    close: share('close', (end) => end.connection?.closed()),
  }
  const mostPayload = Math.min(body * 2, 2 ** 31 - 1)

  // Settings hold for all of a server's sockets, so the host's are left as they are. Alone, Kingpost pings by itself.
  const settings = own
    ? { maxPayloadLength: Math.max(maxPayload, mostPayload), ...own }
    : { maxPayloadLength: mostPayload, backpressureLimit: 2 ** 31 - 1, idleTimeout: 0, sendPings: false }
  return { ...settings, ...handlers } as unknown as Own & BunHandlers
}

function open(end: End, socket: BunSocket): void {
  end.connection = end.connect({
    // Bun drops what is over the host's `backpressureLimit`. A lost reply must not go unnoticed.
    send: (text) => void (socket.send(text) === 0 && socket.terminate()),
    getBufferedAmount: () => socket.getBufferedAmount(),
    close: (code, reason) => socket.close(code, reason),
    terminate: () => socket.terminate(),
    ping: () => socket.ping(),
    ...(socket.pause && { pause: () => socket.pause?.(), resume: () => socket.resume?.() }),
  })
}
