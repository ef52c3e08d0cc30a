import type { Limits } from '../../server/core/options/limits.ts'
import type { CreateConnection, FetchConnection } from '../fetch/connection.ts'
import type { BunServer, BunSocket } from '../platforms.ts'

/** The `websocket` option of `Bun.serve`. */
export interface BunHandlers {
  message(socket: unknown, message: unknown): void
}

/**
 * Creates the `websocket` option of `Bun.serve`. Pass your own handlers as `own`, and they receive the sockets that are
 * not Kingpost's.
 */
export type BunWebSocket = <Own extends object = object>(own?: Own) => Own & BunHandlers

type BunSocketHandler = (socket: BunSocket, ...rest: never[]) => unknown

/**
 * Bun's default `maxPayloadLength`. Above its limit, Bun drops a socket with no close code. Bun's limit is therefore
 * set higher than Kingpost's, so that a client reaches Kingpost's limit first.
 */
const defaultMaxPayload = 16 * 2 ** 20

/** The `data` of a Bun socket that belongs to Kingpost. */
class AppSocketData {
  readonly connect: CreateConnection
  connection: FetchConnection | undefined

  constructor(connect: CreateConnection) {
    this.connect = connect
  }
}

export function upgradeOnBun(
  request: Request,
  server: BunServer,
  replyHeaders: Record<string, string>,
  connect: CreateConnection,
): Response | undefined {
  const headers = Object.keys(replyHeaders).length > 0 ? { headers: replyHeaders } : {}
  // Bun has already replied and ignores this response, but a router such as Hono requires a response.
  return server.upgrade(request, { data: new AppSocketData(connect), ...headers }) ? new Response(null) : undefined
}

export function createBunHandlers<Own extends object>({ body }: Limits, own: Own | undefined): Own & BunHandlers {
  const hostHandlers = own as Record<string, BunSocketHandler | undefined> | undefined

  function createSharedHandler<Rest extends never[] | [string | Buffer]>(
    name: string,
    appHandler: (data: AppSocketData, socket: BunSocket, ...rest: Rest) => void,
  ): (socket: BunSocket, ...rest: Rest) => unknown {
    return (socket, ...rest) =>
      socket.data instanceof AppSocketData
        ? appHandler(socket.data, socket, ...rest)
        : hostHandlers?.[name]?.(socket, ...(rest as never[]))
  }

  const handlers = {
    open: createSharedHandler('open', open),
    message: createSharedHandler('message', (data, _, message: string | Buffer) => data.connection?.receive(message)),
    drain: createSharedHandler('drain', (data) => data.connection?.onDrain()),
    ping: createSharedHandler('ping', (data) => data.connection?.onActivity()),
    pong: createSharedHandler('pong', (data) => data.connection?.onActivity()),
    close: createSharedHandler('close', (data) => data.connection?.onClose()),
  }
  const appMaxPayload = Math.min(body * 2, 2 ** 31 - 1)

  // These settings apply to all of a server's sockets, so the host's own settings are kept. If the host has no sockets,
  // Bun's pings are turned off, because Kingpost sends its own.
  const settings = own
    ? { maxPayloadLength: Math.max(defaultMaxPayload, appMaxPayload), ...own }
    : { maxPayloadLength: appMaxPayload, backpressureLimit: 2 ** 31 - 1, idleTimeout: 0, sendPings: false }
  return { ...settings, ...handlers } as unknown as Own & BunHandlers
}

function open(data: AppSocketData, socket: BunSocket): void {
  data.connection = data.connect({
    // Bun drops a message that exceeds the host's `backpressureLimit`. Terminating lets the client notice the loss.
    send: (text) => void (socket.send(text) === 0 && socket.terminate()),
    getBufferedAmount: () => socket.getBufferedAmount(),
    close: (code, reason) => socket.close(code, reason),
    terminate: () => socket.terminate(),
    ping: () => socket.ping(),
    ...(socket.pause && { pause: () => socket.pause?.(), resume: () => socket.resume?.() }),
  })
}
