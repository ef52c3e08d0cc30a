import { ownFields } from '../../browser/protocol.ts'
import type { CreateCodecs } from '../../codec/runtime.ts'
import type { Exchange, Reply } from '../../core/exchange.ts'
import { invoke } from '../../core/invoke.ts'
import { refusalOutside } from '../../core/outcome.ts'
import type { PageServer, Route, Service } from '../../core/service.ts'
import { readBinding } from '../../pages/binding.ts'
import { createSite, isStream, type SiteParts } from '../../pages/site.ts'
import { stopNumberingTargets } from '../../pages/target.ts'
import { methodNotAllowed, notFound } from '../replies.ts'
import { decodeComponent } from '../url-encoded.ts'
import { serveAction } from './actions.ts'
import { serveAsset } from './assets.ts'
import { createMissingPage, failureReply } from './error-pages.ts'
import { servePage } from './pages.ts'
import type { Serving } from './serving.ts'

export async function createPageServer(
  service: Service,
  parts: SiteParts,
  createCodecs: CreateCodecs,
): Promise<PageServer> {
  const site = await createSite(service, parts, createCodecs)
  const { base, kingpost, rest, rpc } = site.settings.paths
  const missing = createMissingPage(site)
  const actions = [...site.callable.values()].filter(({ present }) => present)
  const callPrefix = `${kingpost}/call/`
  stopNumberingTargets()

  const isBelow = (path: string, prefix: string): boolean => `${path}/`.startsWith(`${prefix}/`)
  const isOfApi = (path: string): boolean =>
    [kingpost, rest, rpc].some((prefix) => prefix !== base && prefix !== '/' && isBelow(path, prefix))

  function findPage(path: string): ReturnType<typeof site.pages.find> {
    const segments = isBelow(path, base) ? path.slice(base.length).replace(/\/$/, '').split('/').slice(1) : ['']
    const match = segments.includes('') ? undefined : site.pages.find(segments.map(decodeComponent))
    return match?.isWildcard && isOfApi(path) ? undefined : match
  }

  /** A form with no script posts to the page that it is on, so that the page can be shown again with its errors. */
  function atPage(show: Route, exchange: Exchange, query: string): Reply | Promise<Reply> | undefined {
    const { method } = exchange.request
    const name = method === 'POST' ? new URLSearchParams(query).get(ownFields.action) : null
    if (name !== null) return serveAction(serving, exchange, name, show)
    return method === 'GET' || method === 'HEAD' ? show(exchange) : undefined
  }

  async function showMissing(exchange: Exchange): Promise<Reply> {
    const outcome = await invoke(missing, exchange, {})
    return outcome.kind === 'failure' ? failureReply(serving, exchange, outcome) : notFound(exchange)
  }

  const server: PageServer = {
    findRoute(path, query, file) {
      if (path.startsWith(site.assets.prefix))
        return (exchange) => serveAsset(site, exchange, path.slice(site.assets.prefix.length), query)
      if (path === `${kingpost}/reload` && server.reloads) return () => ({ status: 204, headers: {}, body: undefined })
      if (path.startsWith(callPrefix))
        return (exchange) => serveAction(serving, exchange, decodeComponent(path.slice(callPrefix.length)), undefined)

      const match = findPage(path)
      const page: Route | undefined =
        match &&
        ((exchange) =>
          atPage(() => servePage(serving, exchange, match, query), exchange, query) ??
          methodNotAllowed(exchange, ['GET', 'HEAD']))
      // A file wins over a route that takes any name, as /favicon.ico over /:slug.
      if (!file || (match && !match.isWildcard && match.named.length === 0)) return page

      return async (exchange) => {
        const reply = await file(exchange)
        return reply.status === 404 ? (page ?? server.notFound)(exchange) : reply
      }
    },

    async notFound(exchange) {
      const [path = '', query = ''] = exchange.request.target.split(/\?(.*)/s)
      const wantsPage =
        /text\/html|^\*\/\*$/.test(exchange.request.header('accept') ?? '*/*') || exchange.request.header('hx-request')
      try {
        return await ((wantsPage && !isOfApi(path) && atPage(showMissing, exchange, query)) || notFound(exchange))
      } catch (error) {
        return failureReply(serving, exchange, refusalOutside(error, exchange))
      }
    },

    streams: new Map(actions.filter(isStream).map((each) => [each.name, each])),
    streamInput: (params) => ({
      receive: async (_, call) => ({ bound: readBinding(Object(params).bound, call).values }),
    }),

    routes: [
      ...site.pages.all.map(({ name }) => ({ name, path: base + name, kind: 'page' as const })),
      ...actions.map((each) => ({
        name: each.name,
        path: isStream(each) ? `${kingpost}/live` : callPrefix + each.name,
        kind: isStream(each) ? ('live' as const) : ('action' as const),
      })),
    ],
    sources: site.assets.styles.sources,
  }
  const serving: Serving = { site, server, missing }
  return server
}
