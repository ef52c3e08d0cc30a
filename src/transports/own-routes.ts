import { createHash } from 'node:crypto'
import type { Exchange, Reply } from '../core/exchange.ts'
import type { Service } from '../core/service.ts'
import { describeService } from './describe.ts'
import { methodNotAllowed, reply } from './replies.ts'

export type Route = (exchange: Exchange) => Reply | Promise<Reply>

/** What Kingpost itself serves, by path. */
export function ownRoutes(service: Service): [path: string, route: Route][] {
  const { paths, docs } = service.settings

  const client = document('text/javascript; charset=utf-8', async () => {
    const { emitBrowserClient } = await import('../emit/client.ts')
    return emitBrowserClient(describeService(service), `${paths.kingpost}/client.js`)
  })
  const contract = document('application/json', async () => JSON.stringify(describeService(service)))

  return [
    [`${paths.kingpost}/client.js`, client],
    ...(docs ? [[`${paths.kingpost}/contract.json`, contract] as [string, Route]] : []),
  ]
}

/** A text that is written when first asked for, and that a browser checks again before each use. */
function document(type: string, write: () => Promise<string>): Route {
  let written: Promise<{ text: string; tag: string }> | undefined

  return async (exchange) => {
    const { request } = exchange
    if (request.method !== 'GET' && request.method !== 'HEAD') return methodNotAllowed(exchange, ['GET', 'HEAD'])

    written ??= write().then((text) => ({ text, tag: `"${createHash('sha256').update(text).digest('base64url')}"` }))
    const { text, tag } = await written
    exchange.setHeader('etag', tag)
    exchange.setHeader('cache-control', 'no-cache')
    return reply(exchange, request.header('if-none-match')?.includes(tag) ? 304 : 200, type, text)
  }
}
