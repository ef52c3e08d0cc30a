import type { CreateCodecs } from '../../../contract/codec/runtime.ts'
import type { Contract } from '../../../contract/contract.ts'
import type { Store } from '../../store/store.ts'
import type { PageServer, RawRouteServer, Route, Service } from './service.ts'

/**
 * The large parts of Kingpost that many apps never use. A bundler keeps whatever an `import()` can reach, so the core
 * does not import these parts, and is given them. A bundled app has only those that it may need.
 */
export interface OptionalParts {
  docs?: {
    loadEmitter(format: 'openapi' | 'openrpc'): Promise<(contract: Contract, origin: string) => object>
    createExplorer(service: Service): Promise<(path: string, query: string) => Route>
  }
  pages?: { createServer(service: Service, compiled: object, createCodecs: CreateCodecs): Promise<PageServer> }
  rawRoutes?: { createServer(service: Service): Promise<RawRouteServer> }
  /** `unknown` keeps the types of @fastify/send out of Kingpost's declarations. */
  staticFiles?: { loadSend(): Promise<unknown> }
  /** The Redis store that `REDIS_URL` names, and the topics of a library with its own copy of Kingpost. */
  sharedState?: { createRedisStore(url: string): Promise<Store>; hostTopics(): void }
}

export const missingPartFix = 'Build the app or generate its server module again, with that option set.'
