export interface HostAndPort {
  host: string
  port: number
}

/** The parts of a Redis URL. */
export interface RedisAddress {
  mode: 'single' | 'cluster' | 'sentinel'
  /** The server, some nodes of the cluster, or some Sentinels. */
  hosts: [HostAndPort, ...HostAndPort[]]
  usesTls: boolean
  /** The name under which the Sentinels know the primary. */
  name: string
  db: number
  family: number
  username: string
  password: string
  sentinelUsername: string
  sentinelPassword: string
}

/**
 * Parses a Redis URL. The driver's own parser accepts almost any text, and lets the query string override Kingpost's
 * settings.
 */
export function parseRedisUrl(text: string): RedisAddress {
  const urls = splitByHost(text.trim()).map((each) => {
    if (!URL.canParse(each)) throw createUrlError('it is not a URL')
    return new URL(each)
  })
  const url = urls[0] as URL

  const scheme = /^(?:redis|valkey)(s?)(?:\+(cluster|sentinel))?:$/.exec(url.protocol)
  if (!scheme) throw createUrlError('its scheme is not redis, rediss, valkey or valkeys')
  if (url.hash) throw createUrlError('it has a #')

  const mode = (scheme[2] ?? 'single') as RedisAddress['mode']
  return {
    mode,
    hosts: urls.map((each) => readHost(each, mode)) as RedisAddress['hosts'],
    usesTls: scheme[1] === 's',
    username: decode(url.username),
    password: decode(url.password),
    ...readPath(url.pathname, mode),
    ...readQuery(url.search, mode),
  }
}

/** Turns the URL of a cluster or of Sentinels into one URL for each host, because `URL` accepts only one host. */
function splitByHost(text: string): string[] {
  const [, start, hosts, end] = /^(\w+\+\w+:\/\/(?:[^/?#]*@)?)([^/?#]*)(.*)$/.exec(text) ?? []
  return hosts?.split(',').map((host) => start + host + end) ?? [text]
}

function readHost({ hostname, port }: URL, mode: RedisAddress['mode']): HostAndPort {
  if (!hostname) throw createUrlError('it has no host')
  if (hostname.includes(',')) throw createUrlError('only a cluster or Sentinels can have several hosts')

  const defaultPort = mode === 'sentinel' ? 26379 : 6379
  return { host: hostname.replace(/^\[|\]$/g, ''), port: Number(port || defaultPort) }
}

function readPath(path: string, mode: RedisAddress['mode']): Pick<RedisAddress, 'name' | 'db'> {
  if (mode === 'sentinel') {
    const [, name, db = ''] = /^\/([^/]+)(?:\/(\d*))?$/.exec(path) ?? []
    if (!name) throw createUrlError("its path must be the primary's name, with an optional database number")
    return { name: decode(name), db: Number(db) }
  }

  if (!/^\/?\d*$/.test(path)) throw createUrlError('its path is not a database number')
  const db = Number(path.slice(1))
  if (mode === 'cluster' && db !== 0) throw createUrlError('a cluster has only database 0')
  return { name: '', db }
}

function readQuery(
  search: string,
  mode: RedisAddress['mode'],
): Pick<RedisAddress, 'family' | 'sentinelUsername' | 'sentinelPassword'> {
  // A plus sign in a password must not be read as a space.
  const query = new URLSearchParams(search.replaceAll('+', '%2B'))
  const known = mode === 'sentinel' ? ['family', 'sentinelUsername', 'sentinelPassword'] : ['family']
  if ([...query.keys()].some((name) => !known.includes(name)))
    throw createUrlError(`its query may have only ${known.join(', ')}`)
  if (!/^[046]$/.test(query.get('family') ?? '0')) throw createUrlError('its family is not 4, 6 or 0')

  return {
    family: Number(query.get('family')),
    sentinelUsername: query.get('sentinelUsername') ?? '',
    sentinelPassword: query.get('sentinelPassword') ?? '',
  }
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    throw createUrlError('it has a % that is not valid percent-encoding')
  }
}

/** The message quotes nothing from the URL, because any part of a malformed URL could be the password. */
function createUrlError(reason: string): TypeError {
  return new TypeError(
    `The Redis URL is malformed: ${reason}. Write redis://user:password@host:6379/0, redis+cluster://host1,host2 or ` +
      'redis+sentinel://host1,host2/name (rediss for TLS; user, password, port and database are optional), and ' +
      'percent-encode the password.',
  )
}
