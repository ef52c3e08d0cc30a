import { existsSync } from 'node:fs'
import { BlockList, isIP } from 'node:net'
import { networkInterfaces } from 'node:os'

/** Only this machine can reach a server that listens on this address. */
export const defaultHost = '127.0.0.1'

/** Docker and Podman create these files. */
const containerFiles = ['/.dockerenv', '/run/.containerenv']
/** Kubernetes, Amazon ECS, Cloud Run and systemd set these variables. */
const containerVariables = ['KUBERNETES_SERVICE_HOST', 'ECS_CONTAINER_METADATA_URI_V4', 'K_SERVICE', 'container']

export interface HostChoice {
  host: string
  /** One line of advice, if the server is probably not where its user expects it. */
  hint: string | undefined
}

/** Chooses the address to listen on: `given`, or else the `HOST` environment variable, or else the default. */
export function chooseHost(given: string | undefined): HostChoice {
  const variable = process.env.HOST?.trim()
  const host = given ?? (variable ? parseHostVariable(variable) : defaultHost)
  if (host) return { host, hint: createContainerHint(host, given ? '--host 0.0.0.0' : 'HOST=0.0.0.0') }

  const cause = `HOST=${variable} is ignored, because it is not an IP address of this machine.`
  return { host: defaultHost, hint: `${cause} To let other machines connect, set HOST=0.0.0.0.` }
}

export function createContainerHint(host: string, fix: string): string | undefined {
  if (!/^(localhost|127\.[\d.]+|::1)$/i.test(host)) return undefined

  const isContainer = containerVariables.some((name) => process.env[name]) || containerFiles.some(existsSync)
  return isContainer ? `Nothing outside this container can connect to ${host}. Use ${fix} to allow that.` : undefined
}

/**
 * Returns undefined for a value that was probably meant for another program. tcsh sets `HOST` to the machine's name,
 * conda sets it to a compiler target, and apps use it for their public name or their database. Such a value must
 * neither open the server to the network nor stop the start.
 */
function parseHostVariable(value: string): string | undefined {
  const host = value.replace(/^\[(.*)\]$/, '$1')
  return host.toLowerCase() === 'localhost' || isOwnAddress(host) ? host : undefined
}

function isOwnAddress(host: string): boolean {
  if (!isIP(host)) return false

  const family = isIP(host) === 6 ? 'ipv6' : 'ipv4'
  const list = new BlockList()
  list.addAddress('0.0.0.0')
  list.addAddress('::', 'ipv6')
  list.addSubnet('127.0.0.0', 8)
  if (list.check(host, family)) return true

  for (const { address } of Object.values(networkInterfaces()).flatMap((each) => each ?? []))
    list.addAddress(address, isIP(address) === 6 ? 'ipv6' : 'ipv4')
  return list.check(host, family)
}
