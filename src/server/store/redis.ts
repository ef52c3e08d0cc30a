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
  /** Options for `tls.connect`, such as `ca`, `cert` and `key`. They turn TLS on. */
  tls?: ConnectionOptions | undefined
}

/** Each key is `PREFIX:1:KEY`, and has an expiry. In a cluster, a cached result starts with `"`. */
const format = 1

/**
 * Creates a store in Redis or Valkey, which several machines can share. It requires the `ioredis` package.
 *
 * `server` is a URL, or your own ioredis `Redis` or `Cluster`. Kingpost opens its own connections with that client's
 * options, and never uses, changes or closes the client itself.
 *
 * @example redisStore('redis://10.0.0.9', { prefix: 'shop' })
 * @example redisStore('redis+cluster://10.0.0.1:6379,10.0.0.2:6379')
 * @example redisStore('redis+sentinel://10.0.0.1:26379,10.0.0.2:26379/mymaster')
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
  if (tls) throw new TypeError("redisStore: tls goes with a URL. Put it among your ioredis client's own options.")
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
