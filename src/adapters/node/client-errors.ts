import { maxHeaderSize, type ServerResponse, STATUS_CODES } from 'node:http'
import type { Duplex } from 'node:stream'
import { type Refusal, refuse } from '../../server/core/call/outcome.ts'
import type { Limits } from '../../server/core/options/app-options.ts'
import { serializeProblem } from '../../server/transports/replies.ts'

type ClientError = Error & { code?: string; reason?: string }

/** How long a caller may go on sending a request that has been refused. */
const lingerTime = 1000

/** Answers a request that Node's parser has refused. Node's own answer is a status with no body. */
export function handleClientError(error: ClientError, socket: Duplex, limits: Limits): void {
  const failure = mapClientError(error, limits)
  // The parser reports its error again for each further chunk of a request that has been answered.
  if (failure && socket.writableEnded && failure.status !== 408) return

  // Node's own handler reads this property too: nothing may be written into the middle of a reply.
  const { _httpMessage: reply } = socket as { _httpMessage?: ServerResponse | null }
  if (!failure || !socket.writable || reply?.headersSent) {
    socket.destroy()
    return
  }

  const body = serializeProblem(failure)
  socket.end(
    `HTTP/1.1 ${failure.status} ${STATUS_CODES[failure.status]}\r\nconnection: close\r\n` +
      `content-type: application/problem+json\r\ncontent-length: ${Buffer.byteLength(body)}\r\n\r\n${body}`,
  )
  // Closing a socket with unread data resets it, and the caller would never see the answer. A call that has begun
  // must learn at once that its caller is gone, and a stalled request must not be able to finish after its 408.
  if (reply || failure.status === 408) socket.destroy()
  else setTimeout(() => socket.destroy(), lingerTime).unref()
}

/** Returns undefined for a fault of the connection or of TLS, where no HTTP reply can arrive. */
function mapClientError({ code = '', reason = code }: ClientError, { stall }: Limits): Refusal | undefined {
  switch (code) {
    case 'ERR_HTTP_REQUEST_TIMEOUT':
      return refuse('TIMEOUT', `The request's headers did not arrive within the limit of ${stall} ms.`, 408)
    case 'HPE_HEADER_OVERFLOW': {
      const cause = `The URL and the headers together are larger than the limit of ${maxHeaderSize} bytes.`
      return refuse('TOO_LARGE', `${cause} Send long arguments in the body of a POST, or send fewer cookies.`, 431)
    }
    case 'HPE_CHUNK_EXTENSIONS_OVERFLOW':
      return refuse('TOO_LARGE', "The extensions of a chunk of the body are larger than Node's limit of 16 KiB.", 413)
    default: {
      if (!code.startsWith('HPE_')) return undefined

      const isUrlError = code === 'HPE_INVALID_URL' || code === 'HPE_INVALID_CONSTANT'
      const advice = isUrlError ? ' In the URL, percent-encode spaces and characters outside ASCII.' : ''
      return refuse('INVALID_REQUEST', `The request is not valid HTTP: ${reason}.${advice}`, 400)
    }
  }
}
