import type { Service } from '../../core/app/service.ts'
import { createEtagReply, type Route } from '../replies.ts'
import { describeService } from './describe.ts'

const jsonType = 'application/json'

/** Creates the routes of the documents that describe the API, each with its file name. */
export function createDocumentRoutes(service: Service): [name: string, route: Route][] {
  const openApi = createDocumentRoute(jsonType, async () => {
    const { emitOpenApi } = await import('../../../contract/emit/openapi.ts')
    return JSON.stringify(emitOpenApi(describeService(service)))
  })

  return [
    ['contract.json', createDocumentRoute(jsonType, async () => JSON.stringify(describeService(service)))],
    ['openapi.json', openApi],
    ['openrpc.json', createOpenRpcRoute(service)],
  ]
}

/** Creates a route for a text that is generated at the first request. Browsers revalidate it before each use. */
export function createDocumentRoute(type: string, generate: () => Promise<string>): Route {
  let cached: Promise<string> | undefined

  return async (exchange) => {
    cached ??= generate()
    return createEtagReply(exchange, type, await cached, 'no-cache')
  }
}

/** OpenRPC's schema requires the server's absolute URL, which is known only from a request. */
function createOpenRpcRoute(service: Service): Route {
  let last: { origin: string; text: string } | undefined

  return async (exchange) => {
    const { emitOpenRpc } = await import('../../../contract/emit/openrpc.ts')
    const { origin } = exchange.url
    if (last?.origin !== origin) last = { origin, text: JSON.stringify(emitOpenRpc(describeService(service), origin)) }
    return createEtagReply(exchange, jsonType, last.text, 'no-cache')
  }
}
