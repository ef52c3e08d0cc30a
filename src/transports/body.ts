import { isUtf8 } from 'node:buffer'
import { nestsDeeperThan } from '../codec/json.ts'
import type { Limits } from '../core/app-options.ts'
import type { IncomingRequest } from '../core/exchange.ts'
import { fail } from '../core/failure.ts'

/** The content type in lower case and without its parameters, or `''`. */
export function mediaTypeOf(request: IncomingRequest): string {
  const header = request.header('content-type') ?? ''
  return header === 'application/json' ? header : (header.split(/[;,]/)[0] as string).trim().toLowerCase()
}

/** Turns what `readBody` gave into text, by its byte-order mark or declared charset. It throws a failure rather than garble. */
export function decodeBody(bytes: Uint8Array | undefined, request: IncomingRequest, limits: Limits): string {
  if (!bytes) throw fail('TOO_LARGE', { message: `The body is larger than the limit of ${limits.body} bytes.` })

  refuseCompressed(request)

  const charset = markedCharset(bytes) ?? declaredCharset(request)
  if (charset !== undefined) return decodeAs(charset, bytes)

  const buffer = bytes instanceof Buffer ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)
  const text = buffer.toString()
  if (text.includes('\ufffd') && !isUtf8(bytes)) {
    throw fail('PARSE_ERROR', { message: 'The body is not UTF-8. Send UTF-8, or name its charset in Content-Type.' })
  }
  return text
}

export function refuseCompressed(request: IncomingRequest): void {
  const encoding = request.header('content-encoding')
  if (encoding && encoding.toLowerCase() !== 'identity') {
    throw fail('INVALID_REQUEST', {
      status: 415,
      message: `The body is compressed (${encoding}). Send it uncompressed.`,
    })
  }
}

export function parseJson(text: string, { nesting }: Limits): unknown {
  if (nestsDeeperThan(text, nesting)) {
    throw fail('TOO_LARGE', { message: `The JSON nests deeper than the limit of ${nesting} levels.` })
  }
  try {
    return JSON.parse(text)
  } catch (error) {
    const message =
      text.trim() === '' ? 'The body is empty.' : `The body is not valid JSON: ${(error as Error).message}`
    throw fail('PARSE_ERROR', { message })
  }
}

/** JSON starts with an ASCII character, so a zero beside it gives away UTF-16 even with no mark. */
function markedCharset(bytes: Uint8Array): string | undefined {
  const first = bytes[0]
  const second = bytes[1]

  if (first === 0xef && second === 0xbb && bytes[2] === 0xbf) return 'utf-8'
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be'
  return undefined
}

function declaredCharset(request: IncomingRequest): string | undefined {
  const header = request.header('content-type')
  if (!header?.includes(';')) return undefined

  const charset = /;\s*charset\s*=\s*"?([^";,\s]+)/i.exec(header)?.[1]?.toLowerCase()
  return charset === 'utf-8' || charset === 'utf8' ? undefined : charset
}

function decodeAs(charset: string, bytes: Uint8Array): string {
  try {
    // Streaming avoids a shortcut in some versions of Node that reads windows-1252 as Latin-1.
    const decoder = new TextDecoder(charset, { fatal: true })
    return decoder.decode(bytes, { stream: true }) + decoder.decode()
  } catch (error) {
    if (error instanceof RangeError)
      throw fail('INVALID_REQUEST', { status: 415, message: `The charset ${charset} is not known.` })
    throw fail('PARSE_ERROR', { message: `The body is not valid ${charset}.` })
  }
}
