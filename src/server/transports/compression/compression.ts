// This folder compresses a finished reply. A small body is compressed on the event loop, and a large body in the thread
// pool. Static content is compressed once, and kept in cache.ts. codings.ts chooses the coding and runs its encoder.

import { pipeline, Readable } from 'node:stream'
import { addHeader, type Exchange, type Reply } from '../../core/call/exchange.ts'
import { CompressionCache } from './cache.ts'
import { type Coding, chooseCoding, compressInline, compressInPool, createCompressionStream } from './codings.ts'

/** In bytes. A smaller reply fits into one or two packets without compression. */
const minSize = 2048

/**
 * Up to this size, compressing takes at most about 0.2 ms, which is about as long as encoding the body took. For a few
 * kilobytes, handing the body to the thread pool would hold the event loop up for longer than compressing it does.
 */
const maxInlineSize = 32 * 1024

/** Larger static content is compressed for each request, so that one file cannot empty the cache. */
const maxKeptSize = 8 * 2 ** 20
const cacheBytes = 32 * 2 ** 20

const compressibleType = /^text\/|^[^;]*[/+-](json|ndjson|javascript|xml)\s*(;|$)/i

export type Compressor = (reply: Reply, exchange: Exchange) => Reply | Promise<Reply>

/**
 * Creates the function that compresses an app's text replies. A stream of unknown length is not compressed, because
 * compression would delay its chunks.
 */
export function createCompressor(): Compressor {
  const cache = new CompressionCache(cacheBytes)

  return (reply, exchange) => {
    if (reply.status === 304) return describeUnmodified(reply, exchange)

    const { headers, body } = reply
    const size = body instanceof Readable ? Number(headers['content-length']) : (body?.length ?? 0)
    if (!body || !(size >= minSize) || !isCompressible(reply)) return reply

    addVary(headers)
    const coding = chooseCoding(exchange.request.header('accept-encoding') ?? '')
    if (!coding) return reply

    const kept = size <= maxKeptSize ? compressStatic(reply, exchange, coding, cache) : undefined
    if (!kept) return compressBody(reply, body, size, coding)

    return kept.then(
      (bytes) => {
        if (body instanceof Readable) body.destroy()
        return replaceBody(reply, bytes, coding)
      },
      () => compressBody(reply, body, size, coding),
    )
  }
}

function isCompressible({ status, headers }: Reply): boolean {
  return (
    status !== 206 &&
    !headers['content-encoding'] &&
    compressibleType.test(String(headers['content-type'])) &&
    !/no-transform/i.test(String(headers['cache-control']))
  )
}

/** Returns undefined unless the reply is static: a file, a built-in document, or content that is declared immutable. */
function compressStatic(
  { headers, body }: Reply,
  { request, staticContent }: Exchange,
  coding: Coding,
  cache: CompressionCache,
): Promise<Uint8Array> | undefined {
  // Middleware may have replaced the body that the route gave.
  const marked = staticContent?.body === body ? staticContent : undefined
  if (marked?.file) return cache.compressFile(marked.file, coding)
  if (!body || body instanceof Readable) return undefined

  const cacheControl = String(headers['cache-control'])
  if (!marked && !(cacheControl.includes('immutable') && cacheControl.includes('public'))) return undefined
  return cache.compressContent(request.target.split('?')[0] as string, body, coding)
}

function compressBody(
  reply: Reply,
  body: NonNullable<Reply['body']>,
  size: number,
  coding: Coding,
): Reply | Promise<Reply> {
  // An uncompressed reply is better than none, so an encoder's error only costs the compression.
  try {
    if (body instanceof Readable) {
      const compressed = pipeline(body, createCompressionStream(size, coding), () => {})
      return replaceBody(reply, compressed, coding)
    }
    if (size <= maxInlineSize) return replaceBody(reply, compressInline(body, coding), coding)
  } catch {
    return reply
  }

  return compressInPool(body, coding, 'pooled').then(
    (bytes) => replaceBody(reply, bytes, coding),
    () => reply,
  )
}

function replaceBody({ status, headers }: Reply, body: Reply['body'], coding: Coding): Reply {
  headers['content-encoding'] = coding
  delete headers['content-length']
  // A range counts the bytes of the uncompressed file, so a compressed download cannot be resumed.
  delete headers['accept-ranges']
  // RFC 9110 section 8.8.1: a strong ETag identifies the exact bytes, and compression changes them.
  if (String(headers.etag).startsWith('"')) headers.etag = `W/${headers.etag}`
  return { status, headers, body }
}

/** A cache replaces its stored headers with those of a 304, so they must fit a compressed reply (RFC 9110 section 15.4.5). */
function describeUnmodified(reply: Reply, { request }: Exchange): Reply {
  const { headers } = reply
  const weakTag = `W/${headers.etag}`

  addVary(headers)
  if (request.header('if-none-match')?.includes(weakTag)) headers.etag = weakTag
  return reply
}

function addVary(headers: Reply['headers']): void {
  if (!/accept-encoding|\*/i.test(String(headers.vary))) addHeader(headers, 'vary', 'Accept-Encoding')
}
