import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { walkShapes } from '../../../contract/inspect.ts'
import { StartError } from '../../../contract/start-error.ts'
import type { Endpoint } from '../app/endpoint.ts'
import { digest } from '../app/secrets.ts'
import type { Call } from '../call/call.ts'
import type { CallHandler } from '../call/pipeline.ts'
import { type Decoded, getInputValue } from '../input/input.ts'
import type { CacheOptions } from '../options/function-options.ts'
import { listSessionCookies } from '../sessions/session.ts'
import { fingerprintInput, type Recording, record, replay } from './recording.ts'

/** The version is part of every key, so an entry in another format is never read. */
const formatVersion = 2
const maxEntryLength = 2 ** 20

/**
 * What the calls that waited for a run receive. A `Recording` is an outcome that they can share. `'personal'` means
 * that the outcome is only for the original caller, and `'abandoned'` means that there is no outcome.
 */
type SharedRun = Recording | 'personal' | 'abandoned'

/**
 * Creates the step that caches a query's results. When several calls miss the cache at the same time, in any process,
 * only one of them runs the function.
 */
export function cacheResults(endpoint: Endpoint, next: CallHandler): CallHandler {
  const options = getCacheOptions(endpoint)
  if (!options) return next

  // The key includes the function's types, so a result from a version of the app with other types is never served.
  const shapes = endpoint.overloads.map(({ signature }) => [
    signature.parameters,
    ...walkShapes(signature.result, endpoint.types),
  ])
  const scope = digest(formatVersion, endpoint.name, shapes)
  const runsInFlight = new Map<string, Promise<SharedRun>>()

  return async (call) => {
    if (call.input.skipsCache) return next(call)

    const tags = resolveTags(options, call)
    const versions = await call.exchange.environment.cache
      .getVersions([endpoint.name, ...tags], options.ttl)
      .catch(() => undefined)
    if (!versions) return next(call)

    const hashCaller = (): string => (options.shared ? '' : digest(identifyCaller(call)))
    const firstCaller = hashCaller()
    const key = call.exchange.environment.hashForStore(scope, tags, versions, firstCaller, fingerprintInput(call))

    for (let inFlight = runsInFlight.get(key); inFlight; inFlight = runsInFlight.get(key)) {
      const sharedRun = await inFlight
      // Each waiting call needs its own run, so making the calls wait in line would only slow them down.
      if (sharedRun === 'personal') return next(call)
      if (sharedRun !== 'abandoned') return replay(sharedRun, call)
      call.signal.throwIfAborted()
    }

    function classifyRun(recording: Recording): SharedRun {
      if (call.isAborted) return 'abandoned'
      // The caller is compared again, because another call of the batch may have started a session during this run.
      return setsCookie(recording) || hashCaller() !== firstCaller ? 'personal' : recording
    }

    // A function that never ends must not block its cache key after its call has timed out.
    const stopped = new Promise<SharedRun>((resolve) =>
      call.signal.addEventListener('abort', () => resolve('abandoned')),
    )
    const running = readOrRun(key, options.ttl, call, next, classifyRun)
    const finished = running.then(
      ({ sharedRun }) => sharedRun,
      (): SharedRun => 'abandoned',
    )

    runsInFlight.set(
      key,
      Promise.race([finished, stopped]).finally(() => runsInFlight.delete(key)),
    )
    return (await running).proceed()
  }
}

function resolveTags({ tags = [] }: CacheOptions, call: Call): string[] {
  const resolved = typeof tags === 'function' ? tags(getInputValue(call.decoded as Decoded), call) : tags

  // No invalidation would ever match such a tag, so the result would silently stay stale.
  if (resolved.some((tag) => typeof tag !== 'string' || tag.includes('[object Object]'))) {
    throw new TypeError(
      `A cache tag of ${call.name} was made from an object. If the function has several parameters, tags receives them as one object, as in ({ id }) => [id].`,
    )
  }
  return resolved
}

