import { StartError } from '../../../contract/start-error.ts'
import { createRetryQueue, type RetryQueue } from '../../store/retry-queue.ts'
import type { Store } from '../../store/store.ts'
import { fail } from '../call/failure.ts'
import type { Logger } from './logger.ts'

/** Wraps the app's store. The store opens on first use, and every store error becomes an `UNAVAILABLE` failure. */
export interface AppStore extends Omit<Store, 'open'> {
  open(): Promise<unknown>
  retryQueue: RetryQueue
}

const errorLogInterval = 5000

export function createAppStore(configured: Store | undefined, logger: Logger): AppStore {
  let opening: Promise<Store> | undefined
  let opened: Store | undefined
  let isDown = false
  let nextLogTime = 0
  const retryQueue = createRetryQueue()

  async function connect(): Promise<Store> {
    const store = configured ?? (await createDefaultStore())

    await store.open({
      down(error) {
        isDown = true
        logger.error({ err: error }, 'The store cannot be reached. Calls that need it fail until it is back.')
      },
      up() {
        if (isDown) logger.info({}, 'The store is back.')
        isDown = false
        void retryQueue.flush()
      },
    })
    opened = store
    return store
  }

  function open(): Promise<Store> {
    opening ??= connect().catch((error: Error) => {
      opening = undefined
      const subject = !configured && readRedisUrl() ? 'The store that REDIS_URL names' : 'The store'
      throw new StartError(`${subject} cannot be opened: ${error.message}`)
    })
    return opening
  }

  async function withStore<Value>(action: (store: Store) => Promise<Value>): Promise<Value> {
    try {
      return await action(opened ?? (await open()))
    } catch (error) {
      // Without these conditions, a failing store would write one log line for every call.
      if (!isDown && Date.now() > nextLogTime) {
        logger.error({ err: error }, 'The store failed.')
        nextLogTime = Date.now() + errorLogInterval
      }
      throw fail('UNAVAILABLE', { message: 'The service cannot reach its store. Try again shortly.' })
    }
  }

  return {
    open,
    retryQueue,
    get: (key) => withStore((store) => store.get(key)),
    set: (key, value, ttl) => withStore((store) => store.set(key, value, ttl)),
    setBounded: (key, value, ttl, capacity) => withStore((store) => store.setBounded(key, value, ttl, capacity)),
    swap: (key, expected, next, ttl) => withStore((store) => store.swap(key, expected, next, ttl)),
    delete: (key) => withStore((store) => store.delete(key)),
    take: (key, limit, window, spend) => withStore((store) => store.take(key, limit, window, spend)),

    async close() {
      const store = await opening?.catch(() => undefined)
      await retryQueue.flush()
      retryQueue.clear()
      opening = opened = undefined
      await store?.close()
    },
  }
}

export function readRedisUrl(): string | undefined {
  return process.env.REDIS_URL?.trim() || undefined
}

async function createDefaultStore(): Promise<Store> {
  const url = readRedisUrl()
  return url
    ? (await import('../../store/redis.ts')).redisStore(url)
    : (await import('../../store/memory.ts')).memoryStore()
}
