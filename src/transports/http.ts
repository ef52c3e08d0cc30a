import { Exchange, type IncomingRequest, type Reply } from '../core/exchange.ts'
import { refusalOutside } from '../core/outcome.ts'
import type { PluginHost } from '../core/plugins/host.ts'
import type { Service } from '../core/service.ts'
import { StartError } from '../core/start-error.ts'
import { compress } from './compression.ts'
import { applyCors } from './cors.ts'
import { createHostCheck } from './hosts.ts'
import { serveJsonRpc } from './json-rpc.ts'
import { ownRoutes } from './own-routes.ts'
import { createWrapper } from './plugins/middleware.ts'
import { createPluginRouter } from './plugins/routes.ts'
import { methodNotAllowed, notFound, problem, type Route } from './replies.ts'
import { beginLog } from './request-log.ts'
import { serveRest } from './rest.ts'
import { createRouter, pathOf } from './router.ts'
import { createStaticRoutes } from './static.ts'
import { decodeComponent } from './url-encoded.ts'

/** Answers a request, and never throws or rejects. With `mayPass`, it gives nothing when no route has the path. */
export type HttpHandler = (request: IncomingRequest, mayPass: boolean) => Reply | Promise<Reply> | undefined

/** It throws when two routes clash. */
export function createHttpHandler(service: Service, host: PluginHost): HttpHandler {
  const { settings, environment } = service
  const findRoute = createRouteFinder(service, host)
  const wrap = createWrapper(settings)
  const checkHost = createHostCheck(settings)
  const { health, kingpost } = settings.paths
  const routinePrefixes = [`${kingpost}/assets/`, `${kingpost}/explorer/`]
  const isRoutine = (path: string): boolean =>
    path === health || path === `${kingpost}/reload` || routinePrefixes.some((prefix) => path.startsWith(prefix))

  return (request, mayPass) => {
    const { target } = request
    const at = target.indexOf('?')
    const path = at < 0 ? target : target.slice(0, at)
    const route = findRoute(request.method, path, at < 0 ? '' : target.slice(at + 1))
    if (!route && mayPass) return undefined

    const exchange = new Exchange(request, environment)
    const log = settings.requestLog && !isRoutine(path) ? beginLog(exchange, path) : undefined
    const accepted = settings.compression === false ? undefined : request.header('accept-encoding')
    const refusal = checkHost(request.host) ?? (settings.trustProxy ? checkHost(exchange.origin.host) : undefined)

    const found = route ?? service.pages?.notFound ?? notFound
    const answer = refusal
      ? problem(exchange, refusal)
      : ((settings.cors && applyCors(exchange, settings.cors)) ?? (wrap ? wrap(found) : found)(exchange))
    if (!log && !accepted) return answer

    const finish = (reply: Reply): Reply | Promise<Reply> => {
      log?.(reply)
      return accepted ? compress(reply, accepted) : reply
    }
    return answer instanceof Promise ? answer.then(finish) : finish(answer)
  }
}

function createRouteFinder(
  service: Service,
  host: PluginHost,
): (method: string, path: string, query: string) => Route | undefined {
  const { paths } = service.settings
  const endpoints = [...service.endpoints.values()]
  const router = createRouter(endpoints)
  const findStatic = createStaticRoutes(service.settings)
  const onlyPost =
    (route: Route): Route =>
    (exchange) =>
      exchange.request.method === 'POST' ? route(exchange) : methodNotAllowed(exchange, ['POST'])

  const fixed = new Map(ownRoutes(service).map(([path, route]) => [path, caught(route)]))
  fixed.set(
    paths.rpc,
    onlyPost((exchange) => serveJsonRpc(service, exchange)),
  )

  const ofPlugins = createPluginRouter(service, host, [...fixed.keys()])

  const shadowed = endpoints.find((endpoint) => fixed.has(pathOf(endpoint)))
  if (shadowed)
    throw new StartError(
      `${shadowed.name} has the route ${pathOf(shadowed)}, which Kingpost uses. Give it another path.`,
    )

  const isOfExplorer = (path: string): boolean =>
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
    return endpoint && onlyPost((exchange) => serveRest({ endpoint, named: new Map(), segments: [] }, exchange, query))
  }

  return (method, path, query) => {
    try {
      const ofPlugin = fixed.has(path) ? undefined : ofPlugins?.find(method, path)
      const route = ofPlugin ? caught(ofPlugin) : (fixed.get(path) ?? findFunction(method, path, query))
      if (route) return route

      const { explorer } = service
      if (explorer && isOfExplorer(path)) return caught(async (exchange) => (await explorer())(path, query)(exchange))

      const file = findStatic(path)
      const other = service.pages ? service.pages.findRoute(path, query, file) : file
      return other ? caught(other) : ofPlugins?.refuse(path)
    } catch (error) {
      return (exchange) => problem(exchange, refusalOutside(error, exchange))
    }
  }
}

function caught(route: Route): Route {
  return async (exchange) => {
    try {
      return await route(exchange)
    } catch (error) {
      return problem(exchange, refusalOutside(error, exchange))
    }
  }
}
