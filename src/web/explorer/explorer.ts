import { join } from 'node:path'
import type { SignatureCodec } from '../../contract/codec/runtime.ts'
import type { DerivedFunction, Parameter } from '../../contract/contract.ts'
import { readEmbedded } from '../../contract/embedded.ts'
import { packageRoot } from '../../contract/package.ts'
import type { Route, Service } from '../../server/core/app/service.ts'
import type { Call } from '../../server/core/call/call.ts'
import { resolveSettings } from '../../server/core/options/settings.ts'
import { describeService } from '../../server/transports/describe.ts'
import { createDocsGuard } from '../../server/transports/docs-guard.ts'
import { methodNotAllowed } from '../../server/transports/replies.ts'
import { createPageServer } from '../serve/page-server.ts'
import { serveDraft } from './draft.ts'
import { renderFunctionPage } from './function-page.ts'
import { renderOverviewPage } from './overview-page.ts'
import type { ExploredApp } from './subject.ts'

/** The explorer is a site of its own beside the app's, so none of the app's layouts, styles or middleware touch it. */
export async function createExplorer(service: Service): Promise<(path: string, query: string) => Route> {
  const { paths, logger, limits, dev, folder } = service.settings
  const app: ExploredApp = { service, contract: describeService(service), home: paths.kingpost }
  const pages = {
    '/': (call: Call): unknown => renderOverviewPage(app, call),
    '/functions/:name': (call: Call, name: string, overload = '1'): unknown =>
      renderFunctionPage(app, call, name, Number(overload) - 1),
  }

  // Its pages are below `home`, and all else is below `home/explorer`, where no route of the app's pages is.
  const explorerPaths = { base: app.home, kingpost: '/explorer', rest: '/explorer', rpc: '/explorer' }
  const settings = resolveSettings({ pages, paths: explorerPaths, csp: 'strict', logger, limits }, { dev, folder })
  const candidates = JSON.parse(readEmbedded(join(packageRoot, 'dist', 'web', 'explorer', 'classes.json')).toString())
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

/** No checker runs for these two pages. They take only text, so their contract is short and their codec idle. */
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
