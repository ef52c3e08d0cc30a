import type { Exchange, Reply } from '../../server/core/call/exchange.ts'
import { methodNotAllowed, notFound } from '../../server/transports/replies.ts'
import { maxExtrasLength } from '../browser/protocol.ts'
import { StylesBusyError } from '../css/styles.ts'
import type { Site } from '../pages/site.ts'

const cacheForever = 'public, max-age=31536000, immutable'

export async function serveAsset({ assets }: Site, exchange: Exchange, name: string, query: string): Promise<Reply> {
  if (!['GET', 'HEAD'].includes(exchange.request.method)) return methodNotAllowed(exchange, ['GET', 'HEAD'])

  const hash = /^styles-(\w+)\.css$/.exec(name)?.[1]
  const file = assets.findFile(name)
  if (file) return createAssetReply(exchange, file.type, file.bytes, cacheForever)
  if (!hash) return notFound(exchange)

  try {
    const sheet = await assets.styles.getSheet(readExtras(query))
    // During a rolling deployment, a page may request its stylesheet from an instance of another version. A similar
    // stylesheet is better than none, but it must not be cached.
    return createAssetReply(
      exchange,
      'text/css; charset=utf-8',
      sheet,
      hash === assets.styles.hash ? cacheForever : 'no-store',
    )
  } catch (error) {
    if (!(error instanceof StylesBusyError)) throw error
    return createAssetReply(exchange, 'text/css; charset=utf-8', await assets.styles.getSheet([]), 'no-store')
  }
}

/** No page links a longer list of classes than `maxExtrasLength`, so the rest of such a list is not compiled. */
function readExtras(query: string): string[] {
  return new URLSearchParams(query).get('with')?.slice(0, maxExtrasLength).split(' ') ?? []
}

function createAssetReply(exchange: Exchange, type: string, body: string | Uint8Array, cacheControl: string): Reply {
  const headers = {
    ...exchange.replyHeaders,
    'content-type': type,
    'cache-control': cacheControl,
    'x-content-type-options': 'nosniff',
  }
  return { status: 200, headers, body }
}