/**
 * Returns the endpoint's cache options, if it is cached. A group's `cache` applies only to the queries that can be
 * cached. Throws if `cache` is set directly on a function that cannot be cached.
 */
export function getCacheOptions({
  name,
  kind,
  options,
  ownOptions,
  returnsStream,
  returnsFile,
  takesFile,
}: Endpoint): CacheOptions | undefined {
  const isPossible = kind === 'query' && !returnsFile && !takesFile && !returnsStream

  if (ownOptions.cache && !isPossible) {
    throw new StartError(
      `${name} has a cache, but only a query with no file and no stream can be cached. Remove the option.`,
    )
  }
  return (isPossible && options.cache) || undefined
}

/** Returns the values that identify a caller. If there is no user, the headers that could hold credentials are used. */
function identifyCaller(call: Call): unknown[] {
  const { user, exchange } = call
  const identity = user
    ? [user.id, user.roles]
    : ['authorization', 'cookie', 'x-api-key'].map((name) => exchange.readHeader(name))
  return [identity, listSessionCookies(call)]
}

async function readOrRun(
  key: string,
  ttl: number,
  call: Call,
  next: CallHandler,
  classifyRun: (recording: Recording) => SharedRun,
): Promise<{ sharedRun: SharedRun; proceed(): unknown }> {
  const { store, settings } = call.exchange.environment
  const lock = createLock(key, call)

  try {
    const found = await readOrLock(key, lock, call).catch(() => undefined)
    if (found) return { sharedRun: found, proceed: () => replay(found, call) }
    call.signal.throwIfAborted()

    const { recording, proceed } = await record(call, next)
    const sharedRun = classifyRun(recording)
    const entry = sharedRun === recording && recording.json !== undefined && JSON.stringify(recording)

    if (entry && entry.length <= maxEntryLength) {
      // The store logs its own errors, and the call can still return its result.
      await store.setBounded(`cache:${key}`, entry, ttl, settings.limits.cache).catch(() => {})
    }
    return { sharedRun, proceed }
  } finally {
    await lock.release()
  }
}

/** Returns the cached entry. Returns undefined once this process holds the lock, or the call has been aborted. */
async function readOrLock(key: string, lock: CacheLock, call: Call): Promise<Recording | undefined> {
  const { store } = call.exchange.environment
  let hasLock = false

  for (let wait = 5; !call.isAborted; wait = Math.min(wait * 2, 100)) {
    // The entry is read again after the lock is acquired, because the previous holder may have just written it.
    const entry = await store.get(`cache:${key}`)
    if (entry !== undefined) return JSON.parse(entry)
    if (hasLock) break

    hasLock = await lock.acquire()
    if (!hasLock) await sleep(wait)
  }
  return undefined
}

interface CacheLock {
  acquire(): Promise<boolean>
  /** Releases the lock if it is held. This never rejects. */
  release(): Promise<void>
}

/**
 * Creates a lock that expires, in case its holder dies. It expires early enough for the waiting calls to run the
 * function before their own timeout.
 */
function createLock(key: string, call: Call): CacheLock {
  const { store } = call.exchange.environment
  const lease = Math.ceil(Math.min(call.endpoint.timeout / 2, 10_000))
  let owner: string | undefined

  return {
    async acquire() {
      // A write that gets no response may still have succeeded, so the lock counts as held unless the store says no.
      owner = randomUUID()
      if (!(await store.swap(`lock:${key}`, undefined, owner, lease))) owner = undefined
      return owner !== undefined
    },

    async release() {
      if (!owner) return
      const unlock = (): Promise<boolean> => store.swap(`lock:${key}`, owner, undefined, 1)
      await unlock().catch(() => store.retryQueue.add(`lock:${owner}`, unlock, lease))
    },
  }
}

/** A result that sets a cookie must not be shared, because the cookie belongs to one caller. */
function setsCookie({ headers }: Recording): boolean {
  return headers.some(([name]) => name === 'set-cookie')
}
