import { Readable } from 'node:stream'
import type { Route } from '../../core/app/service.ts'
import type { Reply } from '../../core/call/exchange.ts'
import { mapRequestError } from '../../core/call/outcome.ts'
import type { Settings } from '../../core/options/settings.ts'
import { applyCacheControl, privateCacheControl } from '../cache-control.ts'
import { createProblemReply } from '../replies.ts'
import { createPluginRequest, toReply } from './requests.ts'

/**
 * Returns a function that wraps a route in the plugins' HTTP middleware. Returns undefined if there is no middleware,
 * so that requests then pay nothing for it.
 */
export function createMiddlewareWrapper({ plugins }: Settings): ((route: Route) => Route) | undefined {
  const all = plugins
    .list()
    .flatMap(({ name, middleware = [] }) =>
      [middleware].flat().map((each) => ({
        owner: `The middleware of ${name}`,
        ...(typeof each === 'function' ? { handle: each } : each),
      })),
    )
    .sort((one, other) => getPriority(one) - getPriority(other))
  if (all.length === 0) return undefined

  return (route) => async (exchange) => {
    const request = createPluginRequest(exchange)
    let routeCacheControl: Reply['headers'][string] | undefined

    async function runRoute(): Promise<Reply> {
      const reply = await route(exchange)
      routeCacheControl = exchange.replyHeaders?.['cache-control']
      return reply
    }

    async function runFrom(index: number): Promise<Reply> {
      const current = all[index]
      if (!current) return runRoute()

      let inner: Promise<Reply> | undefined
      let reply: Reply | undefined

      const next = (): Promise<Reply> => {
        inner ??= runFrom(index + 1)
        return inner
      }
      try {
        reply = toReply(await current.handle(request, next), exchange, current.owner)
        return reply
      } catch (error) {
        return createProblemReply(exchange, mapRequestError(error, exchange))
      } finally {
        inner?.then(({ body }) => destroyUnsentBody(body, reply?.body))
      }
    }
    const reply = await runFrom(0)
    const cacheControl = exchange.replyHeaders?.['cache-control']
    // A header that middleware sets after `next()` replaces the route's default.
    if (cacheControl && cacheControl !== routeCacheControl && reply.headers['cache-control'] === privateCacheControl)
      reply.headers['cache-control'] = cacheControl

    // The route has done this already, but middleware may have read a credential, or changed the headers.
    return applyCacheControl(reply, exchange)
  }
}

function getPriority({ priority = 50 }: { priority?: number; owner: string }): number {
  return priority
}

/**
 * Destroys a body stream that middleware replaced, because an unread stream would keep its call open. If the
 * replacement is also a stream, it may read from the original, so the original stays until the replacement closes.
 */
function destroyUnsentBody(innerBody: Reply['body'], sentBody: Reply['body']): void {
  if (!(innerBody instanceof Readable) || innerBody === sentBody) return

  if (sentBody instanceof Readable) sentBody.on('close', () => innerBody.destroy())
  else innerBody.destroy()
}
