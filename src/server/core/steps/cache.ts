import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { reachable } from '../../../contract/inspect.ts'
import { StartError } from '../../../contract/start-error.ts'
import type { Endpoint } from '../app/endpoint.ts'
import type { Call } from '../call/call.ts'
import type { CallHandler } from '../call/pipeline.ts'
import { type Decoded, inputOf } from '../input/input.ts'
import type { CacheOptions } from '../options/function-options.ts'
import { digest } from '../sessions/secrets.ts'
import { listSessionCookies } from '../sessions/session.ts'
import { fingerprintInput, type Recording, record, replay } from './recording.ts'

/** Part of every key, so an entry in another format is never found. */
const formatVersion = 1
const maxEntryLength = 2 ** 20

/** How a run ended, for the calls that waited on it: with an outcome for all, one for its own caller alone, or none. */
type SharedRun = Recording | 'personal' | 'abandoned'

/** Keeps the results of a query. Of the calls that miss at the same time, in any process, one runs the function. */
export function cacheResults(endpoint: Endpoint, next: CallHandler): CallHandler {
  const options = cacheOptionsOf(endpoint)
  if (!options) return next

  // A result stored by a version of the app with other types must not be sent as this one's.
  const shapes = endpoint.overloads.map(({ signature }) => [
    signature.parameters,
    ...reachable(signature.result, endpoint.types),
  ])
  const scope = digest(formatVersion, endpoint.name, shapes)
  const runsInFlight = new Map<string, Promise<SharedRun>>()

  return async (call) => {
    const tags = resolveTags(options, call)
    const versions = await call.exchange.environment.cache
      .getVersions([endpoint.name, ...tags], options.ttl)
      .catch(() => undefined)
    if (!versions) return next(call)

    const hashCaller = (): string => (options.shared ? '' : digest(identifyCaller(call)))
    const firstCaller = hashCaller()
    const key = digest(scope, tags, versions, firstCaller, fingerprintInput(call))

    for (let inFlight = runsInFlight.get(key); inFlight; inFlight = runsInFlight.get(key)) {
      const sharedRun = await inFlight
      // Each needs a run of its own, so queueing for one would only make them slow.
      if (sharedRun === 'personal') return next(call)
      if (sharedRun !== 'abandoned') return replay(sharedRun, call)
      call.signal.throwIfAborted()
    }

    function classifyRun(recording: Recording): SharedRun {
      if (call.isAborted) return 'abandoned'
      // Another call of the batch may have started a session while this one ran.
      return setsCookie(recording) || hashCaller() !== firstCaller ? 'personal' : recording
    }

    // A function that never ends must not keep its key blocked after its call has timed out.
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
  const resolved = typeof tags === 'function' ? tags(inputOf(call.decoded as Decoded), call) : tags

  // No invalidation would ever name such a tag, and the result would stay stale in silence.
  if (resolved.some((tag) => typeof tag !== 'string' || tag.includes('[object Object]'))) {
    throw new TypeError(
      `A cache tag of ${call.name} was made from an object. With several parameters, tags gets them as one object, by name.`,
    )
  }
  return resolved
}

/** A group's cache is for the queries in it that can have one. On a function that cannot, it is a mistake. */
export function cacheOptionsOf({
  name,
  kind,
  options,
  ownOptions,
  givesStream,
  givesFile,
  takesFile,
}: Endpoint): CacheOptions | undefined {
  const isPossible = kind === 'query' && !givesFile && !takesFile && !givesStream

  if (ownOptions.cache && !isPossible) {
    throw new StartError(`${name} has a cache, which only a query can have, and only one with no file and no stream.`)
  }
  return (isPossible && options.cache) || undefined
}

/** Without a user, whatever could carry credentials stands for the caller. */
function identifyCaller(call: Call): unknown[] {
  const { user, exchange } = call
  const identity = user
    ? [user.id, user.roles]
    : ['authorization', 'cookie', 'x-api-key'].map((name) => exchange.request.header(name))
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
      // The store logs a failure, and the call has its result all the same.
      await store.setBounded(`cache:${key}`, entry, ttl, settings.limits.cache).catch(() => {})
    }
    return { sharedRun, proceed }
  } finally {
    await lock.release()
  }
}

/** Gives the entry, or else nothing once this process may compute it. */
async function readOrLock(key: string, lock: CacheLock, call: Call): Promise<Recording | undefined> {
  const { store } = call.exchange.environment
  let hasLock = false

  for (let wait = 5; !call.isAborted; wait = Math.min(wait * 2, 100)) {
    // Read once more with the lock in hand, since its last holder may have just written the entry.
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
  /** It never rejects, and does nothing if the lock was not taken. */
  release(): Promise<void>
}

/** A lock whose holder died runs out by itself, while those who wait for it still have time to run the function. */
function createLock(key: string, call: Call): CacheLock {
  const { store } = call.exchange.environment
  const lease = Math.ceil(Math.min(call.endpoint.timeout / 2, 10_000))
  let owner: string | undefined

  return {
    async acquire() {
      // An attempt that gets no answer may still have worked, so it counts as held.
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

/** A cookie is for the one caller that it was made for. */
function setsCookie({ headers }: Recording): boolean {
  return headers.some(([name]) => name === 'set-cookie')
}
