/** As much of a WebSocket as the client uses. That of a browser fits, and so does that of the `ws` package. */
export interface SocketLike {
  send(text: string): void
  close(): void
  /** Drops the connection without waiting for the other end. */
  terminate?(): void
  addEventListener(type: 'open' | 'message' | 'close' | 'error', listener: (event: never) => void): void
}

/** A response, or a notification about the call that `params.id` names. */
export interface Frame {
  id?: number | null
  method?: string
  params?: { id: number; value?: unknown; eventId?: string }
  error?: { message: string; data?: { code: string } }
}

export interface LinkedCall {
  frame(frame: Frame): void
  /** The connection is still there. */
  alive?(): void
  lost(error: Error, wasSent: boolean): void
}

/** One WebSocket, and the calls in flight on it. */
export interface Link {
  /** Sends a request once the socket is open and has room for it, and gives its id. */
  start(request: object, call: LinkedCall): number
  notify(method: string, params: { id: number; count?: number }): void
  cancel(id: number): void
  /** Closes it once its calls have ended or, given a reason, at once. */
  retire(reason?: Error): void
}

export function createLink(
  socket: SocketLike,
  { inFlight, heartbeat }: { inFlight: number; heartbeat: number },
  onState: (state: 'open' | 'closed') => void,
): Link {
  const calls = new Map<number, LinkedCall>()
  const unsent = new Map<number, string>()
  let room = 0
  let lastId = 0
  let silentBeats = 0
  let isOpen = false
  let isRetired = false
  let isLost = false

  // A page cannot see the server's pings, so it sends its own.
  const timer = setInterval(() => {
    if (++silentBeats > 2) {
      lose(new Error('the server has gone silent'))
      socket.terminate?.()
    } else if (isOpen) {
      socket.send('{"jsonrpc":"2.0","id":0,"method":"rpc.ping"}')
    }
  }, heartbeat)

  function flush(): void {
    for (const [id, text] of unsent) {
      if (room === 0) break
      room--
      unsent.delete(id)
      socket.send(text)
    }
    if (isRetired && calls.size === 0) lose(new Error('the socket was closed'))
  }

  function lose(error: Error): void {
    if (isLost) return
    isLost = true
    clearInterval(timer)
    socket.close()
    onState('closed')
    for (const [id, call] of calls) call.lost(error, !unsent.has(id))
    calls.clear()
    unsent.clear()
  }

  function notify(method: string, params: object): void {
    if (!isLost) socket.send(JSON.stringify({ jsonrpc: '2.0', method, params }))
  }

  function receive(frame: Frame): void {
    const id = frame.params?.id ?? (frame.id as number)
    silentBeats = 0

    // The server could not read some message, and has not said which. Its call would otherwise wait for ever.
    if (frame.id === null) lose(new Error(`the server refused a message: ${frame.error?.message}`))
    if (id === 0) for (const call of calls.values()) call.alive?.()
    calls.get(id)?.frame(frame)
    if (frame.method || !id) return

    calls.delete(id)
    room++
    flush()
  }

  socket.addEventListener('message', ({ data }: { data: unknown }) => {
    try {
      receive(JSON.parse(String(data)))
    } catch {
      lose(new Error('the server sent a message that is not JSON-RPC'))
    }
  })
  socket.addEventListener('error', ({ message }: { message?: string }) =>
    lose(new Error(message || 'the socket failed')),
  )
  socket.addEventListener('close', ({ code }: { code: number }) =>
    lose(new Error(`the socket closed with code ${code}`)),
  )
  socket.addEventListener('open', () => {
    isOpen = true
    silentBeats = 0
    room = inFlight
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
      // Its place stays taken until the server has answered.
      if (calls.delete(id) && !unsent.delete(id)) notify('rpc.cancel', { id })
      flush()
    },

    retire(reason) {
      isRetired = true
      if (reason) lose(reason)
      else flush()
    },
  }
}
