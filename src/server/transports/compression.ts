import { pipeline, Readable } from 'node:stream'
import { promisify } from 'node:util'
import { brotliCompress, constants, createBrotliCompress, createGzip, gzip } from 'node:zlib'
import { addHeader, type Reply } from '../core/call/exchange.ts'

/** Below this, a reply fits a packet or two as it is. */
const threshold = 2048

const textType = /^text\/|^[^;]*[/+-](json|ndjson|javascript|xml)\s*(;|$)/i

/** Brotli's default quality is for files compressed ahead of time. At 4 it is about as quick as gzip. */
const brotliOptions = { params: { [constants.BROTLI_PARAM_QUALITY]: 4 } }

const encoders = {
  br: {
    whole: (body: string | Uint8Array) => promisify(brotliCompress)(body, brotliOptions),
    stream: () => createBrotliCompress(brotliOptions),
  },
  gzip: { whole: promisify(gzip), stream: createGzip },
}

/** Compresses a large reply of text, off the main thread. A stream of unknown length is left alone, so that it is not held up. */
export function compress(reply: Reply, accepted: string): Reply | Promise<Reply> {
  const { status, headers, body } = reply
  if (!body || !isWorthCompressing(reply)) return reply

  addHeader(headers, 'vary', 'Accept-Encoding')
  const encoding = chooseEncoding(accepted)
  if (!encoding) return reply

  headers['content-encoding'] = encoding
  delete headers['content-length']
  // A range counts the bytes of the plain file, so a download could not be resumed from these.
  delete headers['accept-ranges']
  // RFC 9110 section 8.8.1: a strong tag stands for the very bytes.
  if (String(headers.etag).startsWith('"')) headers.etag = `W/${headers.etag}`

  if (body instanceof Readable) return { status, headers, body: pipeline(body, encoders[encoding].stream(), () => {}) }
  return encoders[encoding].whole(body).then(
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
    size >= threshold &&
    status !== 206 &&
    !headers['content-encoding'] &&
    textType.test(String(headers['content-type'])) &&
    !/no-transform/i.test(String(headers['cache-control']))
  )
}

function chooseEncoding(accepted: string): 'br' | 'gzip' | undefined {
  const weights = new Map(
    accepted
      .toLowerCase()
      .split(',')
      .map((item) => {
        const [name = '', weight = 'q=1'] = item.split(';')
        return [name.trim(), Number(weight.split('=')[1])]
      }),
  )
  const [br, gz] = ['br', 'gzip'].map((name) => weights.get(name) ?? weights.get('*') ?? 0) as [number, number]
  return br > 0 && br >= gz ? 'br' : gz > 0 ? 'gzip' : undefined
}
