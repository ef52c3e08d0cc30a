import { setTimeout as sleep } from 'node:timers/promises'
import type { Limits } from '../../server/core/options/limits.ts'
import type { Responder } from '../fetch/fetch.ts'
import { type BindServer, createCertificateError } from '../listen.ts'
import { type BunServer, bun } from '../platforms.ts'
import { maxIdleTimeout, toIdleTimeout } from './keep-alive.ts'
import type { BunWebSocket } from './sockets.ts'

/** In seconds. With a shorter idle timeout, Bun may close a connection at once. */
const minIdleTimeout = 5

export function bindOnBun(respond: Responder, websocket: BunWebSocket, { stall, keepAlive }: Limits): BindServer {
  const keepAliveSeconds = toIdleTimeout(keepAlive)

  /** Bun has one timeout for each connection. It is `limits.stall` until the first request, and then `keepAlive`. */
  function handleRequest(request: Request, server: BunServer): ReturnType<Responder> {
    server.timeout(request, keepAliveSeconds)
    return respond(request, server, false)
  }
  return async ({ socket, port, host, tls }) => {
    // Bun's own error does not distinguish a bad certificate from a bad port.
    if (tls) await checkCertificate(tls)

    const server = (bun as NonNullable<typeof bun>).serve({
      ...(socket ? { unix: socket } : { port, hostname: host }),
      ...(tls && { tls }),
      // By default, Bun shows errors to the client, and lets a second server share the port.
      development: false,
      reusePort: false,
      idleTimeout: stall === Infinity ? 0 : Math.min(Math.max(Math.ceil(stall / 1000), minIdleTimeout), maxIdleTimeout),
      // Kingpost enforces its own body limits, with errors that name the limit.
      maxRequestBodySize: Number.MAX_SAFE_INTEGER,
      fetch: handleRequest,
      websocket: websocket(),
    })
    return { port: server.port ?? 0, close: (deadline) => close(server, deadline) }
  }
}

async function checkCertificate(tls: { cert: string | Buffer; key: string | Buffer }): Promise<void> {
  const { createSecureContext } = await import('node:tls')
  try {
    createSecureContext(tls)
  } catch (error) {
    throw createCertificateError(error)
  }
}

async function close(server: BunServer, deadline: AbortSignal): Promise<void> {
  let isStopped = false
  server.stop().then(() => {
    isStopped = true
  })

  while (!isStopped && !deadline.aborted) {
    server.closeIdleConnections?.()
    await sleep(20)
  }
  // This promise is not awaited, because it would wait for a call that never ends.
  server.stop(true)
}
