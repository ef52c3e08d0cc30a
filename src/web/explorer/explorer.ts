// This folder is the API explorer: an overview page, and a page for each function, rendered from the app's contract.
//
// A function's page has a form to try the function. The script in `../browser/explorer/` posts the form to
// `serveDraft`, which returns the HTTP request to make and the same call as code. The script then sends that request to
// the app.

import type { SignatureCodec } from '../../contract/codec/runtime.ts'
import type { DerivedFunction, Parameter } from '../../contract/contract.ts'
import { readExplorerClasses } from '../../contract/own-files.ts'
import type { Route, Service } from '../../server/core/app/service.ts'
import type { Call } from '../../server/core/call/call.ts'
import { resolveSettings } from '../../server/core/options/settings.ts'
import { describeService } from '../../server/transports/built-in-routes/describe.ts'
import { createDocsGuard } from '../../server/transports/built-in-routes/docs-guard.ts'

import { methodNotAllowed } from '../../server/transports/replies.ts'
import { createPageServer } from '../serve/page-server.ts'
import { serveDraft } from './draft.ts'
import type { ExploredApp } from './explored-app.ts'
import { renderFunctionPage } from './function-page.ts'
import { renderOverviewPage } from './overview-page.ts'

/**
 * Creates the explorer's router. The explorer is a separate site, so the app's layouts, styles and middleware do not
 * affect it.
 */
export async function createExplorer(service: Service): Promise<(path: string, query: string) => Route> {
  const { paths, logger, limits, dev, folder, parts, plugins } = service.settings
  const contract = describeService(service)
  const pluginBadges = plugins.list().map(({ badges }) => new Map(Object.entries(badges?.(contract) ?? {})))
  const app: ExploredApp = { service, contract, home: paths.kingpost, pluginBadges }
  const pages = {
    '/': (call: Call): unknown => renderOverviewPage(app, call),
    '/functions/:name': (call: Call, name: string, overload = '1'): unknown =>
      renderFunctionPage(app, call, name, Number(overload) - 1),
  }

  // The explorer's pages are under `home`. Its other routes are under `home/explorer`, where they cannot conflict with
  // the routes that the app's pages use.
  const explorerPaths = { base: app.home, kingpost: '/explorer', rest: '/explorer', rpc: '/explorer' }
  const settings = resolveSettings(
    { pages, paths: explorerPaths, csp: 'strict', logger, limits },
    { dev, folder, parts },
  )
  const candidates = readExplorerClasses()
  const server = await createPageServer(
    { ...service, settings, endpoints: new Map() },
    { contract: { functions, types: {} }, candidates, modules: {}, scripts: {} },
    () => functions.map(() => [codec]),
  )
  const guard = createDocsGuard(service.settings)
  const draft: Route = (exchange) =>
    exchange.request.method === 'POST' ? serveDraft(app, settings, exchange) : methodNotAllowed(exchange, ['POST'])

  return (path, query) => {
    if (path === `${settings.paths.kingpost}/draft`) return guard(draft)

    const route = server.findRoute(path, query, undefined) ?? server.notFound
    return path.startsWith(`${settings.paths.kingpost}/assets/`) ? route : guard(route)
  }
}

/**
 * The contract of the explorer's two pages. It is written out here because the type checker does not run for them. The
 * pages take only strings, so their codec does nothing.
 */
const functions: DerivedFunction[] = [
  describePage('/', []),
  describePage('/functions/:name', [
    { name: 'name', shape: { kind: 'string' } },
    { name: 'overload', shape: { kind: 'string' }, optional: true },
  ]),
]
const codec: SignatureCodec = { decode: (values) => values, encode: () => 'null', failures: new Map() }

function describePage(route: string, parameters: Parameter[]): DerivedFunction {
  const signature = { context: true as const, parameters, result: { kind: 'unknown' as const }, failures: [] }
  return { path: ['pages', route], signatures: [signature] }
}
