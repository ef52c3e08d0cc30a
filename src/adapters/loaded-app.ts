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
import {
  ClosedWhileStartingError,
  type Listening,
  type ListenOptions,
  type RunningServer,
  startServer,
} from './listen.ts'
import { attach } from './node/attach.ts'
import { createFastifyPlugin, type FastifyPlugin } from './node/fastify.ts'
import { createNodeListener, type NodeListener } from './node/listener.ts'
import { bindOnNode } from './node/server.ts'
import { createNodeUpgrades, type NodeUpgrades, type UpgradeListener } from './node/upgrade.ts'
import { bun } from './platforms.ts'
import { createSocketRoutes } from './socket-routes.ts'

/** Describes one function of a loaded app. */
export interface FunctionInfo {
  /** The function's name, such as `todos.add`. */
  name: string
  /** Whether the function is declared with `query()`. */
  kind: 'query' | 'mutation'
  /** Whether the function returns a stream. */
  stream: boolean
  /** The HTTP method of the function's REST route. */
  method: string
  /** The path of the function's REST route. */
  path: string
  /** The text of the function's JSDoc. */
  description: string | undefined
  /** Whether the JSDoc has a `@deprecated` tag. */
  deprecated: boolean
}

/** An app that is ready for calls. Start its own server with `listen`, mount it in another server, or use `call`. */
export interface LoadedApp extends RunningApp {
  /** The functions of the API, with their REST routes. */
  readonly functions: FunctionInfo[]
  /** The app's plugins. */
  readonly plugins: PluginRegistry
  /**
   * A Fetch API handler, for Cloudflare Workers, Next.js, `Bun.serve`, `Deno.serve` and tests. If you call it from your
   * own handler, pass all of the host's arguments on. They bring `ctx.ip`, Bun's WebSockets and `waitUntil`.
   *
   * Some limits work differently on Bun and Deno:
   *
   * - Bun sends a download with no `Content-Length`. A WebSocket message above twice `limits.body` closes its socket
   *   with 1006 instead of 1009.
   * - In your own `Bun.serve`, `maxRequestBodySize` applies first. After a call or stream that lasts a second or more,
   *   `limits.keepAlive` replaces the connection's `idleTimeout`.
   * - Deno reads a whole WebSocket message before `limits.body` is checked. It cannot pause a socket, so a client that
   *   is 4 MiB behind on its responses and sends about 5 MiB more is disconnected.
   * - Deno warns once about `request.signal`. Kingpost works with and without `--unstable-no-legacy-abort`.
   */
  readonly fetch: FetchHandler
  /**
   * A handler for AWS Lambda, behind a function URL or an HTTP API of API Gateway with payload format 2.0. It throws
   * for any other event.
   *
   * - `ctx.ip` is the event's source address.
   * - A named stage, such as `/prod`, is removed from the path. If pages are visited under the stage, set `paths.base`
   *   to the stage.
   * - The handler waits for background work, because Lambda freezes the process after the handler returns.
   * - A response above 6 MiB becomes a 500. A stream is returned all at once, and is cut off after 25 seconds, after 2
   *   MiB, or just before the function's timeout. Response streaming lifts these limits.
   */
  readonly lambda: LambdaHandler
  /**
   * A request listener for `node:http` and `node:http2`, which also works as Express middleware.
   *
   * If a parser such as `express.json()` has read the body, Kingpost uses the parsed body, and that parser's limit and
   * errors apply first. Behind `express.urlencoded()`, JSON must be sent as `application/json`. An app with no pages
   * answers HTTP calls under any path at which Express mounts it, but its WebSockets, explorer and documents need a
   * `prefix`.
   *
   * On HTTP/2, also through `fastify` and `hono`:
   *
   * - `:authority` counts as the `Host` header. `:scheme` counts as `X-Forwarded-Proto`, so it needs `trustProxy`,
   *   except that Hono always trusts it.
   * - Response headers that HTTP/2 forbids, such as `Keep-Alive`, are left out.
   * - WebSockets and live regions use HTTP/1.1, so the server needs `allowHTTP1: true`.
   * - On Node 20, `server.close()` waits for idle sessions. Close them yourself, or exit after `app.close()`.
   *
   * @example
   * ```ts
   * import { createServer } from 'node:http'
   * import { loadApp } from 'kingpost/node'
   *
   * const app = await loadApp('app.ts')
   * app.attach(createServer(app.listener).listen(3000))
   * ```
   */
  readonly listener: NodeListener
  /**
   * Handles the `upgrade` event of a `node:http` server, if you route WebSockets yourself instead of using `attach`.
   * Returns false for a socket that is not Kingpost's.
   */
  readonly upgrade: UpgradeListener
  /**
   * A plugin for `fastify.register`. It also serves the app's WebSockets, and closes the app when Fastify closes.
   *
   * Fastify's hooks run first, up to `preHandler`, and the headers that they set are sent. They see no parsed body, and
   * `onSend` does not run. If Fastify has a route of its own for a path, that route wins.
   */
  readonly fastify: FastifyPlugin
  /**
   * Middleware for Hono 4 and 5. Add it with `use`, because Hono's `mount` removes the prefix from the path. Earlier
   * middleware may read a JSON or text body through `c.req`.
   */
  readonly hono: HonoMiddleware
  /**
   * Creates the `websocket` option of `Bun.serve`. If you have WebSockets of your own, pass your handlers, as in
   * `app.websocket({ message })`. Your settings then apply to all sockets.
   */
  readonly websocket: BunWebSocket
  /**
   * Serves the app's WebSockets on a `node:http` or `node:https` server. Your own `upgrade` listeners still get all
   * other sockets. A WebSocket does not pass through the middleware of Express or any other host.
   */
  attach(server: EventEmitter): void
  /**
   * Starts an HTTP/1.1 server.
   *
   * Under Bun, the server is `Bun.serve`, whose timeouts differ. Slow headers close the connection with no 408.
   * `limits.stall` counts in steps of 4 s, from 5 to 255 s. After a connection's first request, `limits.keepAlive`
   * applies to slow headers instead. A `keepAlive` above 251 s never ends.
   *
   * @example
   * ```ts
   * import { loadApp } from 'kingpost/node'
   *
   * const app = await loadApp('app.ts')
   * const { url } = await app.listen({ port: 8080 })
   * ```
   */
  listen(options?: ListenOptions): Promise<Listening>
  /**
   * Makes the health check say `closing`, and resolves after `limits.drain`. Requests are still served, with
   * `Connection: close`, so that clients move to other instances. Await this before you close a server of your own. For
   * a server that `listen` started, `close` drains by itself. `kingpost dev` skips the delay.
   */
  drain(): Promise<void>
  /**
   * Shuts the app down. Rejects if `onStop` or a plugin failed.
   *
   * 1. A server from `listen` drains, stops accepting connections, and closes its idle connections.
   * 2. Calls, uploads, downloads, background work and async hooks finish. Streams and WebSockets are closed.
   * 3. `onStop` runs, the calls of its jobs finish, and the plugins stop.
   * 4. The dependencies are disposed of, latest first, and the store closes.
   *
   * Step 2, and each wait in steps 3 and 4, may take up to `limits.shutdown`.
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
    if (closing) throw new ClosedWhileStartingError()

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
