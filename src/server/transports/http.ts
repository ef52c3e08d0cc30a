// A transport turns a request into a call to `invoke`, and the call's outcome into a reply. A transport checks no
// function's permissions itself, and does not depend on the runtime.
//
// An adapter passes each HTTP request to the handler in this file. The handler finds the route, checks the Host header,
// applies CORS, runs the plugins' middleware around the route, and then logs and compresses the reply. Routes are tried
// in this order: built-in routes and JSON-RPC, plugin routes, raw routes, REST, the explorer, and pages and static
// files. A raw route yields to a more specific function or page. WebSocket upgrades do not come here: the adapter passes
// them to `websocket/`.

import { Readable } from 'node:stream'
import { StartError } from '../../contract/start-error.ts'
import type { Service } from '../core/app/service.ts'
import { Exchange, type IncomingRequest, type Reply } from '../core/call/exchange.ts'
import { mapRequestError } from '../core/call/outcome.ts'
import type { PluginHost } from '../core/plugin-api/host.ts'
import { decodeComponent } from './body/url-encoded.ts'
import { createBuiltInRoutes } from './built-in-routes/routes.ts'
import { applyCacheControl } from './cache-control.ts'
import { createCompressor } from './compression/compression.ts'
import { applyCors } from './cors.ts'
import { createHostCheck } from './host-check.ts'
import { serveJsonRpc } from './json-rpc/json-rpc.ts'
import { createMiddlewareWrapper } from './plugin-routes/middleware.ts'
import type { PluginRouter } from './plugin-routes/routes.ts'
import { addRequestId, createProblemReply, methodNotAllowed, notFound, type Route } from './replies.ts'
import { startRequestLog } from './request-log.ts'
import { createFailureFormatter, type RestFailureFormatter } from './rest/format-failure.ts'
import { serveRest } from './rest/rest.ts'
import { createRestRouter } from './rest/router.ts'
import { formatRestPath } from './rest/routes.ts'

/** Handles a request, and never throws or rejects. With `canFallThrough`, returns undefined when no route matches. */
export type HttpHandler = (request: IncomingRequest, canFallThrough: boolean) => Reply | Promise<Reply> | undefined

/**
 * A request path that matches no function or page, but matches a plugin route if a trailing slash and percent-encoding
 * are ignored.
 */
interface PathAlias {
  /** The canonical path, which matches the plugin route exactly. */
  path: string
  /** The route of the static folder that contains the path. An existing file has priority over the alias. */
  file: Route | undefined
  /** The route for the path as the client sent it. */
  route: Route | undefined
}

/** Creates the handler for all of an app's HTTP requests. Throws if two routes conflict. */
export function createHttpHandler(service: Service, host: PluginHost): HttpHandler {
  const { settings, environment } = service
  const formatter = createFailureFormatter(service)
  const findRoute = createRouteFinder(service, host, formatter)
  const withMiddleware = createMiddlewareWrapper(settings)
  const checkHost = createHostCheck(settings)
  const compress = settings.compression === false ? undefined : createCompressor()
  const { health, kingpost } = settings.paths
  const unloggedPrefixes = [`${kingpost}/assets/`, `${kingpost}/explorer/`]
  const isUnlogged = (path: string): boolean =>
    path === health || path === `${kingpost}/reload` || unloggedPrefixes.some((prefix) => path.startsWith(prefix))

  function handle(request: IncomingRequest, canFallThrough: boolean): Reply | Promise<Reply> | undefined {
    const { target } = request
    const queryStart = target.indexOf('?')
    const path = queryStart < 0 ? target : target.slice(0, queryStart)
    const found = findRoute(request.method, path, queryStart < 0 ? '' : target.slice(queryStart + 1))

    const route = typeof found === 'object' ? found.route : found
    // The host server may have its own route for the path, and that route has priority over an alias.
    if (!route && canFallThrough) return undefined
    return typeof found === 'object' ? followAlias(request, path, found) : respond(request, path, route)
  }

  async function followAlias(request: IncomingRequest, path: string, alias: PathAlias): Promise<Reply> {
    if (alias.file && (await hasFile(alias.file, new Exchange(request, environment))))
      return respond(request, path, alias.route)

    // Middleware must see the canonical path. Otherwise a trailing slash could bypass a guard that compares paths.
    const search = request.target.slice(path.length)
    request.target = alias.path + search
    const found = findRoute(request.method, alias.path, search.slice(1))
    return respond(request, alias.path, typeof found === 'object' ? found.route : found)
  }

  function respond(request: IncomingRequest, path: string, route: Route | undefined): Reply | Promise<Reply> {
    const exchange = new Exchange(request, environment)
    const log = settings.requestLog && !isUnlogged(path) ? startRequestLog(exchange, path) : undefined

    const failure = checkHost(request.host) ?? (settings.trustProxy ? checkHost(exchange.origin.host) : undefined)

    // The rejected name may come from `X-Forwarded-Host`, which is not part of a shared cache's key.
    if (failure) exchange.setHeader('cache-control', 'no-store')

    let pending = failure ? createProblemReply(exchange, failure) : runRoute(exchange, route)
    if (formatter) pending = formatter.finish(pending, exchange, path, route)
    if (!log && !compress && !settings.requestId) return pending

    const finish = (answer: Reply): Reply | Promise<Reply> => {
      const reply = settings.requestId ? addRequestId(answer, exchange) : answer
      log?.(reply)
      return compress ? compress(reply, exchange) : reply
    }
    return pending instanceof Promise ? pending.then(finish) : finish(pending)
  }

  function runRoute(exchange: Exchange, route: Route | undefined): Reply | Promise<Reply> {
    const preflight = settings.cors && applyCors(exchange, settings.cors)
    if (preflight) return preflight

    const found = route ?? finishRoute(service.pages?.notFound ?? notFound)
    return withMiddleware ? withMiddleware(found)(exchange) : found(exchange)
  }

  return handle
}

