import { Exchange, type IncomingRequest, type Reply } from '../core/exchange.ts'
import { isFailure } from '../core/failure.ts'
import { internalRefusal, refusalOf, refuse } from '../core/outcome.ts'
import type { Service } from '../core/service.ts'
import { StartError } from '../core/start-error.ts'
import { serveJsonRpc } from './json-rpc.ts'
import { ownRoutes, type Route } from './own-routes.ts'
import { methodNotAllowed, problem } from './replies.ts'
import { serveRest } from './rest.ts'
import { createRouter, pathOf } from './router.ts'

export interface HttpHandler {
  /** Starts to answer a request, or gives nothing when no route has its path. */
  route(request: IncomingRequest): Reply | Promise<Reply> | undefined
  notFound(request: IncomingRequest): Reply
  /** The reply for an error that escaped a route. */
  recover(request: IncomingRequest, error: unknown): Reply
}

/** Sends each request to its transport. It throws when two routes clash. */
export function createHttpHandler(service: Service): HttpHandler {
  const { paths } = service.settings
  const endpoints = [...service.endpoints.values()]
  const router = createRouter(endpoints)
  const rpc: Route = (exchange) =>
    exchange.request.method === 'POST' ? serveJsonRpc(service, exchange) : methodNotAllowed(exchange, ['POST'])
  const routes = new Map([[paths.rpc, rpc], ...ownRoutes(service)])
  let lastGoodHost: string | undefined

  const shadowed = endpoints.find((endpoint) => routes.has(pathOf(endpoint)))
  if (shadowed)
    throw new StartError(
      `${shadowed.name} has the route ${pathOf(shadowed)}, which Kingpost uses. Give it another path.`,
    )

  function dispatch(request: IncomingRequest): Reply | Promise<Reply> | undefined {
    const { target, method, host } = request
    const exchange = new Exchange(request)

    if (host !== lastGoodHost) {
      if (host !== undefined && !isHost(host))
        return problem(exchange, refuse('INVALID_REQUEST', 'The Host header is not a host name.'))
      lastGoodHost = host
    }

    const at = target.indexOf('?')
    const path = at < 0 ? target : target.slice(0, at)
    const route = routes.get(path)
    if (route) return route(exchange)
    if (!path.startsWith(paths.rest)) return undefined

    const found = router.find(method, path)
    if (!Array.isArray(found)) return serveRest(found, exchange, at < 0 ? '' : target.slice(at + 1))
    if (found.length === 0) return undefined
    return methodNotAllowed(exchange, found, method === 'GET' ? ' GET reaches only functions wrapped in query().' : '')
  }

  function recover(request: IncomingRequest, error: unknown): Reply {
    const exchange = new Exchange(request)
    return problem(
      exchange,
      isFailure(error) ? refusalOf(error) : internalRefusal(error, 'A request', exchange, service.settings),
    )
  }

  return {
    recover,

    route(request) {
      try {
        return dispatch(request)
      } catch (error) {
        return recover(request, error)
      }
    },

    notFound(request) {
      const path = request.target.split('?')[0] as string
      const code = path.startsWith(`${paths.rest}/`) ? 'METHOD_NOT_FOUND' : 'NOT_FOUND'
      return problem(new Exchange(request), refuse(code, `Nothing is served at ${path.slice(0, 200)}.`))
    },
  }
}

function isHost(host: string): boolean {
  return /^[\w.:[\]-]+$/.test(host) && URL.canParse(`http://${host}`)
}
