// Runs the app in Vite's development server, and shows in the browser why it cannot run.
import { sep } from 'node:path'
import type { RunnableDevEnvironment, ViteDevServer } from 'vite'
import { getSharedApp } from '../../adapters/generated/shared-app.ts'
import type { LoadedApp } from '../../adapters/loaded-app.ts'
import { describeError } from '../cli/exit.ts'
import type { LiveReload } from '../cli/live-reload.ts'
import type { Generation } from './generator.ts'

export interface ViteApp {
  /** Returns the open app of a generation, or the reason why there is none. */
  open(generation: Generation): Promise<LoadedApp | string>
  showGeneration(generation: Generation): void
  close(): Promise<void>
}

export interface ViteAppOptions {
  /** The key of the shared app. */
  key: string
  /** The path of the server module. */
  module: string
  isInFramework: boolean
}

export function createViteApp(server: ViteDevServer, { key, module, isInFramework }: ViteAppOptions): ViteApp {
  const { ws, config } = server
  const shared = getSharedApp(key)
  /** Reloads Kingpost's own pages, which do not have Vite's script. */
  let reloads: LiveReload | undefined
  let shownError: string | undefined
  let shownVersion: number | undefined
  let isClosed = false

  shared.onOpen = async ({ pages, settings }) => {
    if (!pages) return
    reloads ??= (await import('../cli/live-reload.ts')).createLiveReload(settings.hosts)
    pages.reloads = reloads
  }

  function sendError(): void {
    // With no page open, Vite would keep the message, and show it even after the fix.
    if (shownError && ws.clients.size > 0)
      ws.send({ type: 'error', err: { message: shownError, stack: '', plugin: 'kingpost' } })
  }
  ws.on('connection', sendError)

  function showError(error: string | undefined): void {
    if (error === shownError) return
    shownError = error

    sendError()
    if (error) {
      reloads?.showError(error)
      return
    }
    reloads?.clearError()
    if (ws.clients.size > 0) ws.send({ type: 'full-reload' })
  }

  function importModule(): Promise<Record<string, unknown>> {
    const id = module.replaceAll(sep, '/')
    // A framework must get the same instances of the user's modules. Its runner reloads them all after each edit, while
    // `ssrLoadModule` keeps the state of those that the edit does not affect.
    const { runner } = (isInFramework ? server.environments.ssr : {}) as Partial<RunnableDevEnvironment>
    return runner ? runner.import(id) : server.ssrLoadModule(id)
  }

  async function open({ error }: Generation): Promise<LoadedApp | string> {
    if (error) return error
    try {
      const app = (await importModule()).app as LoadedApp
      if (isClosed) return 'The development server has closed.'

      // With no targets, this only opens the app. A request would hide a failure to open behind its status.
      await app.invalidate()
      showError(undefined)
      return app
    } catch (cause) {
      const message = describeError(cause)
      if (isClosed) return message
      if (message !== shownError) config.logger.error(`[kingpost] ${message}`)
      showError(message)
      return message
    }
  }

  return {
    open,

    showGeneration(generation) {
      const isNew = generation.version !== shownVersion
      shownVersion = generation.version
      showError(generation.error)
      if (!isNew || generation.error) return

      reloads?.reloadPages()
      // The previous version must not keep its sockets and jobs until the next request.
      if (shared.current && !isInFramework) void open(generation)
    },

    async close() {
      isClosed = true
      reloads?.close()
      const { current } = shared
      delete shared.current
      await Promise.allSettled([shared.replaced, current?.app.close()])
    },
  }
}
