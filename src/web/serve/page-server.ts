// This folder is the HTTP transport for pages, actions and their assets.
//
// `createPageServer` routes each request. A GET for a page goes to `servePage`, and a POST for an action goes to
// `serveAction`. Both run the function through `invoke`, which returns rendered markup or a failure. The response is a
// full document, a fragment for htmx, a redirect or an error page. A form that is submitted without JavaScript posts to
// its own page, and that page is rendered again with the result or the errors.

import type { CreateCodecs } from '../../contract/codec/runtime.ts'
import { StartError } from '../../contract/start-error.ts'
import type { Endpoint } from '../../server/core/app/endpoint.ts'
import type { PageServer, Route, RouteClaim, Service } from '../../server/core/app/service.ts'
import type { Exchange, Reply } from '../../server/core/call/exchange.ts'
import { decodeComponent } from '../../server/transports/body/url-encoded.ts'
import { methodNotAllowed, notFound } from '../../server/transports/replies.ts'
import { getRouteKey } from '../../server/transports/rest/routes.ts'
import { reservedFields } from '../browser/protocol.ts'
import { isHtmxRequest } from '../pages/page-rendering.ts'
import { type PageMatch, parsePageRoute, toRoutePattern } from '../pages/routes.ts'
import { type CompiledSite, createSite, type Site } from '../pages/site.ts'
import { stopNumberingTargets } from '../pages/target.ts'
import { serveAction } from './actions.ts'
import { serveAsset } from './assets.ts'
import { serveCheck } from './checks.ts'
import { createNotFoundEndpoint, getPageUrl } from './error-pages.ts'
import { findPage, isApiPath } from './find-page.ts'
import { invokePage, servePage } from './pages.ts'
import { serveRedraw } from './redraws.ts'
import type { PageRouteContext } from './route-context.ts'
import { acceptToken } from './tokens.ts'

export async function createPageServer(
  service: Service,
  compiled: CompiledSite,
  createCodecs: CreateCodecs,
): Promise<PageServer> {
  const site = await createSite(service, compiled, createCodecs)
  const actions = [...site.callable.values()].filter((endpoint) => endpoint.render)
  rejectShadowedPages(site, service)
  stopNumberingTargets()

  const server: PageServer = {
    findRoute: (path, query, file) =>
      findBuiltInRoute(context, path, query) ?? findPageRoute(context, path, query, file),
    notFound: (exchange) => serveNotFound(context, exchange),
    listClaims: () => site.pages.all.map((page) => createClaim(site, page)),
    streams: new Map(actions.filter((each) => each.returnsStream).map((each) => [each.name, each])),
    toStreamInput: (params) => ({
      receive: async (_, call) => ({ bound: (await acceptToken(context, Object(params).bound, call)).values }),
    }),
    routes: listRoutes(site, actions),
    sources: site.assets.sources,
    classNames: site.assets.styles.names,
    parts: compiled,
  }
  const context: PageRouteContext = { site, server, notFoundEndpoint: createNotFoundEndpoint(site) }
  return server
}

/** Finds one of Kingpost's own routes: an asset, an action, a form's check or redraw, or the reload check of `kingpost dev`. */
function findBuiltInRoute(context: PageRouteContext, path: string, query: string): Route | undefined {
  const { site, server } = context
  const { kingpost } = site.settings.paths
  const readNameAfter = (prefix: string): string => decodeComponent(path.slice(prefix.length))

  if (path.startsWith(site.assets.prefix))
    return (exchange) => serveAsset(site, exchange, readNameAfter(site.assets.prefix), query)
  if (path.startsWith(`${kingpost}/call/`))
    return (exchange) => serveAction(context, exchange, readNameAfter(`${kingpost}/call/`), undefined)
  if (path.startsWith(`${kingpost}/check/`))
    return (exchange) => serveCheck(context, exchange, readNameAfter(`${kingpost}/check/`))
  if (path.startsWith(`${kingpost}/redraw/`))
    return (exchange) => serveRedraw(context, exchange, readNameAfter(`${kingpost}/redraw/`), undefined)
  if (path !== `${kingpost}/reload` || !server.reloads) return undefined

  const { version } = server.reloads
  return () => ({ status: 204, headers: { 'kingpost-version': version, 'cache-control': 'no-store' }, body: undefined })
}

