import { randomUUID } from 'node:crypto'
import { setTimeout as pause } from 'node:timers/promises'
import { reachable } from '../../../contract/inspect.ts'
import { StartError } from '../../../contract/start-error.ts'
import type { Endpoint } from '../app/endpoint.ts'
import type { Call } from '../call/call.ts'
import type { Run } from '../call/pipeline.ts'
import { type Decoded, inputOf } from '../input/input.ts'
import type { CacheOptions } from '../options/function-options.ts'
import { digest } from '../sessions/secrets.ts'
import { sessionCookiesOf } from '../sessions/session.ts'
import { fingerprintOf, type Recording, record, replay } from './recording.ts'

/** Part of every key, so an entry in another format is never found. */
const formatVersion = 1
const maxEntryLength = 2 ** 20

/** How a run ended, for the calls that waited on it: with an outcome for all, one for its own caller alone, or none. */
type Landing = Recording | 'personal' | 'abandoned'

/** Keeps the results of a query. Of the calls that miss at the same time, in any process, one runs the function. */
export function cache(endpoint: Endpoint, next: Run): Run {
  const options = cacheOptionsOf(endpoint)
  if (!options) return next

  // A result stored by a version of the app with other types must not be sent as this one's.
  const shapes = endpoint.overloads.map(({ signature }) => [
    signature.parameters,
    ...reachable(signature.result, endpoint.types),
  ])
  const scope = digest(formatVersion, endpoint.name, shapes)
  const flights = new Map<string, Promise<Landing>>()

  return async (call) => {
    const tags = tagsOf(options, call)
    const versions = await call.exchange.environment.cache
      .versionsOf([endpoint.name, ...tags], options.ttl)
      .catch(() => undefined)
    if (!versions) return next(call)

    const caller = (): string => (options.shared ? '' : digest(callerOf(call)))
    const firstCaller = caller()
    const key = digest(scope, tags, versions, firstCaller, fingerprintOf(call))

    for (let flight = flights.get(key); flight; flight = flights.get(key)) {
      const landing = await flight
      // Each needs a run of its own, so queueing for one would only make them slow.
      if (landing === 'personal') return next(call)
      if (landing !== 'abandoned') return replay(landing, call)
      call.signal.throwIfAborted()
    }

    function landingOf(recording: Recording): Landing {
      if (call.isAborted) return 'abandoned'
      // Another call of the batch may have started a session while this one ran.
      return setsCookie(recording) || caller() !== firstCaller ? 'personal' : recording
    }

    // A function that never ends must not keep its key blocked after its call has timed out.
    const stopped = new Promise<Landing>((resolve) => call.signal.addEventListener('abort', () => resolve('abandoned')))
    const fetching = readOrRun(key, options.ttl, call, next, landingOf)
    const landed = fetching.then(
      ({ landing }) => landing,
      (): Landing => 'abandoned',
    )

    flights.set(
      key,
      Promise.race([landed, stopped]).finally(() => flights.delete(key)),
    )
    return (await fetching).proceed()
  }
}

function tagsOf({ tags = [] }: CacheOptions, call: Call): string[] {
  const given = typeof tags === 'function' ? tags(inputOf(call.decoded as Decoded), call) : tags

  // No invalidation would ever name such a tag, and the result would stay stale in silence.
  if (given.some((tag) => typeof tag !== 'string' || tag.includes('[object Object]'))) {
    throw new TypeError(
      `A cache tag of ${call.name} was made from an object. With several parameters, tags gets them as one object, by name.`,
    )
  }
  return given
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
function callerOf(call: Call): unknown[] {
  const { user, exchange } = call
  const identity = user
    ? [user.id, user.roles]
    : ['authorization', 'cookie', 'x-api-key'].map((name) => exchange.request.header(name))
  return [identity, sessionCookiesOf(call)]
}

async function readOrRun(
  key: string,
  ttl: number,
  call: Call,
  next: Run,
  landingOf: (recording: Recording) => Landing,
): Promise<{ landing: Landing; proceed(): unknown }> {
  const { store, settings } = call.exchange.environment
  const lock = lockFor(key, call)

  try {
    const found = await readOrLock(key, lock, call).catch(() => undefined)
    if (found) return { landing: found, proceed: () => replay(found, call) }
    call.signal.throwIfAborted()

    const { recording, proceed } = await record(call, next)
    const landing = landingOf(recording)
    const entry = landing === recording && recording.json !== undefined && JSON.stringify(recording)

    if (entry && entry.length <= maxEntryLength) {
      // The store logs a failure, and the call has its result all the same.
      await store.setBounded(`cache:${key}`, entry, ttl, settings.limits.cache).catch(() => {})
    }
    return { landing, proceed }
  } finally {
    await lock.release()
  }
}

/** Gives the entry, or else nothing once this process may compute it. */
async function readOrLock(key: string, lock: Lock, call: Call): Promise<Recording | undefined> {
  const { store } = call.exchange.environment
  let hasLock = false

  for (let wait = 5; !call.isAborted; wait = Math.min(wait * 2, 100)) {
    // Read once more with the lock in hand, since its last holder may have just written the entry.
    const entry = await store.get(`cache:${key}`)
    if (entry !== undefined) return JSON.parse(entry)
    if (hasLock) break

    hasLock = await lock.take()
    if (!hasLock) await pause(wait)
  }
  return undefined
}

interface Lock {
  take(): Promise<boolean>
  /** It never rejects, and does nothing if the lock was not taken. */
  release(): Promise<void>
}

/** A lock whose holder died runs out by itself, while those who wait for it still have time to run the function. */
function lockFor(key: string, call: Call): Lock {
  const { store } = call.exchange.environment
  const lease = Math.ceil(Math.min(call.endpoint.timeout / 2, 10_000))
  let owner: string | undefined

  return {
    async take() {
      // An attempt that gets no answer may still have worked, so it counts as held.
      owner = randomUUID()
      if (!(await store.swap(`lock:${key}`, undefined, owner, lease))) owner = undefined
      return owner !== undefined
    },

    async release() {
      if (!owner) return
      const unlock = (): Promise<boolean> => store.swap(`lock:${key}`, owner, undefined, 1)
      await unlock().catch(() => store.backlog.add(`lock:${owner}`, unlock, lease))
    },
  }
}

/** A cookie is for the one caller that it was made for. */
function setsCookie({ headers }: Recording): boolean {
  return headers.some(([name]) => name === 'set-cookie')
}
