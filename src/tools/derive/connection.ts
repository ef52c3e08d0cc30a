// Speaks JSON-RPC with the compiler's process over blocking pipes. In this protocol the compiler handles requests
// concurrently, so it can check types and answer questions while this process works on earlier answers. TypeScript's own
// synchronous client has only one request open at a time.
import { readSync, writeSync } from 'node:fs'
import type { SyncTransport } from 'typescript/sync/transport'

/** The file descriptors of the compiler's stdin and stdout. The compiler exits when its input closes. */
export interface CompilerPipes {
  input: number
  output: number
  close(): void
}

export interface CompilerConnection extends SyncTransport {
  /** Sends a request, and returns a function that waits for the result. Both are JSON text. */
  send(method: string, params: string): () => string
  waitUntilIdle(): void
}

interface Message {
  id: number | string
  method?: string
  params?: unknown
  result?: unknown
  error?: { message: string }
}

/** Both fields are unset until the response arrives. */
interface Reply {
  result?: string
  error?: string
}

const resultPrefix = /^\{"jsonrpc":"2\.0","id":(\d+),"result":/

export function createConnection(pipes: CompilerPipes): CompilerConnection {
  const readMessage = createMessageReader(pipes.output)
  const callbacks = new Map<string, (name: string, payload: string) => string>()
  const open = new Map<Message['id'], Reply>()
  let isClosed = false
  let lastId = 0

  function write(text: string): void {
    // The number of a closed descriptor may by now belong to another file.
    if (isClosed) throw new Error('The compiler has been stopped.')
    const bytes = Buffer.from(`Content-Length: ${Buffer.byteLength(text)}\r\n\r\n${text}`)
    for (let sent = 0; sent < bytes.length; ) sent += writeSync(pipes.input, bytes, sent)
  }

  function settle(id: Message['id'], outcome: Reply): void {
    const reply = open.get(id)
    if (!reply) throw new Error(`The compiler answered an unknown request: ${outcome.error ?? id}`)
    Object.assign(reply, outcome)
    open.delete(id)
  }

  function receive(): void {
    const text = readMessage()
    // The caller parses the result, which may be megabytes long. So the usual response is cut out and not parsed here.
    const prefix = resultPrefix.exec(text)
    if (prefix) {
      settle(Number(prefix[1]), { result: text.slice(prefix[0].length, -1) })
      return
    }

    const message: Message = JSON.parse(text)
    if (message.method) answerCall(message)
    else if (message.error) settle(message.id, { error: message.error.message })
    else settle(message.id, { result: JSON.stringify(message.result ?? null) })
  }

  function answerCall({ id, method = '', params }: Message): void {
    const callback = callbacks.get(method)
    if (!callback) throw new Error(`The compiler called the unknown callback ${method}.`)
    write(`{"jsonrpc":"2.0","id":${JSON.stringify(id)},"result":${callback(method, JSON.stringify(params)) || 'null'}}`)
  }

  function send(method: string, params: string): () => string {
    const id = ++lastId
    const reply: Reply = {}
    open.set(id, reply)
    write(`{"jsonrpc":"2.0","id":${id},"method":"${method}","params":${params}}`)

    return () => {
      while (open.has(id)) receive()
      if (reply.result === undefined) throw new Error(reply.error)
      return reply.result
    }
  }

  return {
    send,
    requestSync: (method, params) => send(method, params)(),

    requestBinarySync(method, params) {
      const result: { data: string } | null = JSON.parse(send(method, Buffer.from(params).toString())())
      return Buffer.from(result?.data ?? '', 'base64')
    },

    waitUntilIdle() {
      while (open.size > 0) receive()
    },

    close() {
      if (!isClosed) pipes.close()
      isClosed = true
    },

    registerCallback: callbacks.set.bind(callbacks),
    unregisterCallback: callbacks.delete.bind(callbacks),
    // TypeScript reads these only to collect timings.
    lastBytesSent: 0,
    lastBytesReceived: 0,
  }
}

/** Returns a function that waits for the next message. Each message follows a `Content-Length` header. */
function createMessageReader(fd: number): () => string {
  let buffer = Buffer.allocUnsafe(256 * 1024)
  let filled = 0

  function readMore(): void {
    const count = readSync(fd, buffer, filled, buffer.length - filled, null)
    if (count === 0) throw new Error('The compiler stopped before it had answered.')
    filled += count
  }

  const findHeaderEnd = (): number => buffer.subarray(0, filled).indexOf('\r\n\r\n')

  return () => {
    while (findHeaderEnd() < 0) readMore()
    const start = findHeaderEnd() + 4
    const end = start + Number(/\d+/.exec(buffer.toString('latin1', 0, start))?.[0])

    if (end > buffer.length) buffer = Buffer.concat([buffer.subarray(0, filled)], end)
    while (filled < end) readMore()

    const text = buffer.toString('utf8', start, end)
    buffer.copyWithin(0, end, filled)
    filled -= end
    return text
  }
}
