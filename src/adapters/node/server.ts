import { once } from 'node:events'
import { createServer, type Server } from 'node:http'
import { type AddressInfo, Server as NetServer, type Socket } from 'node:net'
import type { Limits } from '../../server/core/options/limits.ts'
import type { Settings } from '../../server/core/options/settings.ts'
import { type BindServer, createCertificateError, type ListenOptions, type RunningServer } from '../listen.ts'
import { bun } from '../platforms.ts'
import { handleClientError } from './client-errors.ts'
import type { NodeListener } from './listener.ts'
import type { NodeUpgrades } from './upgrade.ts'

type ServerUpgrades = Pick<NodeUpgrades, 'listener' | 'Message'>

export function bindOnNode(listener: NodeListener, upgrades: ServerUpgrades, settings: Settings): BindServer {
  return async ({ socket, port, host, tls }) => {
    const server = (await createHttpServer(listener, upgrades, tls, settings.limits)).on('upgrade', upgrades.listener)
    server.on('clientError', (error, connection) => handleClientError(error, connection, settings))
    const close = createGracefulClose(server)

    await once(socket ? server.listen({ path: socket }) : server.listen(port, host), 'listening')
    return { port: socket ? 0 : (server.address() as AddressInfo).port, close }
  }
}

function createGracefulClose(server: Server): RunningServer['close'] {
  const connections = new Set<Socket>()
  const track = (connection: Socket): void => {
    connections.add(connection.on('close', () => connections.delete(connection)))
  }
  // Under TLS, the raw socket also counts the handshake's bytes. Only the TLS socket shows whether a request has begun.
  server.on('connection', track).on('secureConnection', track)

  function closeUnusedConnections(deadline: AbortSignal): void {
    // Node considers a connection idle once its reply has ended, even if much of the reply is still buffered.
    if (![...connections].some((connection) => connection.writableLength > 0)) server.closeIdleConnections()
    // Browsers open connections in advance, and Node does not consider an unused connection idle.
    for (const connection of connections) if (deadline.aborted || connection.bytesRead === 0) connection.destroy()
  }

  return async (deadline) => {
    const timer = setInterval(closeUnusedConnections, 20, deadline)
    // The HTTP server's own `close` must come last. It would drop buffered replies, and stop the timeout for headers.
    // Bun's imitation of the server, which `kingpost dev` uses, stops only at that `close`.
    const { close }: NetServer = bun ? server : NetServer.prototype
    await new Promise((resolve) => close.call(server, resolve))
    clearInterval(timer)
    server.close()
  }
}

async function createHttpServer(
  listener: NodeListener,
  { Message }: ServerUpgrades,
  tls: ListenOptions['tls'],
  { stall, keepAlive }: Limits,
): Promise<Server> {
  const headersTimeout = stall === Infinity ? 0 : Math.ceil(stall)
  // A body must arrive at a minimum rate. A total timeout would cut off a large upload on a slow connection.
  const settings = {
    IncomingMessage: Message,
    headersTimeout,
    requestTimeout: 0,
    // `headersTimeout` may be the shorter of the two. Between requests, Node starts it only at the next request's first byte.
    keepAliveTimeout: keepAlive === Infinity ? 0 : Math.ceil(keepAlive),
    connectionsCheckingInterval: Math.ceil(Math.min(stall / 4, 1000)),
  }
  if (!tls) return createServer(settings, listener)

  try {
    return (await import('node:https')).createServer(
      { ...settings, ...tls, handshakeTimeout: headersTimeout },
      listener,
    )
  } catch (error) {
    throw createCertificateError(error)
  }
}
