import { page } from './needs.ts'
import type { Manifest } from './protocol.ts'

/** docs/websocket.md gives the frames. */
export interface Frame {
  id?: number
  params?: { id: number; eventId?: string; value?: { html: string; manifest: Manifest } }
  error?: { message: string; data?: { code: string } }
}

export interface LiveSocket {
  readonly isOpen: boolean
  /** It does nothing while a connection is open, is being made, or is waited for. */
  open(): void
  close(): void
  /** A message is dropped if there is no connection, as the calls that it could be about have been. */
  send(message: object): void
}

interface Listeners {
  opened(): void
  received(frame: Frame): void
  closed(): void
}

const pingTime = 20_000

/** The one connection of a tab. Once opened, it comes back by itself until it is closed. */
export function createLiveSocket({ opened, received, closed }: Listeners): LiveSocket {
  let socket: WebSocket | undefined
  let timer: number | undefined
  let attempts = 0
  let isSilent = false

  function connect(): void {
    socket = new WebSocket(new URL(`${page.home}/live`, location.href).href.replace(/^http/, 'ws'))
    socket.onopen = opened
    socket.onclose = reconnect
    socket.onmessage = ({ data }) => {
      const frame: Frame = JSON.parse(data)
      if (!frame.error) attempts = 0
      isSilent = false
      received(frame)
    }
    isSilent = false
    timer = setInterval(ping, pingTime)
  }

  /** A connection that dies, as when a laptop sleeps, may never say so. */
  function ping(): void {
    if (isSilent) return void reconnect()
    isSilent = true
    send({ id: 0, method: 'rpc.ping' })
  }

  function reconnect(): void {
    close()
    timer = setTimeout(connect, waitFor(attempts++))
  }

  function close(): void {
    clearTimeout(timer)
    if (socket) Object.assign(socket, { onclose: null, onmessage: null }).close()
    socket = timer = undefined
    closed()
  }

  function send(message: object): void {
    if (socket?.readyState === WebSocket.OPEN) socket.send(JSON.stringify({ jsonrpc: '2.0', ...message }))
  }

  return {
    get isOpen() {
      return socket?.readyState === WebSocket.OPEN
    },
    open: () => timer ?? connect(),
    close,
    send,
  }
}

/** With jitter, so that the pages of a server that restarts do not all come back at once. */
export function waitFor(attempt: number): number {
  return Math.min(200 * 2 ** attempt, 10_000) * (0.5 + Math.random() / 2)
}
