import { once } from 'node:events'
import { lstatSync, rmSync } from 'node:fs'
import { connect } from 'node:net'
import { StartError } from '../contract/start-error.ts'
import { defaultHost } from './address.ts'

/** The options of `app.listen`. */
export interface ListenOptions {
  /** The port to listen on. 0 picks any free port. Default: the `PORT` environment variable, or else 3000. */
  port?: number
  /**
   * The address or name to listen on. Default: `127.0.0.1`, which only this machine can reach.
   *
   * If `port` is left out too, the `HOST` environment variable replaces that default. `HOST` must be `0.0.0.0`, `::`,
   * `localhost` or an IP address of this machine. Any other value is ignored with a hint in the log, because tools such
   * as tcsh and conda set `HOST` for their own purposes. `kingpost dev` never reads `HOST`.
   */
  host?: string
  /**
   * The path of a Unix socket to listen on, instead of a port and host. Default: none.
   *
   * The file's mode follows the umask, and the file is removed at shutdown. A socket that a killed server left behind
   * is replaced. A socket that is in use, or any other file at that path, stops the start. The path can have 107 bytes
   * on Linux, and 103 elsewhere.
   */
  socket?: string
  /** A certificate chain and its private key, as PEM. The port then serves only HTTPS. Default: plain HTTP. */
  tls?: { cert: string | Buffer; key: string | Buffer }
}

/** The address of a server that has started. */
export interface Listening {
  /** The server's address, such as `http://127.0.0.1:3000` or `unix:/run/app.sock`. */
  url: string
  /** The port in use, or 0 for a Unix socket. */
  port: number
}

export interface RunningServer extends Listening {
  /** Stops accepting connections, and waits until the open connections have their replies or `deadline` aborts. */
  close(deadline: AbortSignal): Promise<void>
}

export class ClosedWhileStartingError extends StartError {
  constructor() {
    super('The app was closed before it could listen.')
  }
}

/** Starts the HTTP server of one runtime. */
export type BindServer = (
  address: ListenOptions & { port: number; host: string },
) => Promise<Omit<RunningServer, 'url'>>

/** The operating system silently truncates a longer path, and listens on the truncated path. */
const maxSocketPath = process.platform === 'linux' ? 107 : 103

export async function startServer(bind: BindServer, options: ListenOptions): Promise<RunningServer> {
  const { socket, tls, host = defaultHost } = options
  if (socket && (options.port !== undefined || options.host))
    throw new StartError('A server listens on a Unix socket or on a port and host, but not both. Remove one.')
  if (socket && Buffer.byteLength(socket) > maxSocketPath)
    throw new StartError(
      `The path of a Unix socket can have at most ${maxSocketPath} bytes. Choose a shorter path than ${socket}.`,
    )

  const port = socket ? 0 : (options.port ?? parsePort(process.env.PORT || '3000', 'PORT'))
  // With an empty certificate or key, Node would start and then fail every TLS handshake.
  if (tls && (!tls.cert?.length || !tls.key?.length)) throw new StartError('The certificate or its key is empty.')

  try {
    if (socket) await removeIfAbandoned(socket)
    const server = await bind({ ...options, port, host })
    if (socket) return { ...server, url: `unix:${socket}` }

    const hostname = host.includes(':') ? `[${host}]` : host
    return { ...server, url: `${tls ? 'https' : 'http'}://${hostname}:${server.port}` }
  } catch (error) {
    if (error instanceof StartError) throw error
    throw new StartError(
      socket
        ? `Cannot listen on ${socket}: ${(error as Error).message}`
        : explainListenError(error as NodeJS.ErrnoException, port, host),
    )
  }
}

export function createCertificateError(error: unknown): StartError {
  return new StartError(`The certificate and key cannot be used: ${(error as Error).message}`)
}

/** Removes the socket file that a killed process left behind. A socket in use, or any other kind of file, is kept. */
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

/** Parses a port number. `source` names the flag or the environment variable in the error message. */
export function parsePort(text: string, source: string): number {
  if (/^\d+$/.test(text.trim()) && Number(text) <= 65535) return Number(text)
  throw new StartError(`${source} must be a number from 0 to 65535, not ${JSON.stringify(text)}.`)
}

function explainListenError({ code, message }: NodeJS.ErrnoException, port: number, host: string): string {
  if (code === 'EADDRINUSE')
    return `Port ${port} is already in use on ${host}. Stop the other program, or choose another port with --port.`
  if (code === 'EACCES') return `This user may not listen on port ${port}. Choose a port above 1023 with --port.`
  return `Cannot listen on ${host}, port ${port}: ${message}`
}
