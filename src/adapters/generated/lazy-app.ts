import { AsyncLocalStorage } from 'node:async_hooks'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { StartError } from '../../contract/start-error.ts'
import { isWorkerd } from '../../contract/workerd.ts'
import { jsonLogger, readableLogger } from '../../server/core/app/logger.ts'
import type { PageServer, Service } from '../../server/core/app/service.ts'
import { describeService } from '../../server/transports/built-in-routes/describe.ts'
import { createBunHandlers } from '../bun/sockets.ts'
import { createRunningApp } from '../direct-call.ts'
import type { FetchHandler } from '../fetch/fetch.ts'
import { createProblemResponse } from '../fetch/problem.ts'
import { createLoadedApp, type LoadedApp, toFunctionInfo } from '../loaded-app.ts'
import { attach } from '../node/attach.ts'
import { isWebSocketRequest, type UpgradeListener } from '../node/upgrade.ts'
import { createSocketRoutes, type SocketRoutes } from '../socket-routes.ts'
import { adoptVariables, holdRequest } from '../workers/workers.ts'

export interface LazyAppSource {
  hasPages: boolean
  isDev(): boolean
  /** Creates the service without its pages. This is enough for the members that must answer at once. */
  createService(): Service
  completeService(service: Service): Promise<Service>
}

/**
 * Creates an app that opens at its first use, and again at the first use after `close`. If it fails to open, the request
 * gets status 500, and the next request tries again.
 */
export function createLazyApp(source: LazyAppSource): LoadedApp {
  let service: Service | undefined
  let socketRoutes: SocketRoutes | undefined
  let loaded: LoadedApp | undefined
  let opening: Promise<LoadedApp> | undefined
  let opened: LoadedApp | undefined
  let hasBunHandlers = false
  /** While the app opens, this gives the app to the code that `onStart` runs. */
  let startScope: AsyncLocalStorage<LoadedApp> | undefined

  const getService = (): Service => (service ??= source.createService())

  async function load(): Promise<LoadedApp> {
    loaded ??= createLoadedApp(await source.completeService(getService()))
    if (hasBunHandlers) loaded.websocket()
    await start(loaded)
    opened = loaded
    return loaded
  }

  async function start(app: LoadedApp): Promise<void> {
    const { environment, settings } = getService()
    // An async context slows down every promise on Node 20, so it exists only for as long as it is needed.
    if (!settings.onStart) return environment.open()

    startScope = new AsyncLocalStorage()
    try {
      await startScope.run(app, environment.open)
    } finally {
      if (!isWorkerd) startScope.disable()
      startScope = undefined
    }
  }

  function open(): Promise<LoadedApp> {
    // `onStart` may use the module's own `app`. That use must not wait for the opening, which waits for `onStart`.
    const starting = startScope?.getStore()
    if (starting) return Promise.resolve(starting)
    opening ??= load().catch((error) => {
      opening = undefined
      throw error
    })
    return opening
  }

  /** Logs why the app did not open, and returns the response for the caller. */
  function reportFailure(error: unknown): Response {
    const isDev = source.isDev()
    const reason = error instanceof Error ? error.message : String(error)
    const logger = service?.settings.logger ?? (isDev ? readableLogger : jsonLogger)
    logger.error(error instanceof StartError ? {} : { err: error }, `The app cannot start. ${reason}`)

    return createProblemResponse(500, `The app cannot start. ${isDev ? reason : "The server's log says why."}`)
  }

  /** On Workers, the opening belongs to the first request, so that request must outlast it even if its caller leaves. */
  function openForRequest(env: unknown, ctx?: unknown): Promise<LoadedApp> {
    if (!isWorkerd || opened) return open()

    adoptVariables(env)
    const held = holdRequest(open())
    Object(ctx).waitUntil?.(held.catch(() => {}))
    return held
  }

  function isAppUpgrade(request: IncomingMessage): boolean {
    if (!isWebSocketRequest(request)) return false
    try {
      // Only the paths matter here, and the page server may not exist yet.
      const pages = source.hasPages ? { pages: { streams: new Map() } as PageServer } : {}
      socketRoutes ??= createSocketRoutes({ ...getService(), ...pages })
      return socketRoutes.find(request.url ?? '') !== undefined
    } catch (error) {
      reportFailure(error)
      return false
    }
  }

  const upgrade: UpgradeListener = (request, socket, head) => {
    if (opened) return opened.upgrade(request, socket, head)
    if (!isAppUpgrade(request)) return false

    socket.on('error', () => socket.destroy())
    open().then(
      (app) => app.upgrade(request, socket, head),
      (error) => {
        reportFailure(error)
        socket.end('HTTP/1.1 500 Internal Server Error\r\nconnection: close\r\n\r\n', () => socket.destroy())
      },
    )
    return true
  }

  function fetch(...values: Parameters<FetchHandler>): Promise<Response> {
    return opened
      ? opened.fetch(...values)
      : openForRequest(values[1], values[2]).then((app) => app.fetch(...values), reportFailure)
  }

  return {
    get functions() {
      return describeService(getService()).functions.map(toFunctionInfo)
    },

    get plugins() {
      return getService().settings.plugins
    },

    fetch: fetch as FetchHandler,
    upgrade,
    attach: (server) => attach(server, { listener: upgrade, isAppUpgrade }),
    hono: (context, next) => openForRequest(context.env).then((app) => app.hono(context, next), reportFailure),
    lambda: async (event, ...rest) => (await open()).lambda(event, ...rest),
    fastify: async (instance) => (await open()).fastify(instance),
    get: (dependency) => createRunningApp(getService(), { isJob: false }).get(dependency),
    call: async (name, input, options) => (await open()).call(name, input, options),
    invalidate: async (...targets) => (await open()).invalidate(...targets),
    listen: async (options) => (await open()).listen(options),
    drain: async () => (await opening?.catch(() => undefined))?.drain(),

    listener(request, response, next) {
      if (opened) return opened.listener(request, response, next)

      open().then(
        (app) => app.listener(request, response, next),
        async (error) => {
          const failure = reportFailure(error)
          const text = await failure.text()
          return (response as ServerResponse).writeHead(500, Object.fromEntries(failure.headers)).end(text)
        },
      )
    },

    websocket(own) {
      hasBunHandlers = true
      return loaded ? loaded.websocket(own) : createBunHandlers(getService().settings.limits, own)
    },

    async close() {
      const app = await opening?.catch(() => undefined)
      try {
        // `get` may have created a dependency without opening the app.
        await (app ?? service?.environment)?.close()
      } finally {
        if (app) opening = opened = undefined
      }
    },
  }
}
