import { pageManifest } from './needs.ts'
import type { Manifest } from './protocol.ts'

/** docs/websocket.md gives the frames. */
export interface LiveSocketMessage {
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

interface LiveSocketListeners {
  onOpen(): void
  onMessage(message: LiveSocketMessage): void
  onClose(): void
}

const pingInterval = 20_000

/** The one connection of a tab. Once opened, it comes back by itself until it is closed. */
export function createLiveSocket({
  onOpen: opened,
  onMessage: received,
  onClose: closed,
}: LiveSocketListeners): LiveSocket {
  let socket: WebSocket | undefined
  let timer: number | undefined
  let attempts = 0
  let isAwaitingPong = false

  function connect(): void {
    socket = new WebSocket(new URL(`${pageManifest.home}/live`, location.href).href.replace(/^http/, 'ws'))
    socket.onopen = opened
    socket.onclose = reconnect
    socket.onmessage = ({ data }) => {
      const message: LiveSocketMessage = JSON.parse(data)
      if (!message.error) attempts = 0
      isAwaitingPong = false
      received(message)
    }
    isAwaitingPong = false
    timer = setInterval(ping, pingInterval)
  }

  /** A connection that dies, as when a laptop sleeps, may never say so. */
  function ping(): void {
    if (isAwaitingPong) return void reconnect()
    isAwaitingPong = true
    send({ id: 0, method: 'rpc.ping' })
  }

  function reconnect(): void {
    close()
    timer = setTimeout(connect, getBackoffDelay(attempts++))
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
export function getBackoffDelay(attempt: number): number {
  return Math.min(200 * 2 ** attempt, 10_000) * (0.5 + Math.random() / 2)
}
