import { readManifest } from './manifest.ts'
import type { PageManifest } from './protocol.ts'

/** A message from the server. docs/wire-protocols.md describes the protocol. */
export interface LiveSocketMessage {
  id?: number
  params?: { id: number; eventId?: string; value?: { html: string; manifest: PageManifest } }
  error?: { message: string; data?: { code: string } }
}

export interface LiveSocket {
  readonly isOpen: boolean
  /** Connects, unless the socket is already open, is connecting, or is waiting to reconnect. */
  open(): void
  close(): void
  /** Drops the message if there is no connection, because any call that it refers to ended with the connection. */
  send(message: object): void
}

interface LiveSocketListeners {
  onOpen(): void
  onMessage(message: LiveSocketMessage): void
  onClose(): void
}

const pingInterval = 20_000

/** Creates the single live connection of a tab. After `open`, it reconnects automatically until `close` is called. */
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
    socket = new WebSocket(new URL(`${readManifest()?.home}/live`, location.href).href.replace(/^http/, 'ws'))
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

  /** A dead connection, for example after a laptop sleeps, may never fire `close`. An unanswered ping detects it. */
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

/**
 * Returns the backoff delay in milliseconds. Jitter keeps pages from all reconnecting at once after a server restart.
 */
export function getBackoffDelay(attempt: number): number {
  return Math.min(200 * 2 ** attempt, 10_000) * (0.5 + Math.random() / 2)
}
