// The `kingpost/runtime` entry point: what the module from `kingpost generate --server` imports. Nothing that it reaches
// loads a compiler or reads a file of the package, so any bundler can take it in.
import { createGeneratedApp as createTypedApp, type GeneratedModule } from './adapters/generated/generated-app.ts'
import type { LoadedApp } from './adapters/loaded-app.ts'
import { docs, pages, plugins, rawRoutes, sharedState, staticFiles } from './adapters/optional-parts.ts'

export { CallError } from './client/call-error.ts'
export type { LoadedApp }

/** Only a generated server module calls this function. Its argument is a format of Kingpost's own, and may change. */
export function createGeneratedApp(generated: object): LoadedApp {
  return createTypedApp(generated as GeneratedModule)
}

/** For a generated server module: the explorer and the API documents. */
export const docsPart: object = docs
/** For a generated server module: pages, plugins, actions and their styles. */
export const pagesPart: object = pages
/** For a generated server module: raw routes. */
export const rawRoutesPart: object = rawRoutes
/** For a generated server module: the order and the versions of plugins. */
export const pluginsPart: object = plugins
/** For a generated server module: the Redis that `REDIS_URL` names. */
export const sharedStatePart: object = sharedState
/** For a generated server module: static folders. */
export const staticFilesPart: object = staticFiles
