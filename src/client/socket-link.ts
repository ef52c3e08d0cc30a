/** The members of a WebSocket that the client uses. A browser's WebSocket has them, and so does the `ws` package. */
export interface SocketLike {
  send(text: string): void
  close(): void
  /** Drops the connection without waiting for the other end. */
  terminate?(): void
  addEventListener(type: 'open' | 'message' | 'close' | 'error', listener: (event: never) => void): void
}

/** A JSON-RPC response, or a notification about the call whose id is `params.id`. */
export interface IncomingRpcMessage {
  id?: number | null
  method?: string
  params?: { id: number; value?: unknown; eventId?: string }
  error?: { message: string; data?: { code: string } }
}

export interface SocketLinkCall {
  onMessage(message: IncomingRpcMessage): void
  /** Called when the server answers a ping, which shows that the connection is alive. */
  onHeartbeat?(): void
  onClose(error: Error, wasSent: boolean): void
}

/** One WebSocket, and the calls in flight on it. */
export interface SocketLink {
  /** Queues a request and returns its id. The request is sent when the socket is open and below its in-flight limit. */
  start(request: object, call: SocketLinkCall): number
  notify(method: string, params: { id: number; count?: number }): void
  cancel(id: number): void
  /** Closes the socket after its calls have ended. With a `reason`, closes it at once and fails the calls. */
  close(reason?: Error): void
}

export function createLink(
  socket: SocketLike,
  { inFlight, heartbeat }: { inFlight: number; heartbeat: number },
  onState: (state: 'open' | 'closed') => void,
): SocketLink {
  const calls = new Map<number, SocketLinkCall>()
  const unsent = new Map<number, string>()
  let freeSlots = 0
  let lastId = 0
  let missedHeartbeats = 0
  let isOpen = false
  let isDraining = false
  let isClosed = false

  // A browser script cannot see the server's WebSocket pings, so the client sends its own.
  const timer = setInterval(() => {
    if (++missedHeartbeats > 2) {
      disconnect(new Error('the server stopped responding'))
      socket.terminate?.()
    } else if (isOpen) {
      socket.send('{"jsonrpc":"2.0","id":0,"method":"rpc.ping"}')
    }
  }, heartbeat)

  function flush(): void {
    for (const [id, text] of unsent) {
      if (freeSlots === 0) break
      freeSlots--
      unsent.delete(id)
      socket.send(text)
    }
    if (isDraining && calls.size === 0) disconnect(new Error('the socket was closed'))
  }

  function disconnect(error: Error): void {
    if (isClosed) return
    isClosed = true
    clearInterval(timer)
    socket.close()
    onState('closed')
    for (const [id, call] of calls) call.onClose(error, !unsent.has(id))
    calls.clear()
    unsent.clear()
  }

  function notify(method: string, params: object): void {
    if (!isClosed) socket.send(JSON.stringify({ jsonrpc: '2.0', method, params }))
  }

  function receive(message: IncomingRpcMessage): void {
    const id = message.params?.id ?? (message.id as number)
    missedHeartbeats = 0

    // A null id means that the server could not parse one message, and cannot say which. Without a disconnect, the call
    // that sent the message would wait forever.
    if (message.id === null) disconnect(new Error(`the server refused a message: ${message.error?.message}`))
    if (id === 0) for (const call of calls.values()) call.onHeartbeat?.()
    calls.get(id)?.onMessage(message)
    if (message.method || !id) return

    calls.delete(id)
    freeSlots++
    flush()
  }

  socket.addEventListener('message', ({ data }: { data: unknown }) => {
    try {
      receive(JSON.parse(String(data)))
    } catch {
      disconnect(new Error('the server sent a message that is not JSON-RPC'))
    }
  })
  socket.addEventListener('error', ({ message }: { message?: string }) =>
    disconnect(new Error(message || 'the socket failed')),
  )
  socket.addEventListener('close', ({ code }: { code: number }) =>
    disconnect(new Error(`the socket closed with code ${code}`)),
  )
  socket.addEventListener('open', () => {
    isOpen = true
    missedHeartbeats = 0
    freeSlots = inFlight
    onState('open')
    flush()
  })

  return {
    notify,

    start(request, call) {
      const id = ++lastId
      calls.set(id, call)
      unsent.set(id, JSON.stringify({ ...request, jsonrpc: '2.0', id }))
      flush()
      return id
    },

    cancel(id) {
      // A cancelled call that was already sent keeps its in-flight slot until the server answers.
      if (calls.delete(id) && !unsent.delete(id)) notify('rpc.cancel', { id })
      flush()
    },

    close(reason) {
      isDraining = true
      if (reason) disconnect(reason)
      else flush()
    },
  }
}
