import { type CreateConnection, type FetchConnection, highWaterMark } from '../fetch/connection.ts'
import { type DenoSocket, deno } from '../platforms.ts'

const openState = 1

export function upgradeOnDeno(
  request: Request,
  heartbeat: number,
  headers: Record<string, string>,
  connect: CreateConnection,
): Response | undefined {
  try {
    // Deno sends a ping after half of `idleTimeout` seconds of silence, and closes the socket after the other half.
    const idleTimeout = Math.ceil(heartbeat / 500)
    const upgraded = deno?.upgradeWebSocket(request, { idleTimeout })
    if (!upgraded) return undefined

    // Deno's `protocol` option misreads a list of protocols without spaces, which is what `ws` sends.
    for (const [name, value] of Object.entries(headers)) upgraded.response.headers.set(name, value)
    serve(upgraded.socket, connect)
    return upgraded.response
  } catch (error) {
    if (error instanceof TypeError) return undefined
    throw error
  }
}

function serve(socket: DenoSocket, connect: CreateConnection): void {
  let connection: FetchConnection | undefined
  let isWatching = false

  /** Polls the send buffer, because Deno has no drain event. */
  function watchBuffer(): void {
    isWatching = socket.readyState === openState && socket.bufferedAmount > highWaterMark
    if (isWatching) setTimeout(watchBuffer, 5)
    else connection?.onDrain()
  }

  socket.binaryType = 'arraybuffer'
  socket.addEventListener('open', () => {
    connection = connect({
      send(text) {
        if (socket.readyState !== openState) return
        socket.send(text)
        if (isWatching || socket.bufferedAmount <= highWaterMark) return

        isWatching = true
        setTimeout(watchBuffer, 1)
      },
      getBufferedAmount: () => socket.bufferedAmount,
      close: (code, reason) => socket.close(code, reason),
      terminate: () => socket.close(1001, ''),
    })
  })
  socket.addEventListener('message', ({ data }) =>
    connection?.receive(typeof data === 'string' ? data : Buffer.from(data)),
  )
  for (const type of ['error', 'close']) socket.addEventListener(type, () => connection?.onClose())
}
