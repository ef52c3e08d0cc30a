import type { CreateCodecs } from '../../../contract/codec/runtime.ts'
import type { Contract } from '../../../contract/contract.ts'
import { StartError } from '../../../contract/start-error.ts'
import type { Store } from '../../store/store.ts'
import type { AppOptions } from '../options/app-options.ts'
import type { Settings } from '../options/settings.ts'
import type { PluginHost } from '../plugin-api/host.ts'
import type { Plugin } from '../plugin-api/plugin.ts'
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
  plugins?: {
    orderPlugins(plugins: readonly Plugin[]): Plugin[]
    satisfiesRange(plugin: Plugin, range: string): boolean
    /** Creates a `PluginRouter`, whose type belongs to the transports. */
    createRouter(service: Service, host: PluginHost, builtInPaths: string[]): object | undefined
    getSchemas(contract: Contract, name: string): ReturnType<PluginHost['getSchemas']>
  }
  staticFiles?: { createRoutes(settings: Settings): (path: string) => Route | undefined }
  /** The Redis store that `REDIS_URL` names, and the topics of a library with its own copy of Kingpost. */
  sharedState?: { createRedisStore(url: string): Promise<Store>; hostTopics(): void }
}

/** Throws if an option needs a part that the bundle lacks. */
export function checkParts(options: AppOptions, parts: OptionalParts): void {
  const isMissing = {
    docs: options.docs && !parts.docs,
    plugins: options.plugins?.length && !parts.plugins,
    routes: options.routes && !parts.rawRoutes,
    static: options.static && !parts.staticFiles,
  }
  const [name] = Object.entries(isMissing).find(([, value]) => value) ?? []
  if (name)
    throw new StartError(
      `createApp: ${name} is set, but was not when the app was bundled.\n  Fix: Build the app or generate its server module again, with that option set.`,
    )
}
