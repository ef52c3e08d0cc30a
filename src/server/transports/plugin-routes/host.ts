import type { RunningApp } from '../../core/app/running-app.ts'
import type { Service } from '../../core/app/service.ts'
import type { PluginHost } from '../../core/plugin-api/host.ts'
import { describeService } from '../built-in-routes/describe.ts'

/** Creates the view of the app that plugins receive. */
export function createPluginHost(service: Service, app: RunningApp): PluginHost {
  const { plugins, logger, limits, dev, docs, paths, hosts, cors } = service.settings
  const stripBase = (path: string): string => path.slice(paths.base.length)

  return {
    ...app,
    contract: describeService(service),
    plugins,
    logger,
    paths: {
      base: paths.base,
      rpc: stripBase(paths.rpc),
      rest: stripBase(paths.rest),
      kingpost: stripBase(paths.kingpost),
      health: stripBase(paths.health),
    },
    limits,
    dev,
    docs: docs === true,
    hosts,
    cors: cors && { origins: [...cors.origins], exposedHeaders: cors.exposedHeaders ?? [] },

    getSchemas: async (name) => service.settings.parts.plugins?.getSchemas(describeService(service), name),

    optionsOf(name) {
      const endpoint = service.endpoints.get(name)
      return endpoint && { ...endpoint.options }
    },
  }
}
