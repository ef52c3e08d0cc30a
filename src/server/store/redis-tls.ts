import { connect } from 'node:tls'
import type { DriverClient, DriverOptions, NodeClient } from './redis-driver.ts'
import { waitForReply } from './reply-timeout.ts'

const maxHandshakeTime = 1000

/**
 * Returns a function that finds out why a TLS connection to a cluster or a Sentinel failed. For these, the driver
 * discards the reason and says only that the connection is closed, so the function makes one handshake of its own.
 */
export function createTlsInspector(client: DriverClient): () => Promise<Error | undefined> {
  const { sentinels, sentinelTLS } = client.options
  let target: DriverOptions | undefined = sentinels && { port: 26379, ...sentinels[0], tls: sentinelTLS }

  // A cluster accepts its first nodes in several forms, and this event has a node in the normal form.
  client.once('+node', (node: NodeClient) => {
    target = node.options
  })

  return async () => {
    if (!target?.tls) return undefined
    const { host, port, tls } = target

    const socket = connect({ host, port, ...tls })

    // With TLS 1.3, a server refuses a client's certificate only after the handshake, so this waits for a reply.
    const outcome = new Promise<Error | undefined>((resolve) => {
      socket.on('error', resolve).once('data', () => resolve(undefined))
      socket.once('close', () => resolve(undefined)).write('PING\r\n')
    })
    return waitForReply(outcome, maxHandshakeTime)
      .catch(() => undefined)
      .finally(() => socket.destroy())
  }
}
