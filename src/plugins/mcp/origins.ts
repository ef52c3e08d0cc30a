// MCP requires a server to check where a request comes from, against DNS rebinding: any site can point its own domain
// at a private address, and its pages then share an origin with the server there.
// https://modelcontextprotocol.io/specification/2025-11-25/basic/transports#security-warning
import { isIP } from 'node:net'
import { fail, type PluginHost, type PluginRequest } from '../../index.ts'

const proxyHeaders = ['forwarded', 'x-forwarded-for', 'x-forwarded-host', 'x-forwarded-proto', 'x-real-ip']

export interface Deployment {
  /** Whether the server listens on an address that other machines can reach. */
  isPublic: boolean
  /** The host name in `oauth.resource`. */
  hostname: string | undefined
}

/** Throws for a request from a page of another origin, or for a host name that an attacker may have chosen. */
export function checkOrigin(request: PluginRequest, app: PluginHost, deployment: Deployment): void {
  const { host, hostname } = request.url
  // With `hosts`, and under `kingpost dev`, the app has already refused every name that it does not know.
  const isKnownHost = app.hosts !== undefined || app.dev || isLocalName(hostname) || hostname === deployment.hostname

  if (!isKnownHost && !isDeployed(request, deployment))
    throw fail('FORBIDDEN', {
      message: `This server does not answer to ${hostname}. If it should, list the name in hosts.`,
    })

  const origin = request.header('origin')
  const site = request.header('sec-fetch-site')
  if (origin === undefined && (site === undefined || site === 'same-origin' || site === 'none')) return
  if (app.cors?.origins.some((listed) => listed === '*' || listed === origin)) return

  const page = origin !== undefined && URL.canParse(origin) ? new URL(origin) : undefined
  const isSameOrigin = site === undefined ? page?.host === host : site === 'same-origin'
  // A rebound page cannot use HTTPS, because this server has no certificate for the attacker's name.
  const isSafeName = page?.protocol === 'https:' || (page?.host === host && isKnownHost)
  if (isSameOrigin && isSafeName) return

  throw fail('FORBIDDEN', {
    message: 'A page of another origin may not use this MCP server. If it is yours, list it in cors.origins.',
  })
}

/**
 * Whether the server is more than one for this machine alone, and so has names that Kingpost cannot know. A page can
 * forge a proxy's headers, but its request then still has to pass the check of `Origin`.
 */
function isDeployed(request: PluginRequest, { isPublic }: Deployment): boolean {
  const isFromElsewhere = request.ip === undefined || !isLoopback(request.ip)
  return (
    isPublic ||
    isFromElsewhere ||
    request.url.protocol === 'https:' ||
    proxyHeaders.some((name) => request.header(name) !== undefined)
  )
}

export function isLoopback(host: string): boolean {
  return /^(localhost|127\.[\d.]+|\[?::1\]?)$/.test(host)
}

/** Rebinding needs a name in the public DNS, so an IP address and `localhost` are safe. */
function isLocalName(hostname: string): boolean {
  return isIP(hostname.replace(/^\[|\]$/g, '')) !== 0 || /(^|\.)localhost\.?$/.test(hostname)
}
