import type { EventEmitter } from 'node:events'
import { IncomingMessage } from 'node:http'
import { Server } from 'node:net'
import type { Duplex } from 'node:stream'
import type { Upgrades } from './upgrade.ts'

/** Several apps may share a server. */
const attached = new WeakMap<EventEmitter, Set<Upgrades>>()

/** Takes an app's sockets from a server that is not its own. All else goes on as if Kingpost were not there. */
export function attach(server: EventEmitter, upgrades: Upgrades): void {
  if (!(server instanceof Server)) {
    throw new TypeError('attach takes the server that listens, not the app in it: app.attach(express().listen(3000)).')
  }

  let apps = attached.get(server)
  if (!apps) {
    apps = new Set()
    attached.set(server, apps)
    takeUpgrades(server, apps)
    keepStandIn(server)
    keepOthersOrdinary(server, apps)
  }
  apps.add(upgrades)
}

/** A listener would not do: Node calls every one, and those of `ws` and Fastify refuse the paths that they do not know. */
function takeUpgrades(server: EventEmitter, apps: Set<Upgrades>): void {
  const { emit } = server

  server.emit = (event, ...values) => {
    const isTaken =
      event === 'upgrade' && [...apps].some(({ listener }) => listener(...(values as Parameters<typeof listener>)))
    return isTaken || emit.call(server, event, ...values)
  }
}

/** Node reports no upgrade while nothing listens. It gives way to a real listener, since Hono's acts only when alone. */
function keepStandIn(server: EventEmitter): void {
  const fillIn = (): void => {
    if (server.listenerCount('upgrade') === 0) server.on('upgrade', standIn)
  }

  fillIn()
  server.on('newListener', (event, listener) => {
    if (event === 'upgrade' && listener !== standIn) server.off('upgrade', standIn)
  })
  server.on('removeListener', (event, listener) => {
    if (event === 'upgrade' && listener !== standIn) fillIn()
  })
}

function standIn(_: IncomingMessage, socket: Duplex): void {
  socket.on('error', () => {}).end('HTTP/1.1 404 Not Found\r\nconnection: close\r\n\r\n', () => socket.destroy())
}

/**
 * To a server with no listener, a request with an Upgrade header is an ordinary one, as are those that Java's client
 * sends with `Upgrade: h2c`. The stand-in must not change that. Node 20 has no option for it, but goes by the request's
 * `upgrade`, and keeps the class of its requests under a symbol.
 */
function keepOthersOrdinary(server: EventEmitter, apps: Set<Upgrades>): void {
  const slots = server as unknown as Record<symbol, typeof IncomingMessage>
  const slot = Object.getOwnPropertySymbols(server).find(({ description }) => description === 'IncomingMessage')
  if (!slot) return

  slots[slot] = class extends (slots[slot] ?? IncomingMessage) {
    declare asksForUpgrade: boolean

    get upgrade(): boolean {
      if (!this.asksForUpgrade) return false
      const hostDecides = this.method === 'CONNECT' || !server.listeners('upgrade').includes(standIn)
      return hostDecides || [...apps].some(({ isOurs }) => isOurs(this))
    }

    set upgrade(value: boolean) {
      this.asksForUpgrade = value
    }
  }
}
