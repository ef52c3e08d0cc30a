import { nestsDeeperThan } from '../../../contract/codec/json.ts'
import { parseJsonSafely } from '../../../contract/codec/safe-parse.ts'
import type { IncomingRequest } from '../../core/call/exchange.ts'
import { fail } from '../../core/call/failure.ts'
import type { Limits } from '../../core/options/limits.ts'
import { decodeText, detectJsonCharset, parseCharset } from './charsets.ts'

/** Returns the request's Content-Type in lower case and without parameters, or `''` if there is none. */
export function getMediaType(request: IncomingRequest): string {
  const header = request.header('content-type') ?? ''
  return header === 'application/json' ? header : (/^[\s"']*([^\s"';,]*)/.exec(header)?.[1] ?? '').toLowerCase()
}

/**
 * Decodes the result of `readBody` as text, by its byte-order mark or its declared charset. Throws a failure if the
 * body is too large, is compressed, or is not valid in that charset.
 */
export function decodeBody(bytes: Uint8Array | undefined, request: IncomingRequest, limits: Limits): string {
  const body = requireBody(bytes, request, limits)
  return decodeText(body, detectJsonCharset(body) ?? parseCharset(request.header('content-type')), 'The body')
}

/** Returns the result of `readBody`. Throws a failure if the body is too large, or is compressed. */
export function requireBody(bytes: Uint8Array | undefined, request: IncomingRequest, limits: Limits): Uint8Array {
  if (!bytes) throw fail('TOO_LARGE', { message: `The body is larger than the limit of ${limits.body} bytes.` })

  rejectCompressedBody(request)
  return bytes
}

export function rejectCompressedBody(request: IncomingRequest): void {
  const codings = request.header('content-encoding')?.split(',')
  const coding = codings?.map((each) => each.trim()).find((each) => each !== '' && each.toLowerCase() !== 'identity')
  if (coding) throw fail('INVALID_REQUEST', { status: 415, message: explainContentEncoding(coding.slice(0, 100)) })
}

function explainContentEncoding(coding: string): string {
  if (/^((x-)?(gzip|compress)|deflate|br|zstd)$/i.test(coding))
    return `The body is compressed (${coding}). Send it uncompressed.`

  if (/^"?(charset=|utf|(us-)?ascii|iso[-_]?\d|latin|windows-|cp\d|shift.?jis|euc-|gb(k|\d)|big5|koi8)/i.test(coding)) {
    return `Content-Encoding is for compression, but it names a charset (${coding}). Remove the header, and put the charset in Content-Type.`
  }
  return `The Content-Encoding ${coding} is not known. Send the body as it is, without that header.`
}

/** Parses JSON from a request. Throws a failure if the text is invalid or nests deeper than the limit. */
export function parseJson(text: string, { nesting }: Limits): unknown {
  if (nestsDeeperThan(text, nesting)) {
    throw fail('TOO_LARGE', { message: `The JSON nests deeper than the limit of ${nesting} levels.` })
  }
  try {
    return parseJsonSafely(text)
  } catch (error) {
    const message =
      text.trim() === '' ? 'The body is empty.' : `The body is not valid JSON: ${(error as Error).message}`
    throw fail('PARSE_ERROR', { message })
  }
}
