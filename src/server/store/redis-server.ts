import type { ConnectionOptions } from 'node:tls'
import type { DriverClient, RedisClient } from './redis-driver.ts'
import { type HostAndPort, parseRedisUrl, type RedisAddress } from './redis-url.ts'

/** A single Redis, a cluster, or a primary that Sentinels watch. */
export interface RedisServer {
  /** The server's address as people read it. It has no credentials. */
  label: string
  db: number
  isCluster: boolean
  /** The text that the user's own client puts before every key. */
  keyPrefix: string
  /** The passwords, which must not appear in any error. */
  secrets: string[]
  source: { client: DriverClient } | { address: RedisAddress; tls: ConnectionOptions | undefined }
}

/** Describes the server that a URL names. `tls` turns TLS on, whatever the URL's scheme. */
export function describeUrl(url: string, tls?: ConnectionOptions): RedisServer {
  const address = parseRedisUrl(url)
  return {
    label: formatLabel(address.hosts, address.name),
    db: address.db,
    isCluster: address.mode === 'cluster',
    keyPrefix: '',
    secrets: [address.password, address.sentinelPassword].filter(Boolean),
    source: { address, tls },
  }
}

/** Describes the server that a user's client leads to. Kingpost only reads that client's options. */
export function describeClient(given: RedisClient): RedisServer {
  const client = given as unknown as DriverClient
  const { options } = client
  const hosts = client.isCluster ? client.startupNodes : (options.sentinels ?? [options])

  return {
    label: options.path || formatLabel(hosts, options.sentinels && options.name),
    db: options.db ?? 0,
    isCluster: client.isCluster,
    keyPrefix: options.keyPrefix ?? '',
    secrets: [options.password, options.sentinelPassword, options.redisOptions?.password].filter(Boolean) as string[],
    source: { client },
  }
}

function formatLabel(hosts: (string | number | Partial<HostAndPort>)[], primaryName: string | undefined): string {
  const names = hosts.map((each) => {
    if (typeof each === 'object') return `${each.host ?? 'localhost'}:${each.port ?? 6379}`
    return String(each).replace(/^.*(@|\/\/)|[/?].*$/g, '')
  })
  return names.sort().join(',') + (primaryName ? `/${primaryName}` : '')
}
