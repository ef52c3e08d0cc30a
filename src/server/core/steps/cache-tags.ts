import { randomUUID } from 'node:crypto'
import type { AppStore } from '../app/app-store.ts'
import { definitionOf, type Handler } from '../app/definitions.ts'
import type { CacheTarget } from '../call/context.ts'
import { digest } from '../sessions/secrets.ts'

/**
 * Each tag has a random version, which is part of the key of every result that carries the tag. Invalidating forgets
 * the version, so a result that was being computed at that moment is out of reach as well.
 */
export interface CacheTags {
  /** Says under which name a function's results are cached. */
  register(handler: Handler, name: string): void
  versionsOf(tags: string[], ttl: number): Promise<string[]>
  invalidate(targets: CacheTarget[]): Promise<void>
}

const hour = 3_600_000

export function createCacheTags(store: AppStore): CacheTags {
  const names = new Map<Handler, string[]>()
  /** Invalidations that the store was not there for. They must land before its entries are believed again. */
  const owed = new Set<string>()

  async function settleOwed(): Promise<void> {
    await Promise.all([...owed].map((key) => store.delete(key).then(() => owed.delete(key))))
  }

  function owe(key: string): void {
    owed.add(key)
    // Other processes go on serving the old results, so this cannot wait until the cache is next read here.
    store.backlog.add('invalidations', settleOwed, Infinity)
  }

  async function versionOf(tag: string, ttl: number): Promise<string> {
    const known = await store.get(keyOf(tag))
    if (known !== undefined) return known

    const fresh = randomUUID()
    return (await store.swap(keyOf(tag), undefined, fresh, Math.max(ttl * 10, hour)))
      ? fresh
      : ((await store.get(keyOf(tag))) ?? fresh)
  }

  function tagsOf(target: CacheTarget): string[] {
    if (typeof target === 'string') return [target]

    const inner = definitionOf(target)?.handler
    const found = inner ? tagsOf(inner) : names.get(target)
    if (!found)
      throw new TypeError(`invalidate() was given ${target?.name || 'a value'}, which is not served with a cache.`)
    return found
  }

  return {
    register(handler, name) {
      names.set(handler, [...(names.get(handler) ?? []), name])
    },

    async versionsOf(tags, ttl) {
      if (owed.size > 0) await settleOwed()
      return Promise.all(tags.map((tag) => versionOf(tag, ttl)))
    },

    async invalidate(targets) {
      const keys = targets.flatMap(tagsOf).map(keyOf)
      await Promise.all(keys.map((key) => store.delete(key).catch(() => owe(key))))
    },
  }
}

/**
 * Callers can make up tags without end, through the input, so tags share 2 ** 18 versions. Two that meet in one
 * are invalidated together, which costs only a miss.
 */
function keyOf(tag: string): string {
  return `version:${digest(tag).slice(0, 3)}`
}
