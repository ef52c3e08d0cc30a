import { once } from 'node:events'
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import { createServer as createSecureServer } from 'node:https'
import type { AddressInfo, Socket } from 'node:net'
import { type ListenOptions, parsePort } from '../../adapters/listen.ts'
import { readBuiltInScript } from '../../contract/built-in-scripts.ts'
import type { Settings } from '../../server/core/options/settings.ts'
import { createHostCheck } from '../../server/transports/host-check.ts'
import { escapeHtml } from '../../web/html/escape.ts'
import { createLiveReload } from './live-reload.ts'

export interface ErrorServer {
  url: string
  port: number
  showError(error: string): void
  close(): Promise<void>
}

/** Serves an error page on the app's port while no version of the app is running. Used only for an app with pages. */
export async function startErrorServer({ port, host = '127.0.0.1', tls }: ListenOptions): Promise<ErrorServer> {
  const reloads = createLiveReload(undefined)
  const checkHost = createHostCheck({ dev: true } as Settings)
  const sockets = new Set<Socket>()
  const script = `<script type="module" data-socket="/_kingpost/reload" data-version="${reloads.version}">${readBuiltInScript('reload')}</script>`
  let currentError = ''

  function handleRequest(request: IncomingMessage, response: ServerResponse): void {
    if (checkHost(request.headers.host)) return void response.writeHead(403).end()

    response.writeHead(503, {
      'content-type': 'text/html; charset=utf-8',
      'cache-control': 'no-store',
      'kingpost-version': reloads.version,
    })
    response.end(
      `<!doctype html><title>The app cannot start</title><noscript><pre>${escapeHtml(currentError)}</pre></noscript>${script}`,
    )
  }

  const server = tls ? createSecureServer(tls, handleRequest) : createServer(handleRequest)
  server
    .on('upgrade', reloads.accept)
    .on('connection', (socket: Socket) => sockets.add(socket.on('close', () => sockets.delete(socket))))
  await once(server.listen(port ?? parsePort(process.env.PORT || '3000', 'PORT'), host), 'listening')
  const bound = (server.address() as AddressInfo).port

  return {
    url: `${tls ? 'https' : 'http'}://${host.includes(':') ? `[${host}]` : host}:${bound}`,
    port: bound,

    showError(error) {
      currentError = error
      reloads.showError(error)
    },

    async close() {
      const closed = once(server.close(), 'close')
      for (const socket of sockets) socket.destroy()
      await closed
    },
  }
}
