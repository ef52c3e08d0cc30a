// Splits a multipart body into parts. Dicer, the lower layer of @fastify/busboy, finds the boundaries and the headers.
// The form parsers above it are no use here: they decode text parts themselves, and garble what they cannot decode.

import { once } from 'node:events'
import { Dicer } from '@fastify/busboy'
import { fail } from '../core/call/failure.ts'

/** By name in lower case, with one character for each byte. */
export type PartHeaders = Record<string, string[] | undefined>

export interface RawPart {
  headers: PartHeaders
  /** How many bytes the boundary and the headers took. */
  headSize: number
  /** The body is read only as fast as this is. Read it to its end before asking for the next part. */
  content: AsyncIterable<Buffer>
}

interface PendingPart {
  headers: PartHeaders | undefined
  /** It is undefined while the headers are incomplete, and if they are malformed. */
  headSize: number | undefined
  chunks: Buffer[]
}

/** As much as Node allows for the headers of a request. */
export const maxHeadSize: number = 16 * 1024

/** RFC 9110 sections 5.1 and 5.5: a name is a token, and a value has no control character but the tab. */
const headerLines = /^(\r\n[\w!#$%&'*+.^`|~-]+:[\t -~\x80-\xff]*(\r\n[\t ][\t -~\x80-\xff]*)*)+$/

/** It throws a failure when the body is malformed or cut short. */
export async function* splitParts(body: AsyncIterable<Buffer>, boundary: string): AsyncGenerator<RawPart> {
  const parser = new Dicer({ boundary })
  const chunks = body[Symbol.asyncIterator]()
  const heads = createHeadCheck(boundary)
  const pending: PendingPart[] = []
  let hasEnded = false
  let isFirst = true

  // This is awaited only after the last chunk, but the parser finishes as soon as it sees the closing boundary.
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
    // The parser reports the same error itself.
    stream.on('error', () => {})
    // The read starts the flow at once, so that each write hands over all its content before it returns.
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
    // The part has ended once another has begun.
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
  const advice = isAtStart ? ' Its lines must end with CRLF, and its boundary be that of Content-Type.' : ''
  return fail('PARSE_ERROR', { message: `The multipart body is broken: ${cause}.${advice}` })
}

/**
 * Dicer drops a malformed header line, and every line after it, without a word. That could lose a part's name or its
 * charset, so the latest bytes are kept, and each part's headers are checked in them as they were sent.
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
