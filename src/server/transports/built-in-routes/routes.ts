import { rpcOffMessage } from '../../../contract/contract.ts'
import type { Service } from '../../core/app/service.ts'
import type { Exchange, Reply } from '../../core/call/exchange.ts'
import { createReply, methodNotAllowed, type Route } from '../replies.ts'
import { describeService } from './describe.ts'
import { createDocsGuard } from './docs-guard.ts'
import { createDocumentRoute, createDocumentRoutes } from './documents.ts'

/** Creates the built-in routes: the browser client, the bridge scripts, the health check and the API documents. */
export function createBuiltInRoutes(service: Service): [path: string, route: Route][] {
  const { paths, docs } = service.settings
  const clientPath = `${paths.kingpost}/client.js`
  const scriptType = 'text/javascript; charset=utf-8'

  const client = createDocumentRoute(scriptType, async () => {
    // A browser shows no error's body for a module, so the module itself throws.
    if (!paths.rpc)
      return `export let createClient, webSocket, CallError\nthrow new Error('The client needs JSON-RPC. ${rpcOffMessage}')\n`

    const { emitBrowserClient } = await import('../../../contract/emit/browser-client.ts')
    return emitBrowserClient(describeService(service), clientPath)
  })
  const routes = new Map([
    [clientPath, client],
    [
      `${paths.kingpost}/bridge.js`,
      createDocumentRoute(scriptType, async () =>
        (await import('./bridge-scripts.ts')).createBridgeScript(service.settings),
      ),
    ],
    [
      `${paths.kingpost}/alpine.js`,
      createDocumentRoute(scriptType, async () =>
        (await import('./bridge-scripts.ts')).readAlpineScript(service.settings),
      ),
    ],
    [paths.health, serveHealth],
  ])
  const guard = createDocsGuard(service.settings)
  if (docs)
    for (const [name, route] of createDocumentRoutes(service)) routes.set(`${paths.kingpost}/${name}`, guard(route))

  return [...routes].map(([path, route]) => [
    path,
    (exchange) =>
      ['GET', 'HEAD'].includes(exchange.request.method) ? route(exchange) : methodNotAllowed(exchange, ['GET', 'HEAD']),
  ])
}

/**
 * An unreachable store still returns status 200. Every instance would lose the store at the same time, and calls that
 * do not need the store still work.
 */
async function serveHealth(exchange: Exchange): Promise<Reply> {
  const { store, isDraining } = exchange.environment
  let status = 'closing'
  if (!isDraining) {
    status = await store.probe().then(
      () => 'ok',
      () => 'degraded',
    )
  }

  exchange.setHeader('cache-control', 'no-store')
  return createReply(exchange, isDraining ? 503 : 200, 'application/json', JSON.stringify({ status }))
}
