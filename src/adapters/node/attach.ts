import type { EventEmitter } from 'node:events'
import { IncomingMessage } from 'node:http'
import { Server } from 'node:net'
import type { Duplex } from 'node:stream'
import type { NodeUpgrades } from './upgrade.ts'

/** Several apps may share a server. */
const appsByServer = new WeakMap<EventEmitter, Set<NodeUpgrades>>()

/** Takes an app's sockets from a server that is not its own. All else goes on as if Kingpost were not there. */
export function attach(server: EventEmitter, upgrades: NodeUpgrades): void {
  if (!(server instanceof Server)) {
    throw new TypeError('attach takes the server that listens, not the app in it: app.attach(express().listen(3000)).')
  }

  let apps = appsByServer.get(server)
  if (!apps) {
    apps = new Set()
    appsByServer.set(server, apps)
    interceptUpgrades(server, apps)
    keepFallbackListener(server)
    ignoreOtherUpgrades(server, apps)
  }
  apps.add(upgrades)
}

/** A listener would not do: Node calls every one, and those of `ws` and Fastify refuse the paths that they do not know. */
function interceptUpgrades(server: EventEmitter, apps: Set<NodeUpgrades>): void {
  const { emit } = server

  server.emit = (event, ...values) => {
    const isHandled =
      event === 'upgrade' && [...apps].some(({ listener }) => listener(...(values as Parameters<typeof listener>)))
    return isHandled || emit.call(server, event, ...values)
  }
}

/** Node reports no upgrade while nothing listens. It gives way to a real listener, since Hono's acts only when alone. */
function keepFallbackListener(server: EventEmitter): void {
  const addFallback = (): void => {
    if (server.listenerCount('upgrade') === 0) server.on('upgrade', fallbackListener)
  }

  addFallback()
  server.on('newListener', (event, listener) => {
    if (event === 'upgrade' && listener !== fallbackListener) server.off('upgrade', fallbackListener)
  })
  server.on('removeListener', (event, listener) => {
    if (event === 'upgrade' && listener !== fallbackListener) addFallback()
  })
}

function fallbackListener(_: IncomingMessage, socket: Duplex): void {
  socket.on('error', () => {}).end('HTTP/1.1 404 Not Found\r\nconnection: close\r\n\r\n', () => socket.destroy())
}

/**
 * To a server with no listener, a request with an Upgrade header is an ordinary one, as are those that Java's client
 * sends with `Upgrade: h2c`. The stand-in must not change that. Node 20 has no option for it, but goes by the request's
 * `upgrade`, and keeps the class of its requests under a symbol.
 */
function ignoreOtherUpgrades(server: EventEmitter, apps: Set<NodeUpgrades>): void {
  const slots = server as unknown as Record<symbol, typeof IncomingMessage>
  const slot = Object.getOwnPropertySymbols(server).find(({ description }) => description === 'IncomingMessage')
  if (!slot) return

  slots[slot] = class extends (slots[slot] ?? IncomingMessage) {
    declare asksForUpgrade: boolean

    get upgrade(): boolean {
      if (!this.asksForUpgrade) return false
      const hostDecides = this.method === 'CONNECT' || !server.listeners('upgrade').includes(fallbackListener)
      return hostDecides || [...apps].some(({ isAppUpgrade }) => isAppUpgrade(this))
    }

    set upgrade(value: boolean) {
      this.asksForUpgrade = value
    }
  }
}
