import { randomUUID } from 'node:crypto'
import type { AppStore } from '../app/app-store.ts'
import { getDefinition, type Handler } from '../app/definitions.ts'
import type { CacheTarget } from '../call/context.ts'
import { digest } from '../sessions/secrets.ts'

/**
 * Each tag has a random version, which is part of the key of every result that carries the tag. Invalidating forgets
 * the version, so a result that was being computed at that moment is out of reach as well.
 */
export interface CacheTags {
  /** Says under which name a function's results are cached. */
  register(handler: Handler, name: string): void
  getVersions(tags: string[], ttl: number): Promise<string[]>
  invalidate(targets: CacheTarget[]): Promise<void>
}

const hour = 3_600_000

export function createCacheTags(store: AppStore): CacheTags {
  const names = new Map<Handler, string[]>()
  /** Invalidations that the store was not there for. They must land before its entries are believed again. */
  const pendingKeys = new Set<string>()

  async function flushPending(): Promise<void> {
    await Promise.all([...pendingKeys].map((key) => store.delete(key).then(() => pendingKeys.delete(key))))
  }

  function retryLater(key: string): void {
    pendingKeys.add(key)
    // Other processes go on serving the old results, so this cannot wait until the cache is next read here.
    store.retryQueue.add('invalidations', flushPending, Infinity)
  }

  async function getVersion(tag: string, ttl: number): Promise<string> {
    const known = await store.get(toVersionKey(tag))
    if (known !== undefined) return known

    const fresh = randomUUID()
    return (await store.swap(toVersionKey(tag), undefined, fresh, Math.max(ttl * 10, hour)))
      ? fresh
      : ((await store.get(toVersionKey(tag))) ?? fresh)
  }

  function resolveTags(target: CacheTarget): string[] {
    if (typeof target === 'string') return [target]

    const inner = getDefinition(target)?.handler
    const found = inner ? resolveTags(inner) : names.get(target)
    if (!found)
      throw new TypeError(`invalidate() was given ${target?.name || 'a value'}, which is not served with a cache.`)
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
 * Callers can make up tags without end, through the input, so tags share 2 ** 18 versions. Two that meet in one
 * are invalidated together, which costs only a miss.
 */
function toVersionKey(tag: string): string {
  return `version:${digest(tag).slice(0, 3)}`
}
