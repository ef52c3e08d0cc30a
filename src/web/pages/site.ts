// This folder turns what pages and actions return into HTML. It also holds the helpers that markup uses to refer to the
// app: `call()`, `link()`, `live()`, `target()` and the effects.
//
// At start-up, `createSite` builds the endpoints, routes and assets. During a call, the pipeline passes the function's
// result to `render`. The helpers find the site and the request through `PageRendering`. The output is a
// `RenderedMarkup`, which `../serve/` turns into an HTTP response.

import type { CreateCodecs } from '../../contract/codec/runtime.ts'
import type { DerivedContract, DerivedFunction } from '../../contract/contract.ts'
import { StartError } from '../../contract/start-error.ts'
import { createEndpoint, type Endpoint } from '../../server/core/app/endpoint.ts'
import type { Environment } from '../../server/core/app/environment.ts'
import { checkForOpenExports } from '../../server/core/app/lost-guards.ts'
import { instantiateCodecs, type Service } from '../../server/core/app/service.ts'
import type { Settings } from '../../server/core/options/settings.ts'
import { getCacheOptions } from '../../server/core/steps/cache.ts'
import { type Assets, createAssets } from './assets.ts'
import { render } from './render.ts'
import { buildPageRoute, createPageRoutes, type PageRoutes } from './routes.ts'

/** The data that is compiled from an app's source for its pages, before the app starts. */
export interface CompiledSite {
  /** The contract of the pages and actions. Each function's path starts with `pages` or `actions`. */
  contract: DerivedContract
  /** Every string in the source that could be a CSS class. */
  candidates: string[]
  /** The script file that holds each definition from a browser file, by a key such as `store cart`. */
  modules: Record<string, string>
  /** The bundled browser files, by file name. */
  scripts: Record<string, string>
}

/** An app's pages and actions, ready to be called. */
export interface Site {
  settings: Settings
  environment: Environment
  assets: Assets
  pages: PageRoutes
  /** The actions and the API's functions, by name. */
  callable: Map<string, Endpoint>
  /** Returns the endpoints at which a function is mounted. Actions come before API functions. */
  findEndpoints(fn: unknown): Endpoint[]
}

export async function createSite(service: Service, compiled: CompiledSite, createCodecs: CreateCodecs): Promise<Site> {
  const { settings, environment } = service
  const codecs = instantiateCodecs(createCodecs, service)
  const endpointOptions = {
    types: compiled.contract.types,
    mounts: compiled.contract.mounts,
    settings,
    render: (result, call) => render(result, call, site),
  } satisfies Parameters<typeof createEndpoint>[3]

  const createEndpoints = (key: string, getOverrides: (each: DerivedFunction) => object): Endpoint[] =>
    compiled.contract.functions.flatMap((each, index) =>
      each.path[0] === key
        ? (createEndpoint(settings, each, codecs[index] ?? [], { ...endpointOptions, ...getOverrides(each) }) ?? [])
        : [],
    )
  const pages = createEndpoints('pages', ({ path }) => ({ name: buildPageRoute(path.slice(1)), kind: 'query' }))
  // A live region calls its stream again on every reconnect, so a stream is a query by default.
  const actions = createEndpoints('actions', ({ signatures }) => (signatures[0]?.stream ? { kind: 'query' } : {}))

  for (const page of pages) checkPage(page)
  for (const action of actions) checkAction(action, service)
  for (const { handler, name } of [...pages, ...actions].filter(getCacheOptions))
    environment.cache.register(handler, name)

  const all = [...pages, ...actions, ...service.endpoints.values()]
  checkForOpenExports(all)
  const [byMounted, byHandler] = [indexBy(all, 'mounted'), indexBy(all, 'handler')]
  const site: Site = {
    settings,
    environment,
    assets: await createAssets(settings, compiled),
    pages: createPageRoutes(pages, settings),
    callable: new Map([...actions, ...service.endpoints.values()].map((each) => [each.name, each])),
    findEndpoints: (fn) => byHandler.get(fn) ?? byMounted.get(fn) ?? [],
  }
  return site
}

function checkPage(page: Endpoint): void {
  if (page.kind !== 'query')
    throw new StartError(
      `The page ${page.name} is a mutation, but a page answers GET requests. Use query() instead of mutation().`,
    )
  if (page.returnsStream)
    throw new StartError(`The page ${page.name} is a stream. Put it under actions, and show it with live().`)
  rejectRouteOptions(page, 'The route of a page is its key in pages.')
}

function checkAction(action: Endpoint, { endpoints }: Service): void {
  const { name } = action
  if (endpoints.has(name))
    throw new StartError(`An action and a function of the API are both named ${name}. Rename one.`)
  if (action.layouts.length > 0) throw new StartError(`${name} has a layout, which only a page can have.`)
  if (action.overloads.length > 1)
    throw new StartError(`${name} has overloads, which an action cannot have. Make it two functions.`)
  if (action.returnsStream && action.kind !== 'query')
    throw new StartError(
      `${name} is a stream and a mutation, but a live region runs it again on each reconnect. Use query().`,
    )
  rejectRouteOptions(action, 'Kingpost chooses the route of an action, which is always a POST.')
}

function rejectRouteOptions({ name, options }: Endpoint, reason: string): void {
  const optionName = (['method', 'path', 'pathArguments', 'accepts', 'body', 'status'] as const).find(
    (key) => options[key] !== undefined,
  )
  if (optionName) throw new StartError(`${name} has the option ${optionName}, which is only for the API. ${reason}`)
}

function indexBy(endpoints: Endpoint[], key: 'mounted' | 'handler'): Map<unknown, Endpoint[]> {
  const index = new Map<unknown, Endpoint[]>()
  for (const endpoint of endpoints) index.set(endpoint[key], [...(index.get(endpoint[key]) ?? []), endpoint])
  return index
}