function findPageRoute(
  context: PageRouteContext,
  path: string,
  query: string,
  file: Route | undefined,
): Route | undefined {
  const match = findPage(context.site, path)
  const page: Route | undefined =
    match &&
    ((exchange) => dispatchPageRequest(context, exchange, match, query) ?? methodNotAllowed(exchange, ['GET', 'HEAD']))

  // A static file has priority over a route with parameters. For example, /favicon.ico is not passed to /:slug.
  const isStaticRoute = match && !match.isWildcard && match.named.length === 0
  if (!file || isStaticRoute) return page

  return async (exchange) => {
    const reply = await file(exchange)
    return reply.status === 404 ? (page ?? context.server.notFound)(exchange) : reply
  }
}

/**
 * Serves a page, or runs the action of a form that was posted to the page. Without JavaScript, a form posts to its own
 * page, so that the page can be shown again with errors. Returns undefined for any other request.
 */
function dispatchPageRequest(
  context: PageRouteContext,
  exchange: Exchange,
  match: PageMatch,
  query: string,
): ReturnType<Route> | undefined {
  const { method } = exchange.request
  const show: Route = () => servePage(context, exchange, match, query)
  const parameters = new URLSearchParams(method === 'POST' ? query : '')
  const [action, redrawn] = [parameters.get(reservedFields.action), parameters.get(reservedFields.redraw)]

  if (redrawn !== null) {
    // The page copies its URL into its forms and links.
    exchange.request.target = getPageUrl(exchange)
    return serveRedraw(
      context,
      exchange,
      redrawn,
      async () => (await invokePage(context, exchange, match, query)).outcome,
    )
  }

  if (action !== null) return serveAction(context, exchange, action, show)
  return method === 'GET' || method === 'HEAD' ? show(exchange) : undefined
}

/** Handles an unknown URL like a page, so that middleware runs and can redirect an old URL to a new one. */
function serveNotFound(context: PageRouteContext, exchange: Exchange): Reply | Promise<Reply> {
  const { request } = exchange
  const [path = '', query = ''] = request.target.split(/\?(.*)/s)
  const wantsPage = /text\/html|^\*\/\*$/.test(request.header('accept') ?? '*/*') || isHtmxRequest(exchange)
  if (!wantsPage || isApiPath(path, context.site.settings.paths)) return notFound(exchange)

  return (
    dispatchPageRequest(
      context,
      exchange,
      { endpoint: context.notFoundEndpoint, named: [], isWildcard: true },
      query,
    ) ?? notFound(exchange)
  )
}

/** Throws if a page has the route of an API function. API routes are matched first, for every HTTP method. */
function rejectShadowedPages({ pages, settings }: Site, { endpoints }: Service): void {
  const apiRoutes = new Map([...endpoints.values()].map((each) => [getRouteKey(each), each.name]))

  for (const page of pages.all) {
    const other = apiRoutes.get(settings.paths.base + toRoutePattern(page))
    if (other) throw new StartError(`The page ${page.name} and the function ${other} have the same route. Change one.`)
  }
}

function createClaim(site: Site, page: Endpoint): RouteClaim {
  const isFormPost = (query: string): boolean =>
    [reservedFields.action, reservedFields.redraw].some((name) => new URLSearchParams(query).has(name))

  return {
    owner: `the page ${page.name}`,
    method: 'GET',
    pattern: parsePageRoute(page),
    serves: (method, path, query) =>
      (method === 'GET' || method === 'HEAD' || (method === 'POST' && isFormPost(query))) &&
      findPage(site, path)?.endpoint === page,
  }
}

function listRoutes({ pages, settings: { paths } }: Site, actions: Endpoint[]): PageServer['routes'] {
  return [
    ...pages.all.map(({ name }) => ({ name, path: paths.base + name, kind: 'page' as const })),
    ...actions.map((action) =>
      action.returnsStream
        ? { name: action.name, path: `${paths.kingpost}/live`, kind: 'live' as const }
        : { name: action.name, path: `${paths.kingpost}/call/${action.name}`, kind: 'action' as const },
    ),
  ]
}
