import { StartError } from '../../../contract/start-error.ts'
import { createRetryQueue, type RetryQueue } from '../../store/retry-queue.ts'
import { getRedisFeatures, isSetupError, probeKey, type Store } from '../../store/store.ts'
import type { ErrorReporter } from '../call/error-reporter.ts'
import { fail } from '../call/failure.ts'
import type { Settings } from '../options/settings.ts'
import { type TopicApp, topicApps } from '../streams/topic-apps.ts'

/** Wraps the app's store. The store opens on first use, and every store error becomes an `UNAVAILABLE` failure. */
export interface AppStore extends Omit<Store, 'open'> {
  /** Opens any store but the default one in memory. Throws if the store or the topics are set up wrongly. */
  start(): Promise<void>
  /** Rejects if the app cannot write to its store, or cannot publish to its topics. */
  probe(): Promise<unknown>
  retryQueue: RetryQueue
  topicApp: TopicApp
}

const errorLogInterval = 5000

export function createAppStore(
  { store: configured, logger, parts }: Settings,
  errors: ErrorReporter,
  onWrite: (key: string) => void,
): AppStore {
  let opening: Promise<Store> | undefined
  let opened: Store | undefined
  let isDown = false
  let nextLogTime = 0
  let starting: Promise<void> | undefined
  let probing: Promise<unknown> | undefined
  const retryQueue = createRetryQueue()
  const topicApp = { store: configured }

  async function connect(): Promise<Store> {
    const store = configured ?? (await createDefaultStore(parts))
    let setupError: Error | undefined

    await store.open({
      warn: (message) => logger.warn({}, message),
      down(error) {
        isDown = true
        const message = 'The store cannot be reached. Calls that need it fail until it is back.'
        if (!opened && isSetupError(error)) setupError = error
        else errors.report(error, { source: 'store', message })
      },
      up() {
        if (isDown) logger.info({}, 'The store is back.')
        isDown = false
        void retryQueue.flush()
      },
    })
    if (setupError) {
      isDown = false
      await store.close()
      throw setupError
    }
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

  async function start(): Promise<void> {
    const [topicError] = await Promise.all([
      topicApps.probe?.(topicApp).then(
        () => undefined,
        (error: Error) => error,
      ),
      (configured || (readRedisUrl() && parts.sharedState)) && open(),
    ])

    if (topicError && isSetupError(topicError)) throw new StartError(`Topics cannot be used: ${topicError.message}`)
    if (topicError && !isDown)
      logger.warn(
        {},
        `Kingpost could not publish a test event at the start, so topics will fail. ${topicError.message}`,
      )
    topicApps.running.add(topicApp)
  }

  function probe(store: Store): Promise<unknown> {
    const writing = getRedisFeatures(store)?.probe() ?? store.set(probeKey, '', 1000).then(() => store.get(probeKey))
    return Promise.all([writing, topicApps.probe?.(topicApp)])
  }

  async function withStore<Value>(action: (store: Store) => Promise<Value>): Promise<Value> {
    try {
      return await action(opened ?? (await open()))
    } catch (error) {
      // Without these conditions, a failing store would report an error for every call.
      if (!isDown && Date.now() > nextLogTime) {
        nextLogTime = Date.now() + errorLogInterval
        errors.report(error, { source: 'store', message: 'The store failed.' })
      }
      throw fail('UNAVAILABLE', { message: 'The service cannot reach its store. Try again shortly.' })
    }
  }

  function write<Value>(key: string, action: (store: Store) => Promise<Value>): Promise<Value> {
    onWrite(key)
    return withStore(action)
  }

  async function close(): Promise<void> {
    const store = await opening?.catch(() => undefined)
    await retryQueue.flush()
    retryQueue.clear()
    topicApps.running.delete(topicApp)
    starting = opening = opened = undefined
    await store?.close()
  }

  return {
    retryQueue,
    topicApp,

    start() {
      starting ??= start().catch(async (error) => {
        await close()
        throw error
      })
      return starting
    },

    probe() {
      // An app that was bundled without Redis has no use for the store, so the store cannot make it unhealthy.
      if (!configured && !parts.sharedState) return Promise.resolve()

      // Anyone can ask for the health check, so concurrent requests share one write.
      probing ??= withStore(probe).finally(() => {
        probing = undefined
      })
      return probing
    },

    close,
    get: (key) => withStore((store) => store.get(key)),
    set: (key, value, ttl) => write(key, (store) => store.set(key, value, ttl)),
    setBounded: (key, value, ttl, capacity) => withStore((store) => store.setBounded(key, value, ttl, capacity)),
    swap: (key, expected, next, ttl) => write(key, (store) => store.swap(key, expected, next, ttl)),
    delete: (key) => withStore((store) => store.delete(key)),
    take: (key, limit, window, spend) => write(key, (store) => store.take(key, limit, window, spend)),
  }
}

export function readRedisUrl(): string | undefined {
  return process.env.REDIS_URL?.trim() || undefined
}

async function createDefaultStore({ sharedState }: Settings['parts']): Promise<Store> {
  const url = readRedisUrl()
  if (!url) return (await import('../../store/memory.ts')).memoryStore()
  if (sharedState) return sharedState.createRedisStore(url)
  throw new Error('The app was bundled without Redis. Run npm install ioredis, and then build or generate it again.')
}
