// The parts of the Bun and Deno APIs that Kingpost uses, declared here so that it needs neither's type package.

export interface BunServer {
  readonly port?: number | undefined
  requestIP(request: Request): { address: string } | null
  /** Sets how many seconds the request's connection may be idle before Bun closes it. */
  timeout(request: Request, seconds: number): void
  upgrade(request: Request, options: { data: unknown; headers?: Record<string, string> }): boolean
  stop(dropConnections?: boolean): Promise<void>
  closeIdleConnections?(): void
}

export interface BunSocket {
  readonly data: unknown
  /** Returns 0 if the message was dropped. */
  send(text: string): number
  getBufferedAmount(): number
  ping(): void
  pause?(): void
  resume?(): void
  close(code: number, reason: string): void
  terminate(): void
}

export interface DenoSocket {
  binaryType: string
  readonly bufferedAmount: number
  readonly readyState: number
  send(text: string): void
  close(code: number, reason: string): void
  addEventListener(type: string, listener: (event: { data: string | ArrayBuffer }) => void): void
}

/** The second argument that a server passes to its Fetch handler. */
export interface ServerInfo extends Partial<BunServer> {
  /** Set by Deno. */
  remoteAddr?: { hostname?: string; transport: string }
  /** Set by Hono on Node. */
  incoming?: { socket?: { remoteAddress?: string }; httpVersionMajor?: number; authority?: string }
}

interface Platforms {
  Bun?: { serve(options: object): BunServer }
  Deno?: {
    upgradeWebSocket(request: Request, options: { idleTimeout: number }): { socket: DenoSocket; response: Response }
  }
}

export const bun: Platforms['Bun'] = (globalThis as Platforms).Bun
export const deno: Platforms['Deno'] = (globalThis as Platforms).Deno

/** Whether Next.js has bundled this code, or runs it. */
export function isInNext(): boolean {
  return process.env.NEXT_RUNTIME !== undefined
}
