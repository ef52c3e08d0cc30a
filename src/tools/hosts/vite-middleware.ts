// Decides which requests of Vite's development server go to the app.
import { statSync } from 'node:fs'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { join } from 'node:path'
import type { Duplex } from 'node:stream'
import type { Connect, ViteDevServer } from 'vite'
import type { LoadedApp } from '../../adapters/loaded-app.ts'
import { escapeHtml } from '../../web/html/escape.ts'
import type { Generation, Generator } from './generator.ts'
import type { ViteApp } from './vite-app.ts'

export interface ViteMiddleware {
  /** Runs before Vite's own middleware, whose fallback to `index.html` would answer for the API. */
  first: Connect.NextHandleFunction
  /** Runs after the middleware of Vite and of a framework. */
  last: Connect.NextHandleFunction
}

/** Also adds the listener for the app's WebSockets. */
export function createMiddleware(
  server: ViteDevServer,
  viteApp: ViteApp,
  generator: Generator,
  isInFramework: boolean,
): ViteMiddleware {
  const { base, root, publicDir } = server.config
  /** The requests that were passed on because the app cannot run. */
  const errors = new WeakMap<IncomingMessage, string>()

  /** Opens the app. If a file is saved meanwhile, Vite may have read that file, so the next version is opened. */
  async function open(): Promise<{ app: LoadedApp | string; generation: Generation }> {
    const generation = await generator.refresh()
    const app = await viteApp.open(generation)
    const current = await generator.refresh()
    return current === generation ? { app, generation } : { app: await viteApp.open(current), generation: current }
  }

  /** Vite's own files have priority, so that a static folder or a wildcard route at `/` does not hide them. */
  function isViteRequest({ method, url = '' }: IncomingMessage): boolean {
    const path = url.replace(/\?.*/, '')
    const inner = path.startsWith(base) ? path.slice(base.length) : path.slice(1)
    if (method !== 'GET' && method !== 'HEAD') return false
    if (/^(@(vite|fs|id)\/|@react-refresh$|__open-in-editor|node_modules\/)/.test(inner)) return true
    return /\.\w+$/.test(inner) && [root, publicDir].some((folder) => folder && isFile(folder, inner))
  }

  async function serve(request: IncomingMessage, response: ServerResponse, next: Connect.NextFunction): Promise<void> {
    const { app, generation } = await open()
    if (typeof app !== 'string') return app.listener(request, response, next)
    if (isApiPath(request.url, generation)) return sendError(request, response, app, base)

    errors.set(request, app)
    next()
  }

  async function upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): Promise<void> {
    if (request.headers['sec-websocket-protocol']?.startsWith('vite-')) return

    socket.on('error', () => socket.destroy())
    const { app, generation } = await open()
    if (typeof app !== 'string') app.upgrade(request, socket, head)
    else if (isApiPath(request.url, generation))
      socket.end('HTTP/1.1 500 Internal Server Error\r\nconnection: close\r\n\r\n', () => socket.destroy())
  }

  findHttpServer(server)?.on('upgrade', (request, socket, head) => {
    upgrade(request, socket, head).catch(() => socket.destroy())
  })

  return {
    first(request, response, next) {
      if (isViteRequest(request)) next()
      else if (isInFramework) generator.refresh().then(() => next(), next)
      else serve(request, response, next).catch(next)
    },

    last(request, response, next) {
      if (isInFramework) return void serve(request, response, next).catch(next)

      const error = errors.get(request)
      // Vite's fallback has chosen a page, which will show the overlay.
      if (error === undefined || request.url?.replace(/\?.*/, '').endsWith('.html')) next()
      else sendError(request, response, error, base)
    },
  }
}

/** In middleware mode, Vite knows the user's server only if an option names it. */
function findHttpServer({ httpServer, config }: ViteDevServer): ViteDevServer['httpServer'] | undefined {
  const { middlewareMode, hmr } = config.server
  if (typeof middlewareMode === 'object') return middlewareMode.server
  return httpServer ?? (typeof hmr === 'object' ? hmr.server : undefined)
}

function isFile(folder: string, path: string): boolean {
  try {
    return !path.includes('..') && statSync(join(folder, decodeURI(path))).isFile()
  } catch {
    return false
  }
}

/** Without an app, its paths are known only from the last version that worked, or from the defaults. */
function isApiPath(url = '', { result }: Generation): boolean {
  const { rpcPath = '/rpc', functions = [] } = result?.contract ?? {}
  const routes = functions.map(({ route }) => route.path.replace(/\/[^/]*[:{*].*/, ''))
  const path = url.replace(/\?.*/, '')
  return [rpcPath, '/_kingpost', ...(result ? routes : ['/api'])].some(
    (prefix) => prefix && prefix !== '/' && `${path}/`.startsWith(`${prefix}/`),
  )
}

function sendError(request: IncomingMessage, response: ServerResponse, error: string, base: string): void {
  if (request.headers.accept?.includes('text/html')) {
    // Vite's script shows the overlay, and reloads the page after the fix.
    const script = `<script type="module" src="${base}@vite/client"></script>`
    response.writeHead(500, { 'content-type': 'text/html; charset=utf-8', 'cache-control': 'no-store' })
    response.end(`<!doctype html><title>The app cannot start</title>${script}<pre>${escapeHtml(error)}</pre>`)
    return
  }

  const detail = `The app cannot start. ${error}`
  response.writeHead(500, { 'content-type': 'application/problem+json', 'cache-control': 'no-store' })
  response.end(
    JSON.stringify({ type: 'about:blank', title: 'Internal Server Error', status: 500, code: 'INTERNAL', detail }),
  )
}
