import type { CreateCodecs } from '../../contract/codec/runtime.ts'
import { StartError } from '../../contract/start-error.ts'
import type { Endpoint } from '../../server/core/app/endpoint.ts'
import { splitPath } from '../../server/core/app/route-tree.ts'
import type { PageServer, Route, Service } from '../../server/core/app/service.ts'
import type { Exchange, Reply } from '../../server/core/call/exchange.ts'
import type { Settings } from '../../server/core/options/settings.ts'
import { methodNotAllowed, notFound } from '../../server/transports/replies.ts'
import { pathOf } from '../../server/transports/router.ts'
import { decodeComponent } from '../../server/transports/url-encoded.ts'
import { ownFields } from '../browser/protocol.ts'
import { readBinding } from '../pages/binding.ts'
import { isFromScript } from '../pages/page-rendering.ts'
import type { PageMatch } from '../pages/routes.ts'
import { createSite, type Site, type SiteParts } from '../pages/site.ts'
import { stopNumberingTargets } from '../pages/target.ts'
import { serveAction } from './actions.ts'
import { serveAsset } from './assets.ts'
import { createMissingPage } from './error-pages.ts'
import { servePage } from './pages.ts'
import type { Serving } from './serving.ts'

export async function createPageServer(
  service: Service,
  parts: SiteParts,
  createCodecs: CreateCodecs,
): Promise<PageServer> {
  const site = await createSite(service, parts, createCodecs)
  const actions = [...site.callable.values()].filter(({ present }) => present)
  refuseShadowedPages(site, service)
  stopNumberingTargets()

  const server: PageServer = {
    findRoute: (path, query, file) => findOwnRoute(serving, path, query) ?? findPageRoute(serving, path, query, file),
    notFound: (exchange) => serveMissing(serving, exchange),
    streams: new Map(actions.filter((each) => each.givesStream).map((each) => [each.name, each])),
    streamInput: (params) => ({
      receive: async (_, call) => ({ bound: readBinding(Object(params).bound, call).values }),
    }),
    routes: listRoutes(site, actions),
    sources: site.assets.sources,
    parts,
  }
  const serving: Serving = { site, server, missing: createMissingPage(site) }
  return server
}

function findOwnRoute(serving: Serving, path: string, query: string): Route | undefined {
  const { site, server } = serving
  const { kingpost } = site.settings.paths
  const nameAfter = (prefix: string): string => decodeComponent(path.slice(prefix.length))

  if (path.startsWith(site.assets.prefix))
    return (exchange) => serveAsset(site, exchange, nameAfter(site.assets.prefix), query)
  if (path.startsWith(`${kingpost}/call/`))
    return (exchange) => serveAction(serving, exchange, nameAfter(`${kingpost}/call/`), undefined)
  if (path !== `${kingpost}/reload` || !server.reloads) return undefined

  const { version } = server.reloads
  return () => ({ status: 204, headers: { 'kingpost-version': version, 'cache-control': 'no-store' }, body: undefined })
}

function findPageRoute(serving: Serving, path: string, query: string, file: Route | undefined): Route | undefined {
  const match = findPage(serving.site, path)
  const page: Route | undefined =
    match && ((exchange) => visit(serving, exchange, match, query) ?? methodNotAllowed(exchange, ['GET', 'HEAD']))

  // A file wins over a route that takes any name, as /favicon.ico over /:slug.
  const isFixed = match && !match.isWildcard && match.named.length === 0
  if (!file || isFixed) return page

  return async (exchange) => {
    const reply = await file(exchange)
    return reply.status === 404 ? (page ?? serving.server.notFound)(exchange) : reply
  }
}

function findPage({ pages, settings: { paths } }: Site, path: string): PageMatch | undefined {
  if (!isBelow(path, paths.base)) return undefined

  const segments = splitPath(path.slice(paths.base.length))
  const match = segments.includes('') ? undefined : pages.find(segments.map(decodeComponent))
  return match?.isWildcard && isOfApi(path, paths) ? undefined : match
}

/** A form with no script posts to the page that it is on, so that the page can be shown again with its errors. */
function visit(serving: Serving, exchange: Exchange, match: PageMatch, query: string): ReturnType<Route> | undefined {
  const { method } = exchange.request
  const show: Route = () => servePage(serving, exchange, match, query)
  const action = method === 'POST' ? new URLSearchParams(query).get(ownFields.action) : null

  if (action !== null) return serveAction(serving, exchange, action, show)
  return method === 'GET' || method === 'HEAD' ? show(exchange) : undefined
}

/** It goes as a page does, so middleware can send an old address to a new one. */
function serveMissing(serving: Serving, exchange: Exchange): Reply | Promise<Reply> {
  const { request } = exchange
  const [path = '', query = ''] = request.target.split(/\?(.*)/s)
  const wantsPage = /text\/html|^\*\/\*$/.test(request.header('accept') ?? '*/*') || isFromScript(exchange)
  if (!wantsPage || isOfApi(path, serving.site.settings.paths)) return notFound(exchange)

  return (
    visit(serving, exchange, { endpoint: serving.missing, named: [], isWildcard: true }, query) ?? notFound(exchange)
  )
}

function isOfApi(path: string, { base, kingpost, rest, rpc }: Settings['paths']): boolean {
  return [kingpost, rest, rpc].some((prefix) => prefix !== base && prefix !== '/' && isBelow(path, prefix))
}

function isBelow(path: string, prefix: string): boolean {
  return `${path}/`.startsWith(`${prefix}/`)
}

/** The API's routes are tried first, whatever the method. */
function refuseShadowedPages({ pages, settings }: Site, { endpoints }: Service): void {
  const shapeOf = (route: string): string => route.replace(/\/:[^/]*/g, '/:')
  const taken = new Map([...endpoints.values()].map((each) => [shapeOf(pathOf(each)), each.name]))

  for (const { name } of pages.all) {
    const other = taken.get(shapeOf(settings.paths.base + name))
    if (other) throw new StartError(`The page ${name} and the function ${other} have the same route. Change one.`)
  }
}

function listRoutes({ pages, settings: { paths } }: Site, actions: Endpoint[]): PageServer['routes'] {
  return [
    ...pages.all.map(({ name }) => ({ name, path: paths.base + name, kind: 'page' as const })),
    ...actions.map((action) =>
      action.givesStream
        ? { name: action.name, path: `${paths.kingpost}/live`, kind: 'live' as const }
        : { name: action.name, path: `${paths.kingpost}/call/${action.name}`, kind: 'action' as const },
    ),
  ]
}
