import type { ConnectionOptions } from 'node:tls'
import { escapeText, unescapeText } from './escape.ts'
import { createRedisBroker, defaultPrefix } from './redis-broker.ts'
import { checkServer } from './redis-checks.ts'

import type { RedisClient } from './redis-driver.ts'
import { createClusterEntries, createSingleEntries, type RedisEntries } from './redis-entries.ts'
import { describeClient, describeUrl, type RedisServer } from './redis-server.ts'
import { type StoreConnection, shareConnection } from './shared-connection.ts'
import { attachRedisFeatures, probeKey, type Store, type StoreEvents } from './store.ts'

export interface RedisStoreOptions {
  /** The text that every key starts with. Apps that share a database each need their own. Default: `'kingpost'`. */
  prefix?: string | undefined
  /**
   * Options for `tls.connect`, such as `ca` for a private authority, or `cert` and `key` for a client certificate. They
   * turn TLS on. With `REDIS_URL` alone, name the authority's file in `NODE_EXTRA_CA_CERTS`. Default: TLS only for a
   * `rediss` URL.
   *
   * The certificate of each node or Sentinel must be valid for one of the hosts in the URL. If the URL lists Sentinels
   * or several nodes, the certificate may instead be valid for the server's own address.
   */
  tls?: ConnectionOptions | undefined
}

/** Each key is `PREFIX:1:KEY`, and has an expiry. In a cluster, a cached result starts with `"`. */
const format = 1

/**
 * Creates a store in Redis 6.2 or later, or in Valkey, which several machines can share. It requires the `ioredis`
 * package. `server` is a URL, or your own ioredis `Redis` or `Cluster`.
 *
 * | Server | URL |
 * |---|---|
 * | A single server | `redis://user:password@host:6379/0` |
 * | A cluster | `redis+cluster://user:password@host1:6379,host2:6379` |
 * | Sentinels | `redis+sentinel://user:password@host1:26379,host2:26379/mymaster/0` |
 *
 * - The user, the password, the ports and the database are optional. Percent-encode the password.
 * - Write `rediss` instead of `redis` for TLS. `valkey` and `valkeys` mean the same as `redis` and `rediss`.
 * - One node or Sentinel is enough to discover the others. List several, so that the app can start while one is down.
 * - With Sentinels, the user and the password are the primary's. For the Sentinels' own, add
 *   `?sentinelPassword=…&sentinelUsername=…`.
 * - `?family=4` or `?family=6` chooses IPv4 or IPv6.
 *
 * Pass a client for any other option of ioredis, such as `natMap` or a Unix socket. Kingpost never uses, changes or
 * closes that client. It opens its own connections with the client's address, credentials and `keyPrefix`, and with its
 * own timeouts and retries. Set `lazyConnect` if you do not use the client yourself.
 *
 * A wrong password, an untrusted certificate, a missing database or the wrong kind of URL stops the start. If Redis
 * does not answer or refuses writes, the app starts, logs the problem, and reports `degraded`. The health check tries a
 * write on every primary, and publishes a test event if the app has topics.
 *
 * A command times out after 1 s, not counting time in which the event loop is blocked. A command that timed out may
 * still take effect, so a failed call may have changed its session or used up part of its rate limit.
 *
 * Kingpost follows a failover in a cluster, with Sentinels, and behind one address whose old primary becomes read-only.
 * Calls that need Redis fail with `UNAVAILABLE` until there is a new primary. Moving a cluster's slots fails no call.
 * Rate limits use the clock of Redis.
 *
 * When Redis is full under `noeviction`, calls that must write fail with `UNAVAILABLE`. Reading a session, signing out
 * and invalidating the cache still work.
 *
 * @example
 * ```ts
 * import { readFileSync } from 'node:fs'
 * import { Redis } from 'ioredis'
 * import { redisStore } from 'kingpost/store'
 *
 * const overTls = redisStore('rediss://redis.internal', { prefix: 'shop', tls: { ca: readFileSync('ca.pem') } })
 * const overUnixSocket = redisStore(new Redis({ path: '/run/redis/redis.sock', lazyConnect: true }))
 * ```
 */
