import type { Limits } from '../../server/core/options/app-options.ts'
import type { CreateConnection, FetchConnection } from '../fetch/connection.ts'
import type { BunServer, BunSocket } from '../platforms.ts'

/** The `websocket` option of `Bun.serve`. */
export interface BunHandlers {
  message(socket: unknown, message: unknown): void
}

/** Makes the `websocket` option of `Bun.serve`. Sockets that are not Kingpost's go to the handlers that it is given. */
export type BunWebSocket = <Own extends object = object>(own?: Own) => Own & BunHandlers

type BunSocketHandler = (socket: BunSocket, ...rest: never[]) => unknown

/** Bun's default. Past its limit Bun drops a socket with no close code, so the limit that a caller meets is Kingpost's. */
const defaultMaxPayload = 16 * 2 ** 20

/** The `data` of a socket that is Kingpost's. */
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
  protocol: string | undefined,
  connect: CreateConnection,
): Response | undefined {
  const headers = protocol ? { headers: { 'sec-websocket-protocol': protocol } } : undefined
  // Bun has answered by now and ignores the response, but a router such as Hono wants one.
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

  // Settings hold for all of a server's sockets, so the host's are left as they are. Alone, Kingpost pings by itself.
  const settings = own
    ? { maxPayloadLength: Math.max(defaultMaxPayload, appMaxPayload), ...own }
    : { maxPayloadLength: appMaxPayload, backpressureLimit: 2 ** 31 - 1, idleTimeout: 0, sendPings: false }
  return { ...settings, ...handlers } as unknown as Own & BunHandlers
}

function open(data: AppSocketData, socket: BunSocket): void {
  data.connection = data.connect({
    // Bun drops what is over the host's `backpressureLimit`. A lost reply must not go unnoticed.
    send: (text) => void (socket.send(text) === 0 && socket.terminate()),
    getBufferedAmount: () => socket.getBufferedAmount(),
    close: (code, reason) => socket.close(code, reason),
    terminate: () => socket.terminate(),
    ping: () => socket.ping(),
    ...(socket.pause && { pause: () => socket.pause?.(), resume: () => socket.resume?.() }),
  })
}
