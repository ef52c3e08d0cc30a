import { pipeline, Readable } from 'node:stream'
import { promisify } from 'node:util'
import { brotliCompress, constants, createBrotliCompress, createGzip, gzip } from 'node:zlib'
import { addHeader, type Reply } from '../core/call/exchange.ts'

/** In bytes. A smaller reply fits into one or two packets without compression. */
const minSize = 2048

const compressibleType = /^text\/|^[^;]*[/+-](json|ndjson|javascript|xml)\s*(;|$)/i

/** Brotli's default quality is meant for files compressed ahead of time. Quality 4 is about as fast as gzip. */
const brotliOptions = { params: { [constants.BROTLI_PARAM_QUALITY]: 4 } }

const encoders = {
  br: {
    compressAll: (body: string | Uint8Array) => promisify(brotliCompress)(body, brotliOptions),
    createStream: () => createBrotliCompress(brotliOptions),
  },
  gzip: { compressAll: promisify(gzip), createStream: createGzip },
}

/**
 * Compresses a large text reply, off the main thread. A stream of unknown length is not compressed, because compression
 * would delay its chunks.
 */
export function compress(reply: Reply, acceptEncoding: string): Reply | Promise<Reply> {
  const { status, headers, body } = reply
  if (!body || !isWorthCompressing(reply)) return reply

  addHeader(headers, 'vary', 'Accept-Encoding')
  const encoding = chooseEncoding(acceptEncoding)
  if (!encoding) return reply

  headers['content-encoding'] = encoding
  delete headers['content-length']
  // A range counts the bytes of the uncompressed file, so a compressed download cannot be resumed.
  delete headers['accept-ranges']
  // RFC 9110 section 8.8.1: a strong ETag identifies the exact bytes, and compression changes them.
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
  if (brotliWeight > 0 && brotliWeight >= gzipWeight) return 'br'
  return gzipWeight > 0 ? 'gzip' : undefined
}
