// The values of `OptionalParts`. A bundled app imports by name those that it may need, and the bundler drops the rest.

import type { OptionalParts } from '../server/core/app/optional-parts.ts'
import { orderPlugins, satisfiesRange } from '../server/core/plugin-api/ordering.ts'
import { hostTopics } from '../server/core/streams/topic.ts'
import { createPluginRouter } from '../server/transports/plugin-routes/routes.ts'
import { createStaticRoutes } from '../server/transports/static/static.ts'
import type { CompiledSite } from '../web/pages/site.ts'

export const docs: NonNullable<OptionalParts['docs']> = {
  async loadEmitter(format) {
    if (format === 'openapi') return (await import('../contract/emit/openapi.ts')).emitOpenApi
    return (await import('../contract/emit/openrpc.ts')).emitOpenRpc
  },
  createExplorer: async (service) => (await import('../web/explorer/explorer.ts')).createExplorer(service),
}

export const pages: NonNullable<OptionalParts['pages']> = {
  async createServer(service, compiled, createCodecs) {
    const { createPageServer } = await import('../web/serve/page-server.ts')
    return createPageServer(service, compiled as CompiledSite, createCodecs)
  },
}

export const rawRoutes: NonNullable<OptionalParts['rawRoutes']> = {
  createServer: async (service) =>
    (await import('../server/transports/raw/raw-routes.ts')).createRawRouteServer(service),
}

export const staticFiles: NonNullable<OptionalParts['staticFiles']> = { createRoutes: createStaticRoutes }

export const sharedState: NonNullable<OptionalParts['sharedState']> = {
  createRedisStore: async (url) => (await import('../server/store/redis.ts')).redisStore(url),
  hostTopics,
}

export const plugins: NonNullable<OptionalParts['plugins']> = {
  orderPlugins,
  satisfiesRange,
  createRouter: createPluginRouter,

  async getSchemas(contract, name) {
    const { emitFunctionSchemas } = await import('../contract/emit/function-schemas.ts')
    const entry = contract.functions.find((each) => each.name === name)
    return entry && emitFunctionSchemas(entry, contract)
  },
}
