// As much of Bun and Deno as Kingpost uses, so that it needs the types of neither.

export interface BunServer {
  readonly port?: number | undefined
  requestIP(request: Request): { address: string } | null
  /** Seconds of silence until the connection is dropped. */
  timeout(request: Request, seconds: number): void
  upgrade(request: Request, options: { data: unknown; headers?: Record<string, string> }): boolean
  stop(dropConnections?: boolean): Promise<void>
  closeIdleConnections?(): void
}

export interface BunSocket {
  readonly data: unknown
  /** It gives 0 for a message that was dropped. */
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

/** What a server passes to its Fetch handler beside the request. */
export interface ServerInfo extends Partial<BunServer> {
  /** From Deno. */
  remoteAddr?: { hostname?: string; transport: string }
  /** From Hono on Node. */
  incoming?: { socket?: { remoteAddress?: string } }
}

interface Platforms {
  Bun?: { serve(options: object): BunServer }
  Deno?: {
    upgradeWebSocket(request: Request, options: { idleTimeout: number }): { socket: DenoSocket; response: Response }
  }
}

export const bun: Platforms['Bun'] = (globalThis as Platforms).Bun
export const deno: Platforms['Deno'] = (globalThis as Platforms).Deno
