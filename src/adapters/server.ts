import type { EventEmitter } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import type { ContractFunction } from '../contract/contract.ts'
import type { Service } from '../server/core/app/service.ts'
import { atMost } from '../server/core/call/clean-up.ts'
import type { CacheTarget } from '../server/core/call/context.ts'
import { createLifecycle } from '../server/core/plugin-api/lifecycle.ts'
import type { PluginRegistry } from '../server/core/plugin-api/registry.ts'
import { createHttpHandler } from '../server/transports/http.ts'
import { createPluginHost } from '../server/transports/plugin-routes/host.ts'
import { bindOnBun } from './bun/server.ts'
import type { BunWebSocket } from './bun/sockets.ts'
import { createDirectCall, type DirectCall } from './direct.ts'
import { createFetchHandler, createResponder, type FetchHandler } from './fetch/fetch.ts'
import { createHonoMiddleware, type HonoMiddleware } from './fetch/hono.ts'
import { createFetchUpgrades } from './fetch/upgrade.ts'
import { type Listening, type ListenOptions, type RunningServer, startServer } from './listening.ts'
import { attach } from './node/attach.ts'
import { createFastifyPlugin, type FastifyPlugin } from './node/fastify.ts'
import { createNodeListener, type NodeListener } from './node/listener.ts'
import { bindOnNode } from './node/server.ts'
import { createNodeUpgrades, type UpgradeListener } from './node/upgrade.ts'
import { bun } from './platforms.ts'
import { createSocketRoutes } from './socket-routes.ts'

/** One function of a loaded app. */
export interface FunctionInfo {
  name: string
  kind: 'query' | 'mutation'
  stream: boolean
  /** Its REST route. */
  method: string
  path: string
  description: string | undefined
  deprecated: boolean
}

/** An app that is ready for calls, by any of these doors. */
export interface LoadedApp {
  readonly functions: FunctionInfo[]
  readonly plugins: PluginRegistry
  readonly fetch: FetchHandler
  readonly listener: NodeListener
  readonly upgrade: UpgradeListener
  readonly fastify: FastifyPlugin
  readonly hono: HonoMiddleware
  readonly websocket: BunWebSocket
  readonly call: DirectCall
  /** Serves the app's sockets on a `node:http` or `node:https` server, and leaves that server's other sockets alone. */
  attach(server: EventEmitter): void
  /** As `ctx.invalidate`, for a change that no call made. */
  invalidate(...targets: CacheTarget[]): Promise<void>
  /** Starts an HTTP server: Bun's own under Bun. */
  listen(options?: ListenOptions): Promise<Listening>
  /** Stops listening, lets the calls in flight finish, stops the plugins, and disposes of the dependencies and the store. It rejects if a plugin failed to stop. */
  close(): Promise<void>
}

export function createLoadedApp(service: Service): LoadedApp {
  const host = createPluginHost(service)
  const handler = createHttpHandler(service, host)
  const { environment, settings } = service
  const socketRoutes = createSocketRoutes(service)
  const listener = createNodeListener(handler, socketRoutes, service)
  const upgrades = createNodeUpgrades(service, socketRoutes)
  const fetchUpgrades = createFetchUpgrades(service, socketRoutes)
  const respond = createResponder(handler, fetchUpgrades, service)
  const { contract } = host
  const plugins = createLifecycle(host)
  environment.plugins = plugins
  const servers: RunningServer[] = []
  let direct: DirectCall | undefined
  let closing: Promise<void> | undefined

  async function close(): Promise<void> {
    const { shutdown } = settings.limits
    const deadline = shutdown === Infinity ? new AbortController().signal : AbortSignal.timeout(Math.ceil(shutdown))

    environment.isClosing = true
    await Promise.all(
      [...servers.splice(0), upgrades, fetchUpgrades, environment.streams].map((each) => each.close(deadline)),
    )
    // A call goes on even when its caller has left, and no connection is there to wait for.
    while (environment.callsInFlight > 0 && !deadline.aborted) await sleep(10)

    const { callsInFlight } = environment
    if (callsInFlight > 0)
      settings.logger.warn({ callsInFlight }, `Gave up waiting for ${callsInFlight} calls after ${shutdown} ms.`)

    try {
      await plugins.stop()
    } finally {
      await atMost(shutdown, environment.close())
      environment.isClosing = false
      closing = undefined
    }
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
    functions: contract.functions.map(toFunctionInfo),
    plugins: settings.plugins,
    fetch: createFetchHandler(respond),
    fastify: createFastifyPlugin(hostApi, settings),
    hono: createHonoMiddleware(respond, settings),
    websocket: fetchUpgrades.websocket,
    upgrade: upgrades.listener,
    invalidate: (...targets) => environment.cache.invalidate(targets),

    call(name, input, options) {
      direct ??= createDirectCall(service, contract)
      return direct(name, input, options)
    },

    async listen(options = {}) {
      await environment.open()
      // The socket that tells pages to reload under `kingpost dev` is one of Node's.
      const bind =
        bun && !service.pages?.reloads
          ? bindOnBun(respond, fetchUpgrades.websocket, settings.limits)
          : bindOnNode(listener, upgrades, settings.limits)
      const server = await startServer(bind, options)
      servers.push(server)
      await plugins.listening(server.url)
      return { url: server.url, port: server.port }
    },
  }
}

function toFunctionInfo({ name, kind, route, signatures, description, deprecated }: ContractFunction): FunctionInfo {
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
