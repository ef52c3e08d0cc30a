import { createHash } from 'node:crypto'
import { basename, join } from 'node:path'
import { readEmbedded } from '../../../contract/embedded.ts'
import type { Exchange, Reply } from '../../core/call/exchange.ts'
import { createFailureOutcome } from '../../core/call/outcome.ts'
import type { StaticFolder } from '../../core/options/app-options.ts'
import { decodeComponent } from '../body/url-encoded.ts'
import { createProblemReply, matchesIfNoneMatch, methodNotAllowed, notFound } from '../replies.ts'

/**
 * Creates the handler for a static folder that is embedded in a built server. The handler returns undefined for a
 * folder's path without a trailing slash, which needs a redirect.
 */
export function createEmbeddedFolder(
  { folder, index = 'index.html', maxAge = 0, download }: StaticFolder,
  names: string[],
): (exchange: Exchange, path: string) => Promise<Reply | undefined> {
  /** Has a key for every file. A file's ETag is computed at its first request. */
  const etags = new Map<string, string | undefined>(names.map((name) => [`/${name}`, undefined]))

  return async (exchange, path) => {
    const { request } = exchange
    const name = decodeComponent(path).replace(/\/$/, () => `/${index || ''}`)
    const isFolder = index && etags.has(`${name}/${index}`)

    if (!etags.has(name) && !isFolder) return notFound(exchange)
    if (request.method !== 'GET' && request.method !== 'HEAD') return methodNotAllowed(exchange, ['GET', 'HEAD'])
    if (isFolder) return undefined

    const [{ mime }, { createAttachmentHeaders }] = await Promise.all([
      import('@fastify/send'),
      import('../download.ts'),
    ])
    const bytes = readEmbedded(join(folder, name))
    const etag = etags.get(name) ?? `"${createHash('sha1').update(bytes).digest('base64url')}"`
    etags.set(name, etag)

    const type = mime.getType(name) ?? 'application/octet-stream'
    const headers = {
      ...exchange.replyHeaders,
      'content-type': /^text\/|^application\/(javascript|json)/.test(type) ? `${type}; charset=utf-8` : type,
      'cache-control': `public, max-age=${maxAge}`,
      'accept-ranges': 'bytes',
      etag,
      ...(download ? createAttachmentHeaders(basename(name)) : { 'x-content-type-options': 'nosniff' }),
    }
    if (matchesIfNoneMatch(exchange, etag)) return { status: 304, headers, body: undefined }

    const range = (request.header('if-range') ?? etag) === etag && parseRange(request.header('range'), bytes.length)
    exchange.staticContent = { body: bytes }
    if (!range) return { status: 200, headers, body: bytes }

    const [first, last] = range
    exchange.setHeader('content-range', `bytes ${first > last ? '*' : `${first}-${last}`}/${bytes.length}`)
    if (first > last)
      return createProblemReply(
        exchange,
        createFailureOutcome('INVALID_REQUEST', 'The file does not have that range.', 416),
      )
    return { status: 206, headers: { ...headers, ...exchange.replyHeaders }, body: bytes.subarray(first, last + 1) }
  }
}

/** Parses a Range header that has a single range. Other headers are ignored, as RFC 9110 section 14.2 allows. */
function parseRange(header: string | undefined, size: number): [first: number, last: number] | undefined {
  const [, from, to] = /^bytes=(\d*)-(\d*)$/.exec(header ?? '') ?? []
  if (from) return [Number(from), Math.min(Number(to || size), size - 1)]
  return to ? [Math.max(size - Number(to), 0), size - 1] : undefined
}
