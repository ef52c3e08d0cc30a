import { isUtf8 } from 'node:buffer'
import type { Readable } from 'node:stream'
import busboy, { type Busboy } from 'busboy'
import type { Fields } from '../codec/fields.ts'
import { reviveFiles } from '../codec/json.ts'
import type { Endpoint } from '../core/endpoint.ts'
import type { IncomingRequest } from '../core/exchange.ts'
import { fail } from '../core/failure.ts'
import { addSentField } from '../core/sent-fields.ts'
import { parseJson, refuseCompressed } from './body.ts'
import { charsetIn, charsetOfJson, decodeText } from './charsets.ts'
import { onPartHeaders, type PartHeaders } from './part-headers.ts'
import { createSpool, type Spool } from './spool.ts'
import { keysOf } from './url-encoded.ts'
import { createSweeper } from './young-garbage.ts'

type Part = [name: string, value: string | Blob]

/** The part that holds arguments as JSON, in which `{ "_file": "name" }` stands for the part of that name. */
const jsonPart = '_json'
const maxFields = 10_000
const binaryType = 'application/octet-stream'
const mediaType = /^[\w!#$%&'*+.^`|~-]+\/[\w!#$%&'*+.^`|~-]+/

/** Reads a multipart body into `fields`, with its files on disk, and gives its JSON part if it has one. */
export async function readMultipart(
  endpoint: Endpoint,
  request: IncomingRequest,
  fields: Fields,
  onEnd: (cleanUp: () => unknown) => void,
): Promise<unknown> {
  const { limits } = endpoint.settings
  const spool = createSpool()
  onEnd(spool.remove)
  refuseCompressed(request)

  const parts = await readParts(endpoint, request, spool)
  const text = parts.find(([name]) => name === jsonPart)?.[1]
  if (typeof text === 'object')
    throw fail('INVALID_REQUEST', { message: `The part ${jsonPart} must be text, not a file.` })

  const placed = new Set([jsonPart])
  const json = text === undefined ? undefined : placeFiles(parseJson(text, limits), parts, placed)

  for (const [name, value] of parts) if (!placed.has(name)) addSentField(fields, keysOf(name, limits.nesting), value)
  return json
}

/** Puts files where the JSON names them, and adds those names to `placed`. */
function placeFiles(json: unknown, parts: Part[], placed: Set<string>): unknown {
  const values = new Map(parts.toReversed())

  return reviveFiles(json, (name) => {
    const file = values.get(name)
    if (typeof file !== 'object') return undefined
    // Otherwise one file could stand for thousands, past the limits on both count and size.
    if (placed.has(name)) throw fail('INVALID_REQUEST', { message: `${jsonPart} names the part ${name} twice.` })

    placed.add(name)
    return file
  })
}

function readParts(
  { settings: { limits }, takesFile }: Endpoint,
  request: IncomingRequest,
  spool: Spool,
): Promise<Part[]> {
  // A function that takes no file gets no more room than any other body has.
  const fileRoom = takesFile ? limits.upload : limits.body
  const room = takesFile ? limits.upload + limits.body : limits.body
  const tooLarge = (what: string): unknown =>
    fail('TOO_LARGE', { message: `The upload has more than the limit of ${what}.` })
  if (Number(request.header('content-length')) > room) throw tooLarge(`${fileRoom} bytes`)

  const parser = createParser(request)
  const body = request.streamBody(limits)
  const sweep = createSweeper()
  const parts: Promise<Part | undefined>[] = []
  const bytesSeen = { all: 0, files: 0, text: 0 }
  const partsSeen = { files: 0, text: 0 }
  let hasStopped = false
  let declaredType = ''

  return new Promise((resolve, reject) => {
    function stop(error: unknown): void {
      hasStopped = true
      reject(error)
      body.destroy()
      // The parser is not to be destroyed from inside one of its own events.
      setImmediate(() => parser.destroy())
    }

    async function readFile(
      name: string,
      content: Readable,
      filename: string,
      type: string,
    ): Promise<Part | undefined> {
      content.pause().on('data', (chunk: Buffer) => {
        bytesSeen.files += chunk.length
        if (bytesSeen.files > fileRoom) stop(tooLarge(`${fileRoom} bytes`))
      })

      const file = takesFile ? await spool.save(content, filename, type) : new File([], filename)
      if (!takesFile) content.resume()
      // A form sends an empty part with no name for a file input that was left alone.
      return file.size === 0 && filename === '' ? undefined : [name, file]
    }

    function countText(length: number): void {
      bytesSeen.text += length
      if (bytesSeen.text > limits.body) throw tooLarge(`${limits.body} bytes of text`)
    }

    async function readText(name: string, content: Readable, type: string): Promise<Part> {
      const chunks: Buffer[] = []
      countText(Buffer.byteLength(name))
      for await (const chunk of content) {
        countText(chunk.length)
        chunks.push(chunk)
      }

      const bytes = Buffer.concat(chunks)
      const evident = name === jsonPart ? charsetOfJson(bytes) : undefined
      const charset = evident ?? charsetIn(/charset/i.test(type) ? type : request.header('content-type'))
      return [name, decodeText(bytes, charset, `The part ${name}`)]
    }

    onPartHeaders(parser, (headers) => {
      declaredType = headers['content-type']?.[0] ?? ''
      // Busboy tells of a text part only at its end, and decodes it badly. One of this type it streams as it is.
      headers['content-type'] = [binaryType]

      const refusal = refusalOfNames(headers)
      if (refusal) stop(refusal)
    })

    parser.on('file', (name = '', content, { filename }) => {
      const type = mediaType.exec(declaredType)?.[0].toLowerCase() ?? 'text/plain'
      const isFile = filename !== undefined || type === binaryType
      if (isFile && ++partsSeen.files > limits.files) stop(tooLarge(`${limits.files} files`))
      if (!isFile && ++partsSeen.text > maxFields) stop(tooLarge(`${maxFields} fields`))

      content.on('error', () => {})
      // The parser may still hold parts, which would be saved after the clean-up.
      if (hasStopped) return void content.resume()

      const reading = isFile
        ? readFile(unescapeName(name), content, unescapeName(filename ?? ''), type)
        : readText(unescapeName(name), content, declaredType)
      parts.push(reading.catch((error) => void stop(error)))
    })

    parser.on('error', ({ message }: Error) => {
      const advice =
        parts.length === 0 ? ' Its lines must end with CRLF, and its boundary be that of Content-Type.' : ''
      stop(fail('PARSE_ERROR', { message: `The multipart body is broken: ${message}.${advice}` }))
    })
    parser.on('close', () => Promise.all(parts).then((all) => resolve(all.filter((part) => part !== undefined))))

    body.on('error', stop).pipe(parser)
    body.on('data', (chunk: Buffer) => {
      bytesSeen.all += chunk.length
      sweep(chunk.length)
      if (bytesSeen.all > room) stop(tooLarge(`${fileRoom} bytes`))
    })
  })
}

function createParser(request: IncomingRequest): Busboy {
  // Busboy refuses a last semicolon, and a boundary such as `----=_Part_1` that has no quotes.
  const [, quoted, bare] =
    /[;\s]boundary\s*=\s*(?:"([^"]+)"|([^\s";,]+))/i.exec(request.header('content-type') ?? '') ?? []
  const boundary = quoted ?? bare

  try {
    const headers = { 'content-type': boundary && `multipart/form-data; boundary="${boundary}"` }
    return busboy({ headers, defParamCharset: 'utf8' })
  } catch {
    throw fail('INVALID_REQUEST', {
      message: 'The Content-Type has no boundary. Leave the header for your HTTP client to set.',
    })
  }
}

/** Beside `filename*`, which names its charset, the plain file name is never read. */
function refusalOfNames(headers: PartHeaders): unknown {
  const [disposition = ''] = headers['content-disposition'] ?? []
  const read = /filename\*=/i.test(disposition) ? disposition.replace(/filename="[^"]*"/i, '') : disposition
  const bytes = Buffer.from(read, 'latin1')
  if (isUtf8(bytes)) return undefined

  return fail('PARSE_ERROR', {
    message: `The name or file name of a part is not UTF-8: ${bytes.toString().slice(0, 200)}`,
  })
}

/** The HTML standard escapes these three, and nothing else, in the names of a form. */
function unescapeName(name: string): string {
  return name.replace(/%(22|0A|0D)/gi, decodeURIComponent)
}
