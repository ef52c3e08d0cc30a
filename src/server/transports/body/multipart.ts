import type { Fields } from '../../../contract/codec/fields.ts'
import { reviveFiles } from '../../../contract/codec/json.ts'
import type { Endpoint } from '../../core/app/endpoint.ts'
import type { IncomingRequest } from '../../core/call/exchange.ts'
import { fail } from '../../core/call/failure.ts'
import { addSentField } from '../../core/input/sent-fields.ts'
import { getMediaType, parseJson, rejectCompressedBody } from './body.ts'
import { decodeText, detectJsonCharset, parseCharset } from './charsets.ts'
import { createGcTrigger } from './minor-gc.ts'
import { maxHeadSize, splitParts } from './multipart-parts.ts'
import { type FormPart, readPartHeaders } from './part-headers.ts'
import { createSpool, type Spool } from './spool.ts'

type FormEntry = [name: string, value: string | Blob]

/** The name of the part that holds arguments as JSON. In it, `{ "_file": "name" }` refers to the part of that name. */
const jsonPart = '_json'
const maxFields = 10_000
const maxChunkSize = 64 * 1024
/** The parser's limit. RFC 2046 allows only 70 characters. */
const maxBoundaryLength = 252

/**
 * Reads a multipart body into `fields`, and stores its files on disk. Returns the parsed `_json` part, if there is one.
 * `onEnd` registers the clean-up that deletes the files.
 */
export async function readMultipart(
  endpoint: Endpoint,
  request: IncomingRequest,
  fields: Fields,
  onEnd: (cleanUp: () => unknown) => void,
): Promise<unknown> {
  const { limits } = endpoint.settings
  const spool = createSpool(endpoint.settings)
  onEnd(spool.remove)
  rejectCompressedBody(request)

  const parts = await readParts(endpoint, request, spool)
  const text = parts.find(([name]) => name === jsonPart)?.[1]
  if (typeof text === 'object')
    throw fail('INVALID_REQUEST', { message: `The part ${jsonPart} must be text, not a file.` })

  const placed = new Set([jsonPart])
  const json = text === undefined ? undefined : placeFiles(parseJson(text, limits), parts, placed)

  for (const [name, value] of parts) if (!placed.has(name)) addSentField(fields, name, value, endpoint)
  return json
}

/** Stores a whole body on disk as one file. `onEnd` registers the clean-up that deletes it. */
export async function readBodyAsFile(
  { settings }: Endpoint,
  request: IncomingRequest,
  name: string,
  onEnd: (cleanUp: () => unknown) => void,
): Promise<File> {
  const { limits } = settings
  const spool = createSpool(settings)
  onEnd(spool.remove)
  rejectCompressedBody(request)
  if (Number(request.header('content-length')) > limits.upload) throw createTooLargeError(`${limits.upload} bytes`)

  const body = request.streamBody(limits)
  const countForGc = createGcTrigger(settings)

  async function* countBytes(): AsyncGenerator<Buffer> {
    let size = 0
    for await (const chunk of body as AsyncIterable<Buffer>) {
      size += chunk.length
      countForGc(chunk.length)
      if (size > limits.upload) throw createTooLargeError(`${limits.upload} bytes`)
      yield chunk
    }
  }

  try {
    return await spool.save(countBytes(), name, getMediaType(request))
  } finally {
    body.destroy()
  }
}

/** Replaces each file reference in the JSON with its file, and adds the part's name to `placed`. */
function placeFiles(json: unknown, parts: FormEntry[], placed: Set<string>): unknown {
  const values = new Map(parts.toReversed())

  return reviveFiles(json, (name) => {
    const file = values.get(name)
    if (typeof file !== 'object') return undefined
    // Repeated references would let one file count as thousands, and bypass the limits on count and size.
    if (placed.has(name)) throw fail('INVALID_REQUEST', { message: `${jsonPart} names the part ${name} twice.` })

    placed.add(name)
    return file
  })
}

