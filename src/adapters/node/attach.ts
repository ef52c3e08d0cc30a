import type { EventEmitter } from 'node:events'
import { IncomingMessage } from 'node:http'
import { Server } from 'node:net'
import type { Duplex } from 'node:stream'
import type { NodeUpgrades } from './upgrade.ts'

type AppUpgrades = Pick<NodeUpgrades, 'listener' | 'isAppUpgrade'>

/** Several apps may share a server. */
const appsByServer = new WeakMap<EventEmitter, Set<AppUpgrades>>()

/** Handles an app's WebSocket upgrades on a server that the user created. Other requests are not affected. */
export function attach(server: EventEmitter, upgrades: AppUpgrades): void {
  if (!(server instanceof Server)) {
    throw new TypeError(
      'attach takes the server that listens, not an Express app. Pass the result of listen(), as in app.attach(express().listen(3000)).',
    )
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

/**
 * Wraps `server.emit` to handle the apps' upgrades first. A plain listener is not enough: Node calls every listener,
 * and the listeners of `ws` and Fastify reject paths that they do not know.
 */
function interceptUpgrades(server: EventEmitter, apps: Set<AppUpgrades>): void {
  const { emit } = server

  server.emit = (event, ...values) => {
    const isHandled =
      event === 'upgrade' && [...apps].some(({ listener }) => listener(...(values as Parameters<typeof listener>)))
    return isHandled || emit.call(server, event, ...values)
  }
}

/**
 * Adds a fallback `upgrade` listener, because Node emits no `upgrade` event without a listener. The fallback is removed
 * while a real listener exists, because Hono's listener acts only when it is the only listener.
 */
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
 * A server with no `upgrade` listener treats a request with an Upgrade header as an ordinary request. Java's HTTP
 * client relies on this when it sends `Upgrade: h2c`, so the fallback listener must not change it. Node 20 has no
 * option for this. However, it reads the request's `upgrade` property, and stores its request class under a symbol, so
 * a subclass can decide.
 */
function ignoreOtherUpgrades(server: EventEmitter, apps: Set<AppUpgrades>): void {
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
