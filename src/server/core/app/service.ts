// This folder turns the user's definitions into a running app. `createService` reads the app's options, resolves them
// into `Settings`, and creates the `Environment`, which holds the state that all calls share. It then joins each
// function of the contract with its value, options and codecs into an `Endpoint`. Transports work with the resulting
// `Service`.

import type { IncomingMessage } from 'node:http'
import type { Duplex } from 'node:stream'
import {
  type CodecSettings,
  type CreateCodecs,
  type Encoder,
  runtime,
  type SignatureCodec,
} from '../../../contract/codec/runtime.ts'
import type { DerivedContract } from '../../../contract/contract.ts'
import type { Segment } from '../../../contract/path-patterns.ts'
import { StartError } from '../../../contract/start-error.ts'
import { logDroppedFields } from '../call/dropped-fields.ts'
import type { Exchange, Reply } from '../call/exchange.ts'
import type { Input } from '../input/input.ts'
import { type BundledClasses, createClassFinder } from '../input/input-classes.ts'
import { toCustomCodec } from '../input/wire-type.ts'
import { resolveSettings, type Settings } from '../options/settings.ts'
import type { PluginSocket } from '../plugin-api/http-types.ts'
import { getCacheOptions } from '../steps/cache.ts'
import { readAppOptions } from './app.ts'
import type { Override } from './dependencies.ts'
import { createEndpoint, type Endpoint } from './endpoint.ts'
import { createEnvironment, type Environment } from './environment.ts'
import { checkForOpenExports } from './lost-guards.ts'

/** An app with its contract and codecs. This is everything that a transport needs. */
export interface Service {
  /** Set on the service that serves a plugin's WebSocket path. The plugin then handles the messages, not JSON-RPC. */
  socket?: PluginSocket
  derived: DerivedContract
  /** The API's functions by name, in the order of the contract. */
  endpoints: Map<string, Endpoint>
  settings: Settings
  environment: Environment
  findClass: CodecSettings['findClass']
  /** Encodes the result of `formatFailure`. Set only if its return type is known. */
  encodeFailureBody: Encoder | undefined
  /** Set only if the app has pages. Otherwise the code for pages is never loaded. */
  pages?: PageServer
  /** Set only if the app has `routes`. Otherwise the code for raw routes is never loaded. */
  rawRoutes?: RawRouteServer
  /** Loads the explorer, and returns a function that finds the route for an explorer path. Set only if `docs` is on. */
  explorer?: () => Promise<(path: string, query: string) => Route>
}

/** The interface through which the transports serve an app's pages. */
export interface PageServer {
  /** Finds the route of a page, an action or an asset. `file` is the route of a static folder at this path, if any. */
  findRoute(path: string, query: string, file: Route | undefined): Route | undefined
  /** The route that responds when no other route matches. */
  notFound: Route
  /** Lists the routes of the pages, below the base path. */
  listClaims(): RouteClaim[]
  /** The streams that a page can call on its WebSocket. */
  streams: Map<string, Endpoint>
  /** Converts the params of a call on a page's WebSocket into the call's input. */
  toStreamInput(params: unknown): Input
  routes: { name: string; path: string; kind: 'page' | 'action' | 'live' }[]
  /**
   * Set by `kingpost dev`. Pages then load a script that opens a WebSocket, to learn when this version of the app is
   * out of date.
   */
  reloads?: { version: string; accept(request: IncomingMessage, socket: Duplex, head: Buffer): void }
  /** The files other than code that were read to build the pages. */
  sources: string[]
  /** The CSS classes and variables that were found in the source. */
  classNames: string[]
  /** The data that the page server was created from, in a plain form that `kingpost build` can save. */
  parts: object
}

/** The interface through which the transports serve an app's raw routes. */
export interface RawRouteServer {
  routes: { method: string; path: string }[]
  createRouter(service: Service, others: OtherRoutes): RawRouter
}

export interface RawRouter {
  /** Returns undefined if no raw route matches, or if a function or a page has a more specific route. */
  find(method: string, path: string, query: string): Route | undefined
  listMethods(path: string): string[]
  /** Returns a route that replies with 405, if raw routes match the path under any method. */
  findMethodNotAllowed(path: string): Route | undefined
}

/** The routes with which raw routes share their paths, apart from those of pages. */
export interface OtherRoutes {
  plugins: Omit<RouteClaim, 'serves'>[]
  isBuiltIn(path: string): boolean
  findFunction(method: string, path: string): Endpoint | undefined
  findStatic(path: string): Route | undefined
}

/** A route that is not a raw route, but may match the same requests as one. */
export interface RouteClaim {
  /** The route's name in an error message. */
  owner: string
  method: string
  pattern: Segment[]
  /** Returns whether the route serves a request whose path matches its pattern. */
  serves(method: string, path: string, query: string): boolean
}

export type Route = (exchange: Exchange) => Reply | Promise<Reply>

export interface ServiceConfig extends Pick<Settings, 'dev' | 'folder' | 'parts'> {
  /** The exports of the entry file. */
  entry: object
  /** Undefined when the user imported the entry, and Kingpost did not bundle it. */
  classes: BundledClasses | undefined
  derived: DerivedContract
  createCodecs: CreateCodecs
  overrides: Override[]
  /** The path at which a host server has mounted the app. It goes before `paths.base`. */
  prefix?: string
  /** Returns the secret to use when `KINGPOST_SECRET` is not set. */
  devSecret: (() => string) | undefined
}

export function createService(config: ServiceConfig): Service {
  const { derived, createCodecs } = config
  const { types, mounts } = derived
  const options = readAppOptions(config.entry, derived.makesApp === true)
  const settings = resolveSettings(options, config)
  const environment = createEnvironment(settings, config.overrides, config.devSecret)
  settings.parts.sharedState?.hostTopics()

  const findClass = createClassFinder(config.entry, config.classes)
  const codecs = instantiateCodecs(createCodecs, { settings, findClass })
  const inferredNames = new Set(settings.dev ? derived.inferredResults : [])

  const endpoints = derived.functions.flatMap((each, index) => {
    const name = each.path.join('.')
    const ownCodecs = (codecs[index] ?? []).map((codec) =>
      inferredNames.has(name) ? logDroppedFields(codec, name, derived.privateFields ?? [], settings) : codec,
    )
    return createEndpoint(options.api ?? {}, each, ownCodecs, { types, mounts, settings }) ?? []
  })
  checkForOpenExports(endpoints)
  const endpointWithLayout = endpoints.find(({ layouts }) => layouts.length > 0)
  if (endpointWithLayout)
    throw new StartError(
      `${endpointWithLayout.name} has a layout, which only a page can have. Remove the layout option, or move the function to pages.`,
    )

  if (settings.rateLimit || endpoints.some((each) => each.options.rateLimit)) environment.serverless.noteKey('rate:')
  for (const endpoint of endpoints.filter(getCacheOptions)) environment.cache.register(endpoint.handler, endpoint.name)
  return {
    derived,
    endpoints: new Map(endpoints.map((endpoint) => [endpoint.name, endpoint])),
    settings,
    environment,
    findClass,
    encodeFailureBody: codecs[derived.functions.length]?.[0]?.encode,
  }
}

export function instantiateCodecs(
  createCodecs: CreateCodecs,
  { settings, findClass }: Pick<Service, 'settings' | 'findClass'>,
): SignatureCodec[][] {
  const { wireTypes = {}, limits } = settings
  const custom = Object.entries(wireTypes).map(([name, type]) => [name, toCustomCodec(type, name)])
  return createCodecs(runtime, { maxIssues: limits.issues, wireTypes: Object.fromEntries(custom), findClass })
}
