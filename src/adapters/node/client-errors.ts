import { randomUUID } from 'node:crypto'
import { maxHeaderSize, type ServerResponse, STATUS_CODES } from 'node:http'
import type { Duplex } from 'node:stream'
import { createFailureOutcome, type FailureOutcome } from '../../server/core/call/outcome.ts'
import type { Limits } from '../../server/core/options/limits.ts'
import type { Settings } from '../../server/core/options/settings.ts'
import { serializeProblem } from '../../server/transports/replies.ts'

type ClientError = Error & { code?: string; reason?: string }

/** How many milliseconds a client may keep sending a request that has been rejected. */
const lingerTime = 1000

/** Replies to a request that Node's HTTP parser rejected. Node's default reply has a status but no body. */
export function handleClientError(error: ClientError, socket: Duplex, { limits, requestId }: Settings): void {
  const failure = mapClientError(error, limits)
  // The parser repeats its error for each further chunk of a request that already has its reply.
  if (failure && socket.writableEnded && failure.status !== 408) return

  // Nothing may be written into the middle of a reply. Node's default handler checks this private property too.
  const { _httpMessage: reply } = socket as { _httpMessage?: ServerResponse | null }
  if (!failure || !socket.writable || reply?.headersSent) {
    socket.destroy()
    return
  }

  const body = serializeProblem(failure)
  const idLine = requestId ? `${requestId.header}: ${randomUUID()}\r\n` : ''
  socket.end(
    `HTTP/1.1 ${failure.status} ${STATUS_CODES[failure.status]}\r\nconnection: close\r\n${idLine}` +
      `content-type: application/problem+json\r\ncontent-length: ${Buffer.byteLength(body)}\r\n\r\n${body}`,
  )
  // Closing a socket with unread data resets the connection, and the client would never see the reply, so the close is
  // delayed. There are two exceptions: a running call must learn at once that its client is gone, and a stalled request
  // must not be able to finish after its 408.
  if (reply || failure.status === 408) socket.destroy()
  else setTimeout(() => socket.destroy(), lingerTime).unref()
}

/** Returns undefined for a connection error or a TLS error, where no HTTP reply can be delivered. */
function mapClientError({ code = '', reason = code }: ClientError, { stall }: Limits): FailureOutcome | undefined {
  switch (code) {
    case 'ERR_HTTP_REQUEST_TIMEOUT':
      return createFailureOutcome(
        'TIMEOUT',
        `The request's headers did not arrive within the limit of ${stall} ms.`,
        408,
      )
    case 'HPE_HEADER_OVERFLOW': {
      const cause = `The URL and the headers together are larger than the limit of ${maxHeaderSize} bytes.`
      return createFailureOutcome(
        'TOO_LARGE',
        `${cause} Send long arguments in the body of a POST, or send fewer cookies.`,
        431,
      )
    }
    case 'HPE_CHUNK_EXTENSIONS_OVERFLOW':
      return createFailureOutcome(
        'TOO_LARGE',
        "The extensions of a chunk of the body are larger than Node's limit of 16 KiB.",
        413,
      )
    default: {
      if (!code.startsWith('HPE_')) return undefined

      const isUrlError = code === 'HPE_INVALID_URL' || code === 'HPE_INVALID_CONSTANT'
      const advice = isUrlError ? ' In the URL, percent-encode spaces and characters outside ASCII.' : ''
      return createFailureOutcome('INVALID_REQUEST', `The request is not valid HTTP: ${reason}.${advice}`, 400)
    }
  }
}
