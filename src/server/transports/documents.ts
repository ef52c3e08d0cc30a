import type { Service } from '../core/app/service.ts'
import { describeService } from './describe.ts'
import { type Route, revalidated } from './replies.ts'

const jsonType = 'application/json'

/** The documents that describe the API, by file name. */
export function documentRoutes(service: Service): [name: string, route: Route][] {
  const openApi = document(jsonType, async () => {
    const { emitOpenApi } = await import('../../contract/emit/openapi.ts')
    return JSON.stringify(emitOpenApi(describeService(service)))
  })

  return [
    ['contract.json', document(jsonType, async () => JSON.stringify(describeService(service)))],
    ['openapi.json', openApi],
    ['openrpc.json', openRpc(service)],
  ]
}

/** A text that is written when first asked for, and that a browser checks again before each use. */
export function document(type: string, write: () => Promise<string>): Route {
  let written: Promise<string> | undefined

  return async (exchange) => {
    written ??= write()
    return revalidated(exchange, type, await written, 'no-cache')
  }
}

/** OpenRPC's schema wants a server's whole URL, which only a request can tell. */
function openRpc(service: Service): Route {
  let last: { origin: string; text: string } | undefined

  return async (exchange) => {
    const { emitOpenRpc } = await import('../../contract/emit/openrpc.ts')
    const { origin } = exchange.url
    if (last?.origin !== origin) last = { origin, text: JSON.stringify(emitOpenRpc(describeService(service), origin)) }
    return revalidated(exchange, jsonType, last.text, 'no-cache')
  }
}