async function hasFile(file: Route, exchange: Exchange): Promise<boolean> {
  try {
    const { status, body } = await file(exchange)
    if (body instanceof Readable) body.destroy()
    return status !== 404
  } catch {
    // The same route then runs again for the real reply, and reports the error there.
    return true
  }
}

function createRouteFinder(
  service: Service,
  host: PluginHost,
  formatter: RestFailureFormatter | undefined,
): (method: string, path: string, query: string) => Route | PathAlias | undefined {
  const { paths } = service.settings
  const endpoints = [...service.endpoints.values()]
  const router = createRestRouter(endpoints)
  const findStatic = service.settings.parts.staticFiles?.createRoutes(service.settings) ?? (() => undefined)
  const asRest = (route: Route): Route => formatter?.wrap(route) ?? route
  const requirePost =
    (route: Route): Route =>
    (exchange) =>
      exchange.request.method === 'POST' ? route(exchange) : methodNotAllowed(exchange, ['POST'])

  const builtInRoutes = new Map(createBuiltInRoutes(service).map(([path, route]) => [path, finishRoute(route)]))
  if (paths.rpc)
    builtInRoutes.set(
      paths.rpc,
      requirePost((exchange) => serveJsonRpc(service, exchange)),
    )

  const pluginRouter = service.settings.parts.plugins?.createRouter(service, host, [...builtInRoutes.keys()]) as
    | PluginRouter
    | undefined

  const rawRouter = service.rawRoutes?.createRouter(service, {
    plugins: pluginRouter?.listClaims() ?? [],
    isBuiltIn: (path) => builtInRoutes.has(path),
    findStatic,
    findFunction(method, path) {
      const found = router.find(method, path)
      return Array.isArray(found) ? undefined : found.endpoint
    },
  })

  const shadowed = endpoints.find((endpoint) => builtInRoutes.has(formatRestPath(endpoint)))
  if (shadowed)
    throw new StartError(
      `${shadowed.name} has the route ${formatRestPath(shadowed)}, which Kingpost uses. Give it another path.`,
    )

  const isExplorerPath = (path: string): boolean =>
    path.startsWith(paths.kingpost) && /^(\/?$|\/(functions|explorer)\/)/.test(path.slice(paths.kingpost.length))

  function findFunction(method: string, path: string, query: string): Route | undefined {
    const found = path.startsWith(paths.rest) ? router.find(method, path) : []
    if (!Array.isArray(found)) return asRest((exchange) => serveRest(found, exchange, query))

    const hint = method === 'GET' ? ' GET reaches only functions wrapped in query().' : ''
    if (found.length > 0) {
      const allowed = [...new Set([...found, ...(rawRouter?.listMethods(path) ?? [])])].sort()
      return asRest((exchange) => methodNotAllowed(exchange, allowed, hint))
    }

    // `POST <rpc path>/<name>` calls a function by name. It serves clients that know no REST routes, but send or
    // receive something that JSON-RPC cannot carry.
    const prefix = paths.rpc.replace(/\/?$/, '/')
    const endpoint =
      paths.rpc && path.startsWith(prefix)
        ? service.endpoints.get(decodeComponent(path.slice(prefix.length)))
        : undefined
    return (
      endpoint &&
      requirePost((exchange) =>
        serveRest({ endpoint, named: new Map(), segments: [], isByName: true }, exchange, query),
      )
    )
  }

  function findPageOrFile(method: string, path: string, query: string): Route | PathAlias | undefined {
    const wrongMethod = rawRouter?.findMethodNotAllowed(path)
    if (wrongMethod && !service.pages?.findRoute(path, query, undefined)) return finishRoute(wrongMethod)

    const file = findStatic(path)
    const pageOrFile = service.pages ? service.pages.findRoute(path, query, file) : file
    const route = pageOrFile ? finishRoute(pageOrFile) : pluginRouter?.findMethodNotAllowed(path)
    if (!pluginRouter || (route && !file)) return route

    const canonicalPath = pluginRouter.canonicalize(method, path)
    if (canonicalPath === undefined || canonicalPath === path || builtInRoutes.has(canonicalPath)) return route

    const isPage = service.pages?.findRoute(path, query, undefined) !== undefined
    return isPage ? route : { path: canonicalPath, file, route }
  }

  return (method, path, query) => {
    try {
      const builtIn = builtInRoutes.get(path)
      if (builtIn) return builtIn

      const custom = pluginRouter?.find(method, path) ?? rawRouter?.find(method, path, query)
      const route = custom ? finishRoute(custom) : findFunction(method, path, query)
      if (route) return route

      const { explorer } = service
      if (explorer && isExplorerPath(path))
        return finishRoute(async (exchange) => (await explorer())(path, query)(exchange))

      return findPageOrFile(method, path, query)
    } catch (error) {
      const refuse: Route = (exchange) => createProblemReply(exchange, mapRequestError(error, exchange))
      return formatter?.isRestPath(path) ? asRest(refuse) : refuse
    }
  }
}

/**
 * Turns a route's errors into replies, and keeps personal replies out of shared caches. REST and JSON-RPC do both
 * themselves, which saves a promise on each call.
 */
function finishRoute(route: Route): Route {
  return async (exchange) => {
    try {
      return applyCacheControl(await route(exchange), exchange)
    } catch (error) {
      return applyCacheControl(createProblemReply(exchange, mapRequestError(error, exchange)), exchange)
    }
  }
}
