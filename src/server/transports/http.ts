import { Readable } from 'node:stream'
import { StartError } from '../../contract/start-error.ts'
import type { Service } from '../core/app/service.ts'
import { Exchange, type IncomingRequest, type Reply } from '../core/call/exchange.ts'
import { refusalOutside } from '../core/call/outcome.ts'
import type { PluginHost } from '../core/plugin-api/host.ts'
import { compress } from './compression.ts'
import { applyCors } from './cors.ts'
import { createHostCheck } from './hosts.ts'
import { serveJsonRpc } from './json-rpc.ts'
import { createBuiltInRoutes } from './own-routes.ts'
import { createMiddlewareWrapper } from './plugin-routes/middleware.ts'
import { createPluginRouter } from './plugin-routes/routes.ts'
import { methodNotAllowed, notFound, problem, type Route } from './replies.ts'
import { startRequestLog } from './request-log.ts'
import { serveRest } from './rest.ts'
import { createRestRouter, pathOf } from './router.ts'
import { createStaticRoutes } from './static.ts'
import { decodeComponent } from './url-encoded.ts'

/** Answers a request, and never throws or rejects. With `mayPass`, it gives nothing when no route has the path. */
export type HttpHandler = (request: IncomingRequest, canFallThrough: boolean) => Reply | Promise<Reply> | undefined

/** A path that no function or page has, and that a plugin route has in another spelling. */
interface PathAlias {
  /** The plugin route's own spelling. */
  path: string
  /** The static folder that the path is in. A file there wins over the alias. */
  file: Route | undefined
  /** What serves the path as it was sent. */
  route: Route | undefined
}

/** It throws when two routes clash. */
export function createHttpHandler(service: Service, host: PluginHost): HttpHandler {
  const { settings, environment } = service
  const findRoute = createRouteFinder(service, host)
  const withMiddleware = createMiddlewareWrapper(settings)
  const checkHost = createHostCheck(settings)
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
    // The server around the app may have a route of its own for the path, which wins over an alias.
    if (!route && canFallThrough) return undefined
    return typeof found === 'object' ? followAlias(request, path, found) : respond(request, path, route)
  }

  async function followAlias(request: IncomingRequest, path: string, alias: PathAlias): Promise<Reply> {
    if (alias.file && (await hasFile(alias.file, new Exchange(request, environment))))
      return respond(request, path, alias.route)

    // Middleware must see the route's own spelling, or a trailing slash would get past a guard that compares paths.
    const search = request.target.slice(path.length)
    request.target = alias.path + search
    const found = findRoute(request.method, alias.path, search.slice(1))
    return respond(request, alias.path, typeof found === 'object' ? found.route : found)
  }

  function respond(request: IncomingRequest, path: string, route: Route | undefined): Reply | Promise<Reply> {
    const exchange = new Exchange(request, environment)
    const log = settings.requestLog && !isUnlogged(path) ? startRequestLog(exchange, path) : undefined
    const acceptEncoding = settings.compression === false ? undefined : request.header('accept-encoding')
    const failure = checkHost(request.host) ?? (settings.trustProxy ? checkHost(exchange.origin.host) : undefined)

    const found = route ?? service.pages?.notFound ?? notFound
    const pending = failure
      ? problem(exchange, failure)
      : ((settings.cors && applyCors(exchange, settings.cors)) ??
        (withMiddleware ? withMiddleware(found) : found)(exchange))
    if (!log && !acceptEncoding) return pending

    const finish = (reply: Reply): Reply | Promise<Reply> => {
      log?.(reply)
      return acceptEncoding ? compress(reply, acceptEncoding) : reply
    }
    return pending instanceof Promise ? pending.then(finish) : finish(pending)
  }

  return handle
}

async function hasFile(file: Route, exchange: Exchange): Promise<boolean> {
  try {
    const { status, body } = await file(exchange)
    if (body instanceof Readable) body.destroy()
    return status !== 404
  } catch {
    // The folder is asked again for the real reply, which reports the error.
    return true
  }
}

function createRouteFinder(
  service: Service,
  host: PluginHost,
): (method: string, path: string, query: string) => Route | PathAlias | undefined {
  const { paths } = service.settings
  const endpoints = [...service.endpoints.values()]
  const router = createRestRouter(endpoints)
  const findStatic = createStaticRoutes(service.settings)
  const requirePost =
    (route: Route): Route =>
    (exchange) =>
      exchange.request.method === 'POST' ? route(exchange) : methodNotAllowed(exchange, ['POST'])

  const builtInRoutes = new Map(createBuiltInRoutes(service).map(([path, route]) => [path, catchErrors(route)]))
  builtInRoutes.set(
    paths.rpc,
    requirePost((exchange) => serveJsonRpc(service, exchange)),
  )

  const pluginRouter = createPluginRouter(service, host, [...builtInRoutes.keys()])

  const shadowed = endpoints.find((endpoint) => builtInRoutes.has(pathOf(endpoint)))
  if (shadowed)
    throw new StartError(
      `${shadowed.name} has the route ${pathOf(shadowed)}, which Kingpost uses. Give it another path.`,
    )

  const isExplorerPath = (path: string): boolean =>
    path.startsWith(paths.kingpost) && /^(\/?$|\/(functions|explorer)\/)/.test(path.slice(paths.kingpost.length))

  function findFunction(method: string, path: string, query: string): Route | undefined {
    const found = path.startsWith(paths.rest) ? router.find(method, path) : []
    if (!Array.isArray(found)) return (exchange) => serveRest(found, exchange, query)

    const hint = method === 'GET' ? ' GET reaches only functions wrapped in query().' : ''
    if (found.length > 0) return (exchange) => methodNotAllowed(exchange, found, hint)

    // By name, for a client that sends or gets what JSON-RPC cannot carry, and knows no routes.
    const prefix = paths.rpc.replace(/\/?$/, '/')
    const endpoint = path.startsWith(prefix)
      ? service.endpoints.get(decodeComponent(path.slice(prefix.length)))
      : undefined
    return (
      endpoint && requirePost((exchange) => serveRest({ endpoint, named: new Map(), segments: [] }, exchange, query))
    )
  }

  function findPageOrFile(method: string, path: string, query: string): Route | PathAlias | undefined {
    const file = findStatic(path)
    const pageOrFile = service.pages ? service.pages.findRoute(path, query, file) : file
    const route = pageOrFile ? catchErrors(pageOrFile) : pluginRouter?.findMethodNotAllowed(path)
    if (!pluginRouter || (route && !file)) return route

    const canonicalPath = pluginRouter.canonicalize(method, path)
    if (canonicalPath === undefined || canonicalPath === path || builtInRoutes.has(canonicalPath)) return route

    const isPage = service.pages?.findRoute(path, query, undefined) !== undefined
    return isPage ? route : { path: canonicalPath, file, route }
  }

  return (method, path, query) => {
    try {
      const pluginRoute = builtInRoutes.has(path) ? undefined : pluginRouter?.find(method, path)
      const route = pluginRoute
        ? catchErrors(pluginRoute)
        : (builtInRoutes.get(path) ?? findFunction(method, path, query))
      if (route) return route

      const { explorer } = service
      if (explorer && isExplorerPath(path))
        return catchErrors(async (exchange) => (await explorer())(path, query)(exchange))

      return findPageOrFile(method, path, query)
    } catch (error) {
      return (exchange) => problem(exchange, refusalOutside(error, exchange))
    }
  }
}

function catchErrors(route: Route): Route {
  return async (exchange) => {
    try {
      return await route(exchange)
    } catch (error) {
      return problem(exchange, refusalOutside(error, exchange))
    }
  }
}
