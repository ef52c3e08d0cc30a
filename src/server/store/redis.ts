import { escapeText, unescapeText } from './escape.ts'
import { connectToRedis, type RedisConnection } from './redis-connection.ts'
import type { ScriptName } from './redis-scripts.ts'
import { parseRedisUrl } from './redis-url.ts'
import { type StoreConnection, shareConnection } from './shared-connection.ts'
import type { Store } from './store.ts'

const format = 1

/**
 * Creates a store in Redis, which several machines can share. Its keys start with `prefix` (default `'kingpost'`). It
 * requires the `ioredis` package.
 */
export function redisStore(url: string, { prefix = 'kingpost' }: { prefix?: string } = {}): Store {
  const address = parseRedisUrl(url)
  return shareConnection('Redis', async (events) =>
    toStoreConnection(await connectToRedis(address, events), `${prefix}:${format}:`),
  )
}

function toStoreConnection(redis: RedisConnection, namespace: string): StoreConnection {
  // Every entry's key has a colon after its kind, so no entry can have the same key as the queue.
  const queue = `${namespace}bounded`

  function run(script: ScriptName, key: string, ...values: (string | number)[]): Promise<number> {
    return redis.send((commands) => commands[script](namespace + escapeText(key), queue, ...values))
  }

  return {
    async get(key): Promise<string | undefined> {
      const text = await redis.send((commands) => commands.get(namespace + escapeText(key)))
      return text === null ? undefined : unescapeText(text)
    },

    async set(key, value, ttl): Promise<void> {
      await run('put', key, escapeText(value), Math.ceil(ttl))
    },

    async setBounded(key, value, ttl, capacity): Promise<void> {
      await run('putBounded', key, escapeText(value), Math.ceil(ttl), capacity)
    },

    async swap(key, expected, next, ttl): Promise<boolean> {
      const write = next === undefined ? ['', 0] : [escapeText(next), Math.ceil(ttl)]
      const condition = expected === undefined ? [] : [escapeText(expected)]
      return (await run('swap', key, ...write, ...condition)) === 1
    },

    async delete(key): Promise<void> {
      await run('put', key, '', 0)
    },

    take: (key, limit, window, spend) => run('take', key, limit, window, spend ? 1 : 0),
    close: redis.close,
  }
}
