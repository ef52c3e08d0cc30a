// Splits a multipart body into parts. Dicer, the lower layer of @fastify/busboy, finds the boundaries and the headers.
// Busboy's form parsers are not used, because they decode text parts themselves and corrupt what they cannot decode.

import { once } from 'node:events'
import { Dicer } from '@fastify/busboy'
import { fail } from '../../core/call/failure.ts'

/** The headers of a part, by lower-case name. Values are Latin-1, with one character for each byte. */
export type PartHeaders = Record<string, string[] | undefined>

export interface RawPart {
  headers: PartHeaders
  /** The size of the boundary and the headers, in bytes. */
  headSize: number
  /** The request body is read only as fast as this content. Read all of it before asking for the next part. */
  content: AsyncIterable<Buffer>
}

interface PendingPart {
  headers: PartHeaders | undefined
  /** Undefined while the headers are incomplete, and if they are malformed. */
  headSize: number | undefined
  chunks: Buffer[]
}

/** The same limit that Node has for the headers of a request. */
export const maxHeadSize: number = 16 * 1024

/** RFC 9110 sections 5.1 and 5.5: a name is a token, and a value has no control character but the tab. */
const headerLines = /^(\r\n[\w!#$%&'*+.^`|~-]+:[\t -~\x80-\xff]*(\r\n[\t ][\t -~\x80-\xff]*)*)+$/

/** Yields the parts of a multipart body. Throws a failure if the body is malformed or truncated. */
export async function* splitParts(body: AsyncIterable<Buffer>, boundary: string): AsyncGenerator<RawPart> {
  const parser = new Dicer({ boundary })
  const chunks = body[Symbol.asyncIterator]()
  const heads = createHeadCheck(boundary)
  const pending: PendingPart[] = []
  let hasEnded = false
  let isFirst = true

  // The parser finishes as soon as it sees the closing boundary, so the listener must be added now. The promise is
  // awaited only after the last chunk.
  const isComplete = once(parser, 'finish').then(
    () => true,
    () => false,
  )

  parser.on('part', (stream) => {
    const part: PendingPart = { headers: undefined, headSize: undefined, chunks: [] }
    pending.push(part)
    stream.on('header', (headers: PartHeaders) => {
      part.headers = headers
      part.headSize = heads.measureNext()
    })
    // The parser emits the same error, so the part's copy can be ignored.
    stream.on('error', () => {})
    // `read(0)` starts the flow at once, so each `parser.write` emits all of its content before it returns.
    stream.on('data', (chunk: Buffer) => part.chunks.push(chunk)).read(0)
  })

  /** Parses one more chunk. Returns false at the end of the body. */
  async function advance(): Promise<boolean> {
    if (hasEnded) return false

    const { done, value } = await chunks.next()
    if (done) {
      hasEnded = true
      parser.end()
      if (!(await isComplete)) throw createMalformedBodyError('Unexpected end of form', isFirst)
      return false
    }

    heads.add(value)
    try {
      parser.write(value)
    } catch {
      throw createMalformedBodyError('Unexpected boundary', isFirst)
    }
    return true
  }

  async function* readContent(part: PendingPart): AsyncGenerator<Buffer> {
    // A part has ended once the next part has begun.
    do yield* part.chunks.splice(0)
    while (pending.length === 0 && (await advance()))
  }

  for (;;) {
    while (!pending[0]?.headers && pending.length < 2 && (await advance()));
    const part = pending.shift()
    if (!part) return

    const { headers, headSize } = part
    if (!headers || !headSize) throw createMalformedBodyError('Malformed part header', isFirst)

    isFirst = false
    yield { headers, headSize, content: readContent(part) }
  }
}

export function createMalformedBodyError(cause: string, isAtStart = false): unknown {
  const advice = isAtStart ? ' Its lines must end with CRLF, and its boundary must match the one in Content-Type.' : ''
  return fail('PARSE_ERROR', { message: `The multipart body is broken: ${cause}.${advice}` })
}

/**
 * Dicer silently drops a malformed header line and every line after it, which could lose a part's name or charset. This
 * check keeps the latest bytes of the body, and validates each part's raw headers in them. `measureNext` returns the
 * size of the next part's boundary and headers, or undefined if they are malformed.
 */
function createHeadCheck(boundary: string): { add(chunk: Buffer): void; measureNext(): number | undefined } {
  const delimiter = Buffer.from(`\r\n--${boundary}`)
  // The first boundary needs no line break before it.
  let recent: Buffer[] = [Buffer.from('\r\n')]
  let size = 2

  return {
    add(chunk) {
      while (size - (recent[0]?.length ?? 0) > maxHeadSize) size -= (recent.shift() as Buffer).length
      recent.push(chunk)
      size += chunk.length
    },

    measureNext() {
      const bytes = recent.length === 1 ? (recent[0] as Buffer) : Buffer.concat(recent)
      const start = bytes.indexOf(delimiter)
      const blankLine = bytes.indexOf('\r\n\r\n', start + delimiter.length)
      const end = blankLine + '\r\n\r\n'.length
      recent = [bytes.subarray(end)]
      size = bytes.length - end

      if (start < 0 || blankLine < 0 || end - start > maxHeadSize) return undefined
      return headerLines.test(bytes.toString('latin1', start + delimiter.length, blankLine)) ? end - start : undefined
    },
  }
}
