// The `kingpost/runtime` entry point: what the module from `kingpost generate --server` imports. Nothing that it reaches
// loads a compiler or reads a file of the package, so any bundler can take it in.
import { createGeneratedApp as createTypedApp, type GeneratedModule } from './adapters/generated/generated-app.ts'
import type { LoadedApp } from './adapters/loaded-app.ts'
import { docs, pages, plugins, rawRoutes, sharedState, staticFiles } from './adapters/optional-parts.ts'

export { CallError } from './client/call-error.ts'
export type { LoadedApp }

/**
 * Creates the `app` that a module from `kingpost generate --server` exports. Only that module calls this function, and
 * the format of its argument may change.
 *
 * The app opens at its first request. If that fails, the reason is logged, the request gets status 500, and the next
 * request tries again. `app.call` and `app.lambda` reject with the error instead.
 *
 * | Changed since generating | Result |
 * |---|---|
 * | A function, page or raw route is new or gone, or a function has more parameters | It gets status 404, and the rest is served. |
 * | An option, such as a guard | The new option applies. |
 * | Only a type, including the `User` of a `Context` | The old type applies. |
 * | The version of Kingpost | The app does not open. |
 *
 * Generating any output runs the top level of your entry. These imports are then replaced with stand-ins, and any other
 * missing import is an error:
 *
 * - `server-only`, `cloudflare:*`, `$app/*`, `$env/*`, `virtual:*`, `astro:*`, and the modules of Bun and Deno
 * - Any module or global that a `declare` in your project describes, and `import.meta.env`
 * - Stylesheets, images and other assets, which must exist
 * - A package that imports one of those, with a warning
 *
 * The host's variables get their values from the environment. If routes or limits depend on such a variable, set it
 * when you generate.
 *
 * The host's bundler compiles your code, so it must support any decorators that you use. An input class must be
 * exported from its file. For the explorer inside a bundle, set the `docs` option.
 *
 * Static folders go into the module. A folder with an absolute path is read from disk if it exists there, so use such a
 * path for a folder that the app writes to. An optional package, such as `ioredis`, goes into the bundle if it is
 * installed and the app can use it. `libsql` has native code, so install it beside the bundle.
 */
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
