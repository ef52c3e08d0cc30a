// How the store's entries are kept on a single Redis and in a cluster. All keys and values here are already escaped.

import { loadIoredis } from './driver.ts'
import type { RedisConnection } from './redis-connection.ts'
import type { ClusterClient, ScriptValue } from './redis-driver.ts'
import { boundedMark } from './redis-scripts.ts'

export interface RedisEntries {
  get(key: string): Promise<string | null>
  run(script: 'put' | 'swap' | 'take' | 'probe', key: string, ...values: ScriptValue[]): Promise<number>
  putBounded(key: string, value: string, ttl: number, capacity: number): Promise<unknown>
  /** Returns keys that start with `start`, so that every primary has one of them. */
  spreadKeys(start: string): Promise<string[]>
}

export function createSingleEntries(redis: RedisConnection, queue: string): RedisEntries {
  return {
    get: (key) => redis.send((client) => client.get(key)),
    run: (script, key, ...values) => redis.send((client) => client[script](key, queue, ...values)),
    putBounded: (key, ...values) => redis.send((client) => client.putBounded(key, queue, ...values)),
    spreadKeys: async (start) => [start],
  }
}

/** With this many keys to choose from, a primary that has 2% of the slots almost surely has one of the keys. */
const candidateCount = 512

/**
 * The entries spread over all nodes, and the queue of `setBounded` is on one node. So `setBounded` takes several steps.
 * If a step fails, an entry may outlast its place in the queue, but never its time to live.
 */
export function createClusterEntries(redis: RedisConnection, queue: string): RedisEntries {
  let candidates: { key: string; slot: number }[] | undefined

  return {
    async get(key) {
      const value = await redis.send((client) => client.get(key))
      return value?.startsWith(boundedMark) ? value.slice(1) : value
    },

    async run(script, key, ...values) {
      const [result, leftQueue] = await redis.send((client) => client[script]<[number, number]>(key, ...values))
      // The write has succeeded, and a key that stays in the queue only takes up a place there.
      if (leftQueue) await redis.send((client) => client.dequeue(queue, key)).catch(() => {})
      return result
    },

    async putBounded(key, value, ttl, capacity) {
      // The key joins the queue first, so that nothing is written while the queue cannot limit it.
      const evicted = await redis.send((client) => client.enqueue<string[]>(queue, key, ttl, capacity))
      await Promise.all([
        redis.send((client) => client.put(key, boundedMark + value, ttl)),
        ...evicted.map((oldest) => redis.send((client) => client.evict(oldest))),
      ])
    },

    async spreadKeys(start) {
      const { Command } = await loadIoredis()
      candidates ??= Array.from({ length: candidateCount }, (_, index) => {
        const key = `${start}:${index}`
        return { key, slot: new Command('get', [key]).getSlot() as number }
      })

      const slots = await redis.send(async (client) => (client as ClusterClient).slots)
      return [...new Map(candidates.map(({ key, slot }) => [slots[slot]?.[0], key])).values()]
    },
  }
}
