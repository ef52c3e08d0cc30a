import { nestsDeeperThan } from '../codec/json.ts'
import { parseIntact } from '../codec/parse-intact.ts'
import type { Limits } from '../core/app-options.ts'
import type { IncomingRequest } from '../core/exchange.ts'
import { fail } from '../core/failure.ts'
import { charsetIn, charsetOfJson, decodeText } from './charsets.ts'

/** The content type in lower case and without its parameters, or `''`. */
export function mediaTypeOf(request: IncomingRequest): string {
  const header = request.header('content-type') ?? ''
  return header === 'application/json' ? header : (/^[\s"']*([^\s"';,]*)/.exec(header)?.[1] ?? '').toLowerCase()
}

/** Turns what `readBody` gave into text, by its byte-order mark or declared charset. It throws a failure rather than garble. */
export function decodeBody(bytes: Uint8Array | undefined, request: IncomingRequest, limits: Limits): string {
  if (!bytes) throw fail('TOO_LARGE', { message: `The body is larger than the limit of ${limits.body} bytes.` })

  refuseCompressed(request)

  return decodeText(bytes, charsetOfJson(bytes) ?? charsetIn(request.header('content-type')), 'The body')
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
    return parseIntact(text)
  } catch (error) {
    const message =
      text.trim() === '' ? 'The body is empty.' : `The body is not valid JSON: ${(error as Error).message}`
    throw fail('PARSE_ERROR', { message })
  }
}
