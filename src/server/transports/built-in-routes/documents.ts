import type { OptionalParts } from '../../core/app/optional-parts.ts'
import type { Service } from '../../core/app/service.ts'
import type { Exchange, Reply } from '../../core/call/exchange.ts'
import { createEtagReply, type Route } from '../replies.ts'
import { describeService } from './describe.ts'

type DocumentFormat = 'openapi' | 'openrpc'

const jsonType = 'application/json'
const latestDocuments = new WeakMap<Service, Partial<Record<DocumentFormat, { origin: string; text: string }>>>()

/** Creates the routes of the documents that describe the API, each with its file name. */
export function createDocumentRoutes(service: Service): [name: string, route: Route][] {
  const createRoute =
    (format: DocumentFormat): Route =>
    async (exchange) =>
      createDocumentReply(exchange, jsonType, await writeApiDocument(service, format, exchange.url.origin))

  const routes: [string, Route][] = [
    ['contract.json', createDocumentRoute(jsonType, async () => JSON.stringify(describeService(service)))],
    ['openapi.json', createRoute('openapi')],
  ]
  return service.settings.paths.rpc ? [...routes, ['openrpc.json', createRoute('openrpc')]] : routes
}

/** Creates a route for a text that is generated at the first request. Browsers revalidate it before each use. */
export function createDocumentRoute(type: string, generate: () => Promise<string>): Route {
  let cached: Promise<string> | undefined

  return async (exchange) => {
    cached ??= generate()
    return createDocumentReply(exchange, type, await cached)
  }
}

function createDocumentReply(exchange: Exchange, type: string, body: string): Reply {
  exchange.staticContent = { body }
  return createEtagReply(exchange, type, body, 'no-cache')
}

/** Returns a document as JSON text. The text names the server's absolute URL, which is known only from a request. */
export async function writeApiDocument(service: Service, format: DocumentFormat, origin: string): Promise<string> {
  // An app cannot start with docs on and without this part.
  const emit = await (service.settings.parts.docs as NonNullable<OptionalParts['docs']>).loadEmitter(format)

  // Only the latest origin is kept, because callers choose the Host header.
  const latest = latestDocuments.get(service) ?? {}
  if (latest[format]?.origin !== origin)
    latest[format] = { origin, text: JSON.stringify(emit(describeService(service), origin)) }
  latestDocuments.set(service, latest)
  return latest[format].text
}