async function readParts(
  { settings, takesFile }: Endpoint,
  request: IncomingRequest,
  spool: Spool,
): Promise<FormEntry[]> {
  const { limits } = settings
  // A function that takes no file gets only the ordinary body limit.
  const maxFileBytes = takesFile ? limits.upload : limits.body
  const maxTotalBytes = takesFile ? limits.upload + limits.body : limits.body
  if (Number(request.header('content-length')) > maxTotalBytes) throw createTooLargeError(`${maxFileBytes} bytes`)

  const boundary = readBoundary(request)
  const body = request.streamBody(limits)
  const countForGc = createGcTrigger(settings)
  const parts: FormEntry[] = []
  /** `used` counts the bytes that belong to form fields and files, including their headers. */
  const bytesSeen = { all: 0, parsed: 0, used: 0, files: 0, text: 0 }
  const partsSeen = { files: 0, text: 0 }

  async function* readBody(): AsyncGenerator<Buffer> {
    for await (const chunk of body as AsyncIterable<Uint8Array>) {
      bytesSeen.all += chunk.length
      countForGc(chunk.length)
      if (bytesSeen.all > maxTotalBytes) throw createTooLargeError(`${maxFileBytes} bytes`)

      // Some hosts deliver the whole body as one chunk. Unless the chunk is split, the parser would buffer all of its
      // parts before any limit is checked.
      for (let start = 0; start < chunk.length; start += maxChunkSize) {
        const piece = Buffer.from(chunk.buffer, chunk.byteOffset + start, Math.min(maxChunkSize, chunk.length - start))
        yield piece

        // By now the parser has assigned the piece to parts, except for headers that are still incomplete.
        bytesSeen.parsed += piece.length
        if (bytesSeen.parsed - bytesSeen.used > limits.body + maxHeadSize)
          throw createTooLargeError(`${limits.body} bytes outside its fields and files`)
      }
    }
  }

  async function* countFile(content: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of content) {
      bytesSeen.used += chunk.length
      bytesSeen.files += chunk.length
      if (bytesSeen.files > maxFileBytes) throw createTooLargeError(`${maxFileBytes} bytes`)
      yield chunk
    }
  }

  async function readFile({ name, filename = '', type }: FormPart, content: AsyncIterable<Buffer>): Promise<void> {
    if (++partsSeen.files > limits.files) throw createTooLargeError(`${limits.files} files`)

    const file = takesFile ? await spool.save(countFile(content), filename, type) : new File([], filename)
    if (!takesFile) await discard(countFile(content))
    // For a file input with no file chosen, a browser sends an empty part with no file name.
    if (file.size > 0 || filename !== '') parts.push([name, file])
  }

  function countText(length: number): void {
    bytesSeen.text += length
    if (bytesSeen.text > limits.body) throw createTooLargeError(`${limits.body} bytes of text`)
  }

  async function readText({ name, declaredType }: FormPart, content: AsyncIterable<Buffer>): Promise<void> {
    if (++partsSeen.text > maxFields) throw createTooLargeError(`${maxFields} fields`)

    const chunks: Buffer[] = []
    countText(Buffer.byteLength(name))
    for await (const chunk of content) {
      bytesSeen.used += chunk.length
      countText(chunk.length)
      chunks.push(chunk)
    }

    const bytes = Buffer.concat(chunks)
    const detectedCharset = name === jsonPart ? detectJsonCharset(bytes) : undefined
    const charset =
      detectedCharset ?? parseCharset(/charset/i.test(declaredType) ? declaredType : request.header('content-type'))
    parts.push([name, decodeText(bytes, charset, `The part ${name}`)])
  }

  try {
    for await (const { headers, headSize, content } of splitParts(readBody(), boundary)) {
      const part = readPartHeaders(headers)
      if (part) bytesSeen.used += headSize

      if (!part) await discard(content)
      else if (part.filename === undefined) await readText(part, content)
      else await readFile(part, content)
    }
    return parts
  } finally {
    body.destroy()
  }
}

/** Reads the boundary from Content-Type. Also accepts a boundary that lacks required quotes, such as `----=_Part_1`. */
function readBoundary(request: IncomingRequest): string {
  const [, quoted, bare] =
    /[;\s]boundary\s*=\s*(?:"([^"]+)"|([^\s";,]+))/i.exec(request.header('content-type') ?? '') ?? []
  const boundary = quoted ?? bare

  if (boundary === undefined) {
    throw fail('INVALID_REQUEST', {
      message: 'The Content-Type has no boundary. Leave the header for your HTTP client to set.',
    })
  }
  if (Buffer.byteLength(boundary) > maxBoundaryLength)
    throw fail('INVALID_REQUEST', { message: 'The boundary is too long. Use one of at most 70 characters.' })
  return boundary
}

async function discard(content: AsyncIterable<Buffer>): Promise<void> {
  for await (const _ of content);
}

function createTooLargeError(limit: string): unknown {
  return fail('TOO_LARGE', { message: `The upload exceeds the limit of ${limit}.` })
}
