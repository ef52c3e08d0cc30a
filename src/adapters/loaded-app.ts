// An adapter connects an app to one host: `node/` for node:http, Express and Fastify, `fetch/` for Hono and the Fetch
// API, and `bun/` and `deno/` for what is specific to those runtimes. Each adapter wraps the host's request as an
// `IncomingRequest`, passes it to the transports, and writes the `Reply` back in the host's own way.
//
// This file combines all adapters into the `LoadedApp` that `loadApp` returns.

import type { EventEmitter } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import type { ContractFunction } from '../contract/contract.ts'
import { createLifecycle } from '../server/core/app/lifecycle.ts'
import type { RunningApp } from '../server/core/app/running-app.ts'
import type { Service } from '../server/core/app/service.ts'
import { createDeadline, waitAtMost } from '../server/core/call/clean-up.ts'
import type { Settings } from '../server/core/options/settings.ts'
import type { PluginRegistry } from '../server/core/plugin-api/registry.ts'
import { createHttpHandler } from '../server/transports/http.ts'
import { createPluginHost } from '../server/transports/plugin-routes/host.ts'
import { chooseHost } from './address.ts'
import { bindOnBun } from './bun/server.ts'
import type { BunWebSocket } from './bun/sockets.ts'
import { createRunningApp } from './direct-call.ts'
import { createFetchHandler, createResponder, type FetchHandler } from './fetch/fetch.ts'
import { createHonoMiddleware, type HonoMiddleware } from './fetch/hono.ts'
import { createFetchUpgrades } from './fetch/upgrade.ts'
import { createLambdaHandler, type LambdaHandler } from './lambda/lambda.ts'
import { type Listening, type ListenOptions, type RunningServer, startServer } from './listen.ts'
import { attach } from './node/attach.ts'
import { createFastifyPlugin, type FastifyPlugin } from './node/fastify.ts'
import { createNodeListener, type NodeListener } from './node/listener.ts'
import { bindOnNode } from './node/server.ts'
import { createNodeUpgrades, type NodeUpgrades, type UpgradeListener } from './node/upgrade.ts'
import { bun } from './platforms.ts'
import { createSocketRoutes } from './socket-routes.ts'

/** Describes one function of a loaded app. */
export interface FunctionInfo {
  name: string
  kind: 'query' | 'mutation'
  stream: boolean
  /** The HTTP method of the function's REST route. */
  method: string
  /** The path of the function's REST route. */
  path: string
  description: string | undefined
  deprecated: boolean
}

/** An app that is ready for calls. Start its own server with `listen`, mount it in another server, or use `call`. */
export interface LoadedApp extends RunningApp {
  readonly functions: FunctionInfo[]
  readonly plugins: PluginRegistry
  /** A Fetch API handler, for Cloudflare Workers, Next.js, `Bun.serve`, `Deno.serve` and tests. */
  readonly fetch: FetchHandler
  /** A handler for AWS Lambda, behind a function URL or an HTTP API of API Gateway. */
  readonly lambda: LambdaHandler
  /** A request listener for `node:http` and `node:http2`, which also works as Express middleware. */
  readonly listener: NodeListener
  /** A listener for the `upgrade` event of a `node:http` server. */
  readonly upgrade: UpgradeListener
  /** A plugin for `fastify.register`. */
  readonly fastify: FastifyPlugin
  /** Middleware for Hono. */
  readonly hono: HonoMiddleware
  /** Creates the `websocket` option of `Bun.serve`. */
  readonly websocket: BunWebSocket
  /** Serves the app's WebSockets on a `node:http` or `node:https` server. The server's other sockets still work. */
  attach(server: EventEmitter): void
  /** Starts an HTTP server. Under Bun, the server is `Bun.serve`. */
  listen(options?: ListenOptions): Promise<Listening>
  /**
   * Makes the health check say `closing`, and resolves after `limits.drain`. Requests are still served. Await this
   * before you close a server of your own. For a server that `listen` started, `close` drains by itself.
   */
  drain(): Promise<void>
  /**
   * Stops listening, waits for running calls and background work, runs `onStop`, stops the plugins, and disposes of the
   * dependencies and the store. Rejects if `onStop` or a plugin failed.
   */
  close(): Promise<void>
}

/** What `kingpost dev` changes about an app's own server. */
export interface DevHost {
  /** Replaces a longer `limits.shutdown` for calls and background work, so that they cannot hold up a restart. */
  gracePeriod: number
  /** Starts the server that `listen` would. The public address belongs to another process. */
  startServer(listener: NodeListener, upgrades: NodeUpgrades, settings: Settings): Promise<RunningServer>
}

