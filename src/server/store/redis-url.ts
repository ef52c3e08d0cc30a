import { isIP } from 'node:net'

/** Where a Redis server is and how to sign in, in the names that ioredis uses. */
export interface RedisAddress {
  host: string
  port: number
  db: number
  family: number
  username: string
  password: string
  tls?: { servername?: string }
}

/** Reads a Redis URL. The driver's own reader takes almost any text, and lets a query override our settings. */
export function parseRedisUrl(text: string): RedisAddress {
  if (!URL.canParse(text)) throw createUrlError('it is not a URL')

  const url = new URL(text)
  if (url.protocol !== 'redis:' && url.protocol !== 'rediss:') throw createUrlError('its scheme is not redis or rediss')
  if (!url.hostname) throw createUrlError('it has no host')
  if (!/^\/?\d*$/.test(url.pathname) || url.hash) throw createUrlError('what follows the host is not a database number')
  if (!/^(\?family=[046])?$/.test(url.search)) throw createUrlError('its query is not family=4, family=6 or family=0')

  const host = url.hostname.replace(/^\[|\]$/g, '')
  return {
    host,
    port: Number(url.port || 6379),
    db: Number(url.pathname.slice(1)),
    family: Number(url.searchParams.get('family')),
    username: decode(url.username),
    password: decode(url.password),
    // Hosted servers are told apart by this name, which may not be an IP address (RFC 6066, section 3).
    ...(url.protocol === 'rediss:' && { tls: isIP(host) ? {} : { servername: host } }),
  }
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    throw createUrlError('its user or password has a stray %')
  }
}

/** Quotes nothing of the URL: in a malformed one, any part may be the password. */
function createUrlError(reason: string): TypeError {
  return new TypeError(
    `The Redis URL is malformed: ${reason}. Write redis://user:password@host:6379/0 (rediss:// for TLS; ` +
      'only the host is required), and percent-encode the password.',
  )
}
