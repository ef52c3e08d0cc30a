import { pipeline, Readable } from 'node:stream'
import { promisify } from 'node:util'
import { brotliCompress, constants, createBrotliCompress, createGzip, gzip } from 'node:zlib'
import { addHeader, type Reply } from '../core/call/exchange.ts'

/** Below this, a reply fits a packet or two as it is. */
const minSize = 2048

const compressibleType = /^text\/|^[^;]*[/+-](json|ndjson|javascript|xml)\s*(;|$)/i

/** Brotli's default quality is for files compressed ahead of time. At 4 it is about as quick as gzip. */
const brotliOptions = { params: { [constants.BROTLI_PARAM_QUALITY]: 4 } }

const encoders = {
  br: {
    compressAll: (body: string | Uint8Array) => promisify(brotliCompress)(body, brotliOptions),
    createStream: () => createBrotliCompress(brotliOptions),
  },
  gzip: { compressAll: promisify(gzip), createStream: createGzip },
}

/** Compresses a large reply of text, off the main thread. A stream of unknown length is left alone, so that it is not held up. */
export function compress(reply: Reply, acceptEncoding: string): Reply | Promise<Reply> {
  const { status, headers, body } = reply
  if (!body || !isWorthCompressing(reply)) return reply

  addHeader(headers, 'vary', 'Accept-Encoding')
  const encoding = chooseEncoding(acceptEncoding)
  if (!encoding) return reply

  headers['content-encoding'] = encoding
  delete headers['content-length']
  // A range counts the bytes of the plain file, so a download could not be resumed from these.
  delete headers['accept-ranges']
  // RFC 9110 section 8.8.1: a strong tag stands for the very bytes.
  if (String(headers.etag).startsWith('"')) headers.etag = `W/${headers.etag}`

  if (body instanceof Readable)
    return { status, headers, body: pipeline(body, encoders[encoding].createStream(), () => {}) }
  return encoders[encoding].compressAll(body).then(
    (compressed) => ({ status, headers, body: compressed }),
    () => {
      delete headers['content-encoding']
      return reply
    },
  )
}

function isWorthCompressing({ status, headers, body }: Reply): boolean {
  const size = body instanceof Readable ? Number(headers['content-length']) : (body?.length ?? 0)

  return (
    size >= minSize &&
    status !== 206 &&
    !headers['content-encoding'] &&
    compressibleType.test(String(headers['content-type'])) &&
    !/no-transform/i.test(String(headers['cache-control']))
  )
}

function chooseEncoding(acceptEncoding: string): 'br' | 'gzip' | undefined {
  const weights = new Map(
    acceptEncoding
      .toLowerCase()
      .split(',')
      .map((item) => {
        const [name = '', weight = 'q=1'] = item.split(';')
        return [name.trim(), Number(weight.split('=')[1])]
      }),
  )
  const [brotliWeight, gzipWeight] = ['br', 'gzip'].map((name) => weights.get(name) ?? weights.get('*') ?? 0) as [
    number,
    number,
  ]
  return brotliWeight > 0 && brotliWeight >= gzipWeight ? 'br' : gzipWeight > 0 ? 'gzip' : undefined
}
