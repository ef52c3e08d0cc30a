// The server of one version of the app under `kingpost dev`. Only the watcher's proxy (dev-proxy.ts) may call it.
import type { IncomingMessage } from 'node:http'
import type { RunningServer } from '../../adapters/listen.ts'
import type { NodeListener } from '../../adapters/node/listener.ts'
import { bindOnNode } from '../../adapters/node/server.ts'
import type { NodeUpgrades, UpgradeListener } from '../../adapters/node/upgrade.ts'
import type { Settings } from '../../server/core/options/settings.ts'
import { clientHeader, privateHost } from './dev-messages.ts'

export function startPrivateServer(
  listener: NodeListener,
  upgrades: NodeUpgrades,
  settings: Settings,
  token: string,
): Promise<Omit<RunningServer, 'url'>> {
  const handleRequest: NodeListener = (request, response) => {
    if (adoptClient(request as IncomingMessage, token)) listener(request, response)
  }
  const handleUpgrade: UpgradeListener = (request, socket, head) =>
    adoptClient(request, token) && upgrades.listener(request, socket, head)

  // The proxy closes its idle connections itself. If this server did, it could do so just as a request is sent.
  const limits = { ...settings.limits, keepAlive: Infinity }
  const bind = bindOnNode(handleRequest, { ...upgrades, listener: handleUpgrade }, { ...settings, limits })
  return bind({ host: privateHost, port: 0 })
}

/**
 * Makes the request look as it did when it reached the proxy. Without the token, the connection is closed, because any
 * user of this machine can reach the port, even if the public address is a Unix socket.
 */
function adoptClient({ headers, rawHeaders, socket }: IncomingMessage, token: string): boolean {
  // The proxy adds its header after all of the client's headers, which may include one of the same name.
  const index = rawHeaders.lastIndexOf(clientHeader)
  const [given, address, isEncrypted] = index < 0 ? [] : (rawHeaders[index + 1]?.split(' ') ?? [])
  if (given !== token) {
    socket.destroy()
    return false
  }

  delete headers[clientHeader]
  rawHeaders.splice(index, 2)
  Object.defineProperty(socket, 'remoteAddress', { value: address, configurable: true })
  if (isEncrypted === 'true') Object.assign(socket, { encrypted: true })
  return true
}
