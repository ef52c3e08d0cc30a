import { once } from 'node:events'
import { lstatSync, rmSync } from 'node:fs'
import { createServer, type Server } from 'node:http'
import { type AddressInfo, connect, Server as NetServer, type Socket } from 'node:net'
import type { Limits } from '../core/app-options.ts'
import { StartError } from '../core/start-error.ts'
import type { NodeListener } from './node-listener.ts'
import type { Upgrades } from './node-upgrade.ts'

export interface ListenOptions {
  /** 0 takes any free port. Default: `PORT`, else 3000. */
  port?: number
  /** Default: `127.0.0.1`, which only this machine can reach. */
  host?: string
  /** The path of a Unix socket, in place of a port and host. */
  socket?: string
  /** A certificate chain and its private key, as PEM, to serve HTTPS. */
  tls?: { cert: string | Buffer; key: string | Buffer }
}

export interface Listening {
  /** Such as `http://127.0.0.1:3000`, or `unix:/run/app.sock`. */
  url: string
  /** 0 for a Unix socket. */
  port: number
}

export interface RunningServer extends Listening {
  /** Takes no new connections, and waits until the open ones have had their replies, or until the signal fires. */
  close(deadline: AbortSignal): Promise<void>
}

/** The system silently cuts a longer one short, and listens there. */
const maxSocketPath = process.platform === 'linux' ? 107 : 103

export async function startServer(
  listener: NodeListener,
  upgrades: Upgrades,
  options: ListenOptions,
  limits: Limits,
): Promise<RunningServer> {
  const { socket, tls, host = '127.0.0.1' } = options
  if (socket && (options.port !== undefined || options.host))
    throw new StartError('Give a socket, or a port and host, but not both.')
  if (socket && Buffer.byteLength(socket) > maxSocketPath)
    throw new StartError(`The path of a socket has at most ${maxSocketPath} bytes. Choose one shorter than ${socket}.`)

  const port = socket ? 0 : (options.port ?? parsePort(process.env.PORT || '3000', 'PORT'))
  const server = (await create(listener, upgrades, tls, limits)).on('upgrade', upgrades.listener)
  const close = prepareToClose(server)

  try {
    if (socket) await removeIfAbandoned(socket)
    await once(socket ? server.listen({ path: socket }) : server.listen(port, host), 'listening')
  } catch (error) {
    throw new StartError(
      socket
        ? `Cannot listen on ${socket}: ${(error as Error).message}`
        : explain(error as NodeJS.ErrnoException, port, host),
    )
  }

  const bound = socket ? 0 : (server.address() as AddressInfo).port
  const url = socket
    ? `unix:${socket}`
    : `${tls ? 'https' : 'http'}://${host.includes(':') ? `[${host}]` : host}:${bound}`

  return { url, port: bound, close }
}

function prepareToClose(server: Server): RunningServer['close'] {
  const connections = new Set<Socket>()
  const track = (connection: Socket): void => {
    connections.add(connection.on('close', () => connections.delete(connection)))
  }
  // Under TLS the first counts the handshake's bytes too, and only the second tells whether a request has begun.
  server.on('connection', track).on('secureConnection', track)

  function sweep(deadline: AbortSignal): void {
    // Node takes a connection for idle once its reply has been handed over, even if much of it is still to go out.
    if (![...connections].some((connection) => connection.writableLength > 0)) server.closeIdleConnections()
    // Browsers open connections ahead of need, and Node does not count those as idle.
    for (const connection of connections) if (deadline.aborted || connection.bytesRead === 0) connection.destroy()
  }

  return async (deadline) => {
    const timer = setInterval(sweep, 20, deadline)
    // The HTTP server's own `close` comes last: it would drop those replies, and stop watching for slow headers.
    await new Promise((resolve) => NetServer.prototype.close.call(server, resolve))
    clearInterval(timer)
    server.close()
  }
}

async function create(
  listener: NodeListener,
  { Message }: Upgrades,
  tls: ListenOptions['tls'],
  { stall }: Limits,
): Promise<Server> {
  const headersTimeout = stall === Infinity ? 0 : Math.ceil(stall)
  // A body is held to a pace, not to a total time, which would cut off a large upload on a slow line.
  const settings = {
    IncomingMessage: Message,
    headersTimeout,
    requestTimeout: 0,
    connectionsCheckingInterval: Math.ceil(Math.min(stall / 4, 1000)),
  }
  if (!tls) return createServer(settings, listener)
  // Node would start, and then fail every handshake.
  if (!tls.cert?.length || !tls.key?.length) throw new StartError('The certificate or its key is empty.')

  try {
    return (await import('node:https')).createServer(
      { ...settings, ...tls, handshakeTimeout: headersTimeout },
      listener,
    )
  } catch (error) {
    throw new StartError(`The certificate and key cannot be used: ${(error as Error).message}`)
  }
}

/** A process that was killed leaves its socket file behind. One that still answers, and any other file, stays. */
async function removeIfAbandoned(path: string): Promise<void> {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSocket()) return

  const probe = connect({ path })
  try {
    await once(probe, 'connect')
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ECONNREFUSED') rmSync(path)
  } finally {
    probe.destroy()
  }
}

export function parsePort(text: string, source: string): number {
  if (/^\d+$/.test(text.trim()) && Number(text) <= 65535) return Number(text)
  throw new StartError(`${source} must be a number from 0 to 65535, not ${JSON.stringify(text)}.`)
}

function explain({ code, message }: NodeJS.ErrnoException, port: number, host: string): string {
  if (code === 'EADDRINUSE')
    return `Port ${port} is already in use on ${host}. Stop what uses it, or choose another with --port.`
  if (code === 'EACCES') return `This user may not listen on port ${port}. Choose one above 1023 with --port.`
  return `Cannot listen on ${host}, port ${port}: ${message}`
}