export function createLoadedApp(service: Service, devHost?: DevHost): LoadedApp {
  const pluginHost = createPluginHost(service, createRunningApp(service, { isJob: true }))
  const handler = createHttpHandler(service, pluginHost)
  const { environment, settings } = service
  const socketRoutes = createSocketRoutes(service)
  const listener = createNodeListener(handler, socketRoutes, service)
  const upgrades = createNodeUpgrades(service, socketRoutes)
  const fetchUpgrades = createFetchUpgrades(service, socketRoutes)
  const respond = createResponder(handler, fetchUpgrades, service)
  const { contract } = pluginHost
  const lifecycle = createLifecycle(pluginHost, environment)
  environment.lifecycle = lifecycle
  const servers: RunningServer[] = []
  let draining: Promise<void> | undefined
  let closing: Promise<void> | undefined
  // No load balancer is in front of `kingpost dev`, and a delay would slow down every restart.
  const drainDelay = settings.dev ? 0 : settings.limits.drain

  async function drain(): Promise<void> {
    environment.isDraining = true
    if (drainDelay === 0) return

    if (!draining) settings.logger.info({ drain: drainDelay }, `Draining for ${drainDelay} ms before the shutdown.`)
    draining ??= sleep(drainDelay)
    await draining
  }

  async function close(): Promise<void> {
    if (drainDelay > 0 && (servers.length > 0 || draining)) await drain()

    const shutdown = Math.min(settings.limits.shutdown, devHost?.gracePeriod ?? Infinity)
    const deadline = createDeadline(shutdown)

    environment.isDraining = true
    environment.isClosing = true
    await Promise.all(
      [...servers.splice(0), upgrades, fetchUpgrades, environment.streams].map((each) => each.close(deadline)),
    )
    // A call keeps running after its client disconnects, so waiting for the connections is not enough.
    while (environment.callsInFlight > 0 && !deadline.aborted) await sleep(10)

    const { callsInFlight } = environment
    if (callsInFlight > 0)
      settings.logger.warn({ callsInFlight }, `Gave up waiting for ${callsInFlight} calls after ${shutdown} ms.`)

    try {
      await lifecycle.stop(deadline)
    } finally {
      await waitAtMost(shutdown, environment.close())
      environment.isDraining = false
      environment.isClosing = false
      draining = undefined
      closing = undefined
    }
  }

  async function startOwnServer(options: ListenOptions): Promise<RunningServer> {
    const bind = bun
      ? bindOnBun(respond, fetchUpgrades.websocket, settings.limits)
      : bindOnNode(listener, upgrades, settings)
    // A program that chooses its own port may have another server, which `HOST` is meant for.
    const readsHost = options.port === undefined && !options.host && !options.socket && !settings.dev
    const { host, hint } = readsHost ? chooseHost(undefined) : {}
    const server = await startServer(bind, host ? { ...options, host } : options)
    if (hint) settings.logger.info({ url: server.url }, hint)
    return server
  }

  const hostApi = {
    listener,
    attach: (server: EventEmitter): void => attach(server, upgrades),

    close(): Promise<void> {
      closing ??= close()
      return closing
    },
  }

  return {
    ...hostApi,
    ...createRunningApp(service, { isJob: false }),
    drain,
    functions: contract.functions.map(toFunctionInfo),
    plugins: settings.plugins,
    fetch: createFetchHandler(respond),
    lambda: createLambdaHandler(respond, service),
    fastify: createFastifyPlugin(hostApi, settings),
    hono: createHonoMiddleware(respond, settings),
    websocket: fetchUpgrades.websocket,
    upgrade: upgrades.listener,

    async listen(options = {}) {
      await environment.open()
      const server = await (devHost?.startServer(listener, upgrades, settings) ?? startOwnServer(options))
      servers.push(server)
      await lifecycle.notifyListening(server.url)
      return { url: server.url, port: server.port }
    },
  }
}

export function toFunctionInfo({
  name,
  kind,
  route,
  signatures,
  description,
  deprecated,
}: ContractFunction): FunctionInfo {
  const stream = signatures.some((signature) => signature.stream)
  return {
    name,
    kind,
    stream,
    method: route.method,
    path: route.path,
    description,
    deprecated: deprecated !== undefined,
  }
}
