import type { IncomingMessage } from 'node:http'
import type { Duplex } from 'node:stream'
import { type CodecSettings, type CreateCodecs, runtime, type SignatureCodec } from '../../../contract/codec/runtime.ts'
import type { DerivedContract } from '../../../contract/contract.ts'
import { StartError } from '../../../contract/start-error.ts'
import { logDroppedFields } from '../call/dropped-fields.ts'
import type { Exchange, Reply } from '../call/exchange.ts'
import type { Input } from '../input/input.ts'
import { type BundledClasses, createClassFinder } from '../input/input-classes.ts'
import { toCustomCodec } from '../input/wire-type.ts'
import { resolveSettings, type Settings } from '../options/settings.ts'
import type { PluginSocket } from '../plugin-api/http-types.ts'
import { cacheOptionsOf } from '../steps/cache.ts'
import { readAppOptions } from './app.ts'
import type { Override } from './dependencies.ts'
import { createEndpoint, type Endpoint } from './endpoint.ts'
import { createEnvironment, type Environment } from './environment.ts'

/** An app with its contract and codecs: all that a transport needs. */
export interface Service {
  /** At the path of a plugin's socket: what is spoken there in place of JSON-RPC. */
  socket?: PluginSocket
  derived: DerivedContract
  /** By name, in the order of the contract. */
  endpoints: Map<string, Endpoint>
  settings: Settings
  environment: Environment
  findClass: CodecSettings['findClass']
  /** Only an app with pages has them, and only then is their code loaded. */
  pages?: PageServer
  /** Loads the explorer, which finds the route for each of its paths. It is there only if `docs` is on. */
  explorer?: () => Promise<(path: string, query: string) => Route>
}

/** What the transports need of an app's pages. */
export interface PageServer {
  /** The route of a page, an action or an asset. `file` is that of a static folder at this path, if there is one. */
  findRoute(path: string, query: string, file: Route | undefined): Route | undefined
  /** Answers for a path that nothing has. */
  notFound: Route
  /** What a page's socket can call. */
  streams: Map<string, Endpoint>
  /** The input for the params of a call on that socket. */
  streamInput(params: unknown): Input
  routes: { name: string; path: string; kind: 'page' | 'action' | 'live' }[]
  /** Set by `kingpost dev`: pages then load the script that listens there for news of this version of the app. */
  reloads?: { version: string; accept(request: IncomingMessage, socket: Duplex, head: Buffer): void }
  /** The files that were read for it besides the code. */
  sources: string[]
  /** What it was made from, as plain data for `kingpost build`. */
  parts: object
}

export type Route = (exchange: Exchange) => Reply | Promise<Reply>

export interface ServiceParts extends Pick<Settings, 'dev' | 'folder'> {
  /** The exports of the entry file. */
  entry: object
  /** Undefined when the user imported the entry, and Kingpost did not bundle it. */
  classes: BundledClasses | undefined
  derived: DerivedContract
  createCodecs: CreateCodecs
  overrides: Override[]
  /** Where a host has mounted the app. It goes before `paths.base`. */
  prefix?: string
  /** Gives the secret to use when `KINGPOST_SECRET` is not set. */
  devSecret: (() => string) | undefined
}

export function createService(config: ServiceParts): Service {
  const { derived, createCodecs } = config
  const options = readAppOptions(config.entry)
  const settings = resolveSettings(options, config)
  const environment = createEnvironment(settings, config.overrides, config.devSecret)

  const findClass = createClassFinder(config.entry, config.classes)
  const codecs = codecsOf(createCodecs, { settings, findClass })
  const inferredNames = new Set(settings.dev ? derived.inferredResults : [])

  const endpoints = derived.functions.flatMap((each, index) => {
    const name = each.path.join('.')
    const ownCodecs = (codecs[index] ?? []).map((codec) =>
      inferredNames.has(name) ? logDroppedFields(codec, name, derived.privateFields ?? [], settings) : codec,
    )
    return createEndpoint(options.api ?? {}, each, ownCodecs, { types: derived.types, settings }) ?? []
  })
  const endpointWithLayout = endpoints.find(({ layouts }) => layouts.length > 0)
  if (endpointWithLayout) throw new StartError(`${endpointWithLayout.name} has a layout, which only a page can have.`)

  for (const endpoint of endpoints.filter(cacheOptionsOf)) environment.cache.register(endpoint.handler, endpoint.name)
  return {
    derived,
    endpoints: new Map(endpoints.map((endpoint) => [endpoint.name, endpoint])),
    settings,
    environment,
    findClass,
  }
}

export function codecsOf(
  createCodecs: CreateCodecs,
  { settings, findClass }: Pick<Service, 'settings' | 'findClass'>,
): SignatureCodec[][] {
  const { wireTypes = {}, limits } = settings
  const custom = Object.entries(wireTypes).map(([name, type]) => [name, toCustomCodec(type, name)])
  return createCodecs(runtime, { maxIssues: limits.issues, wireTypes: Object.fromEntries(custom), findClass })
}
