import type { Service } from '../../core/app/service.ts'
import type { Exchange } from '../../core/call/exchange.ts'
import type { Outcome } from '../../core/call/outcome.ts'
import { checkDocsAccess } from '../built-in-routes/docs-guard.ts'
import { writeApiDocument } from '../built-in-routes/documents.ts'

/** Whether a request is OpenRPC's `rpc.discover`. Where docs are off, that method is as unknown as any other. */
export function isDiscovery({ settings, endpoints, pages }: Service, method: string): boolean {
  // The socket of live regions speaks JSON-RPC too, but it does not serve the API.
  return method === 'rpc.discover' && Boolean(settings.docs) && endpoints !== pages?.streams
}

/** Answers `rpc.discover` with the OpenRPC document, if the caller may read the docs. */
export async function discover(service: Service, exchange: Exchange): Promise<Outcome> {
  const failure = await checkDocsAccess(service.settings, exchange)
  exchange.calls?.push(failure ? `rpc.discover ${failure.code}` : 'rpc.discover')
  return failure ?? { kind: 'value', json: await writeApiDocument(service, 'openrpc', exchange.url.origin) }
}