export function redisStore(server: string | RedisClient, options: RedisStoreOptions = {}): Store {
  checkArguments(server, options)
  const target = typeof server === 'string' ? describeUrl(server, options.tls) : describeClient(server)
  const prefix = target.keyPrefix + (options.prefix ?? defaultPrefix)
  const { store, requireConnection } = shareConnection('Redis', (events) => connect(target, prefix, events))

  return attachRedisFeatures(store, {
    url: typeof server === 'string' ? server.trim() : undefined,
    probe: async () => requireConnection().probe(),
    broker: createRedisBroker(target, prefix),
    brokerWithDefaultPrefix: createRedisBroker(target, defaultPrefix),
  })
}

function checkArguments(server: unknown, { prefix: _, tls, ...unknown }: RedisStoreOptions): void {
  const [name] = Object.keys(unknown)
  if (name) throw new TypeError(`redisStore: there is no option ${name}. For other options, pass an ioredis client.`)
  if (tls !== undefined && (typeof tls !== 'object' || tls === null))
    throw new TypeError('redisStore: tls must be an object of options for tls.connect, such as { ca }.')
  if (typeof server === 'string') return

  const client = server as Partial<RedisClient> | undefined
  if (typeof client?.isCluster !== 'boolean' || typeof client.duplicate !== 'function') {
    const given = server === undefined || server === null ? server : `this ${typeof server}`
    throw new TypeError(`redisStore needs a URL, or a Redis or Cluster of the ioredis package, and not ${given}.`)
  }
  if (tls)
    throw new TypeError(
      'redisStore: tls goes with a URL, not with an ioredis client. Set tls in the options of your client instead.',
    )
}

async function connect(
  server: RedisServer,
  prefix: string,
  events: StoreEvents,
): Promise<StoreConnection & { probe(): Promise<unknown> }> {
  const { connectToRedis } = await import('./redis-connection.ts')
  let isConnected = false
  let onReconnect: (() => unknown) | undefined
  const redis = await connectToRedis(server, {
    down: events.down,
    up() {
      isConnected = true
      events.up()
      onReconnect?.()
    },
  })

  const namespace = `${prefix}:${format}:`
  // Every entry's key has a colon after its kind, so no entry can have the same key as the queue.
  const entries = (server.isCluster ? createClusterEntries : createSingleEntries)(redis, `${namespace}bounded`)
  const probe = async (): Promise<unknown> =>
    Promise.all((await entries.spreadKeys(namespace + probeKey)).map((key) => entries.run('probe', key)))

  // A server that starts late, or that takes over from another, has settings of its own.
  onReconnect = () => checkServer(server, redis, probe, events)
  if (isConnected) await onReconnect()
  return { ...createOperations(entries, namespace), probe, close: () => redis.close() }
}

function createOperations(entries: RedisEntries, namespace: string): Omit<StoreConnection, 'close'> {
  const toKey = (key: string): string => namespace + escapeText(key)

  return {
    async get(key): Promise<string | undefined> {
      const text = await entries.get(toKey(key))
      return text === null ? undefined : unescapeText(text)
    },

    async set(key, value, ttl): Promise<void> {
      await entries.run('put', toKey(key), escapeText(value), Math.ceil(ttl))
    },

    async setBounded(key, value, ttl, capacity): Promise<void> {
      if (ttl > 0) await entries.putBounded(toKey(key), escapeText(value), Math.ceil(ttl), capacity)
      else await entries.run('put', toKey(key), '', 0)
    },

    async swap(key, expected, next, ttl): Promise<boolean> {
      const write = next === undefined ? ['', 0] : [escapeText(next), Math.ceil(ttl)]
      const condition = expected === undefined ? [] : [escapeText(expected)]
      return (await entries.run('swap', toKey(key), ...write, ...condition)) === 1
    },

    async delete(key): Promise<void> {
      await entries.run('put', toKey(key), '', 0)
    },

    take: (key, limit, window, spend) => entries.run('take', toKey(key), limit, window, spend ? 1 : 0),
  }
}
