import { isIP } from 'node:net'

/** The address and credentials of a Redis server, with the option names that ioredis uses. */
export interface RedisAddress {
  host: string
  port: number
  db: number
  family: number
  username: string
  password: string
  tls?: { servername?: string }
}

/**
 * Parses a Redis URL. The driver's own parser accepts almost any text, and lets the query string override Kingpost's
 * settings.
 */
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
    // Hosting providers route by the TLS server name (SNI), which must not be an IP address (RFC 6066, section 3).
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

/** The message quotes nothing from the URL, because any part of a malformed URL could be the password. */
function createUrlError(reason: string): TypeError {
  return new TypeError(
    `The Redis URL is malformed: ${reason}. Write redis://user:password@host:6379/0 (rediss:// for TLS; ` +
      'only the host is required), and percent-encode the password.',
  )
}
