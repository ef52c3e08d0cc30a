import { randomUUID } from 'node:crypto'
import { WebSocketServer } from 'ws'
import type { PageServer } from '../../server/core/app/service.ts'
import type { Settings } from '../../server/core/options/settings.ts'
import { createHostCheck } from '../../server/transports/host-check.ts'

/** Tells open pages which version of the app is running, and why a newer version cannot start. */
export interface LiveReload extends NonNullable<PageServer['reloads']> {
  showError(error: string): void
  /** Makes the pages reload, although the app has not changed. */
  reloadPages(): void
  /** Makes the pages reload, and forgets the error. */
  clearError(): void
  /** Closes every socket, because an HTTP server cannot close while a socket is open. */
  close(): void
}

export function createLiveReload(hosts: Settings['hosts']): LiveReload {
  const server = new WebSocketServer({ noServer: true, maxPayload: 1024 })
  const checkHost = createHostCheck({ hosts, dev: true } as Settings)
  const status: { version: string; error?: string | undefined } = { version: randomUUID() }

  function broadcast(changes: Partial<typeof status>): void {
    Object.assign(status, changes)
    for (const client of server.clients) client.send(JSON.stringify(status))
  }

  return {
    get version() {
      return status.version
    },

    accept(request, socket, head) {
      const { host, origin } = request.headers
      // An error message quotes the source code, which a page from another site must not read.
      if (checkHost(host) || origin?.replace(/^https?:\/\//, '') !== host) socket.destroy()
      else
        server.handleUpgrade(request, socket, head, (client) =>
          client.on('error', () => {}).send(JSON.stringify(status)),
        )
    },

    showError: (error) => broadcast({ error }),
    reloadPages: () => broadcast({ version: randomUUID() }),
    clearError: () => broadcast({ version: randomUUID(), error: undefined }),

    close() {
      server.close()
      for (const client of server.clients) client.terminate()
    },
  }
}
