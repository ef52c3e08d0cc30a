import { randomUUID } from 'node:crypto'
import type { CacheTarget } from '../call/context.ts'
import type { AppStore } from './app-store.ts'
import { getDefinition, type Handler } from './definitions.ts'
import { digest } from './secrets.ts'

/**
 * Tracks the versions of cache tags. Each tag has a random version, which is part of the cache key of every result with
 * that tag. Invalidating a tag deletes its version. That also makes a result unreachable if it is still being computed.
 */
export interface CacheTags {
  /** Records the name under which a function's results are cached. */
  register(handler: Handler, name: string): void
  getVersions(tags: string[], ttl: number): Promise<string[]>
  invalidate(targets: CacheTarget[]): Promise<void>
}

const hour = 3_600_000

export function createCacheTags(store: AppStore): CacheTags {
  const names = new Map<Handler, string[]>()
  /** Invalidations that failed because the store was unavailable. They must succeed before the cache is read again. */
  const pendingKeys = new Set<string>()

  async function flushPending(): Promise<void> {
    await Promise.all([...pendingKeys].map((key) => store.delete(key).then(() => pendingKeys.delete(key))))
  }

  function retryLater(key: string): void {
    pendingKeys.add(key)
    // Other processes keep serving the stale results, so the retry cannot wait until this process next reads the cache.
    store.retryQueue.add('invalidations', flushPending, Infinity)
  }

  async function getVersion(tag: string, ttl: number): Promise<string> {
    const known = await store.get(toVersionKey(tag))
    if (known !== undefined) return known

    const fresh = randomUUID()
    if (await store.swap(toVersionKey(tag), undefined, fresh, Math.max(ttl * 10, hour))) return fresh
    // Another call created the version first.
    return (await store.get(toVersionKey(tag))) ?? fresh
  }

  function resolveTags(target: CacheTarget): string[] {
    if (typeof target === 'string') return [target]

    const inner = getDefinition(target)?.handler
    const found = inner ? resolveTags(inner) : names.get(target)
    if (!found)
      throw new TypeError(
        `invalidate() was given ${target?.name || 'a value'}, which is not served with a cache. Pass a tag, or a query that has the cache option.`,
      )
    return found
  }

  return {
    register(handler, name) {
      names.set(handler, [...(names.get(handler) ?? []), name])
    },

    async getVersions(tags, ttl) {
      if (pendingKeys.size > 0) await flushPending()
      return Promise.all(tags.map((tag) => getVersion(tag, ttl)))
    },

    async invalidate(targets) {
      const keys = targets.flatMap(resolveTags).map(toVersionKey)
      await Promise.all(keys.map((key) => store.delete(key).catch(() => retryLater(key))))
    },
  }
}

/**
 * Returns the store key of a tag's version. Callers can create any number of tags through the input, so all tags share
 * 2 ** 18 keys. Two tags with the same key are invalidated together, which only causes a cache miss.
 */
function toVersionKey(tag: string): string {
  return `version:${digest(tag).slice(0, 3)}`
}
