import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { StartError } from '../core/start-error.ts'
import type { NodeListener } from './node-listener.ts'

export interface ListenOptions {
  /** 0 takes any free port. Default: `PORT`, else 3000. */
  port?: number
  /** Default: `127.0.0.1`, which only this machine can reach. */
  host?: string
}

export interface Listening {
  /** Such as `http://127.0.0.1:3000`. */
  url: string
  port: number
}

export interface RunningServer extends Listening {
  /** Takes no new connections, and waits for the calls in flight. */
  close(): Promise<void>
}

export async function startServer(listener: NodeListener, options: ListenOptions): Promise<RunningServer> {
  const { port = parsePort(process.env.PORT || '3000', 'PORT'), host = '127.0.0.1' } = options
  const server = createServer(listener)

  try {
    await once(server.listen(port, host), 'listening')
  } catch (error) {
    throw new StartError(explain(error as NodeJS.ErrnoException, port, host))
  }

  const bound = (server.address() as AddressInfo).port
  return {
    url: `http://${host.includes(':') ? `[${host}]` : host}:${bound}`,
    port: bound,

    async close() {
      // A connection that is busy now stays open for its next request, unless it is closed once idle.
      const sweep = setInterval(() => server.closeIdleConnections(), 20)
      await new Promise((resolve) => server.close(resolve))
      clearInterval(sweep)
    },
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
