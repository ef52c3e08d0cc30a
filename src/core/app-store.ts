import type { Store } from '../store/store.ts'
import { fail } from './failure.ts'
import type { Logger } from './logger.ts'
import { StartError } from './start-error.ts'

/** An app's store. It opens when first needed, and whatever goes wrong with it comes out as `UNAVAILABLE`. */
export interface AppStore extends Omit<Store, 'open'> {
  open(): Promise<unknown>
  /** Called each time that a lost connection is back. */
  onRecovery: (() => void) | undefined
}

export function createAppStore(given: Store | undefined, logger: Logger): AppStore {
  let opening: Promise<Store> | undefined
  let opened: Store | undefined
  let quietUntil = 0

  async function connect(): Promise<Store> {
    const store = given ?? (await defaultStore())

    await store.open({
      down(error) {
        quietUntil = Infinity
        logger.error({ err: error }, 'The store cannot be reached. Calls that need it fail until it is back.')
      },
      up() {
        if (quietUntil === Infinity) logger.info({}, 'The store is back.')
        quietUntil = 0
        appStore.onRecovery?.()
      },
    })
    opened = store
    return store
  }

  function open(): Promise<Store> {
    opening ??= connect().catch((error: Error) => {
      opening = undefined
      throw new StartError(`The store cannot be opened: ${error.message}`)
    })
    return opening
  }

  async function use<Value>(action: (store: Store) => Promise<Value>): Promise<Value> {
    try {
      return await action(opened ?? (await open()))
    } catch (error) {
      // A store that is down would otherwise be logged once for every call.
      if (Date.now() > quietUntil) logger.error({ err: error }, 'The store failed.')
      quietUntil = Math.max(quietUntil, Date.now() > quietUntil ? Date.now() + 5000 : 0)
      throw fail('UNAVAILABLE', { message: 'The service cannot reach its store. Try again shortly.' })
    }
  }

  const appStore: AppStore = {
    open,
    onRecovery: undefined,
    get: (key) => use((store) => store.get(key)),
    set: (key, value, ttl) => use((store) => store.set(key, value, ttl)),
    setBounded: (key, value, ttl, capacity) => use((store) => store.setBounded(key, value, ttl, capacity)),
    swap: (key, expected, next, ttl) => use((store) => store.swap(key, expected, next, ttl)),
    delete: (key) => use((store) => store.delete(key)),
    take: (key, limit, window, spend) => use((store) => store.take(key, limit, window, spend)),

    async close() {
      const store = await opening?.catch(() => undefined)
      opening = opened = undefined
      await store?.close()
    },
  }
  return appStore
}

async function defaultStore(): Promise<Store> {
  const url = process.env.REDIS_URL?.trim()
  return url ? (await import('../store/redis.ts')).redisStore(url) : (await import('../store/memory.ts')).memoryStore()
}
