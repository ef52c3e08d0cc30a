import { randomUUID } from 'node:crypto'
import { setTimeout as pause } from 'node:timers/promises'
import { reachable } from '../../contract/inspect.ts'
import type { Call } from '../call.ts'
import type { Endpoint } from '../endpoint.ts'
import type { CacheOptions } from '../function-options.ts'
import { type Decoded, inputOf } from '../input.ts'
import type { Run } from '../pipeline.ts'
import { fingerprintOf, type Recording, record, replay } from '../recording.ts'
import { digest } from '../secrets.ts'
import { StartError } from '../start-error.ts'

/** Part of every key, so an entry in another format is never found. */
const formatVersion = 1
const maxEntryLength = 2 ** 20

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
  const flights = new Map<string, Promise<Recording | undefined>>()

  return async (call) => {
    const tags =
      typeof options.tags === 'function' ? options.tags(inputOf(call.decoded as Decoded), call) : (options.tags ?? [])
    const versions = await call.exchange.environment.cache
      .versionsOf([endpoint.name, ...tags], options.ttl)
      .catch(() => undefined)
    if (!versions) return next(call)

    const key = digest(scope, versions, options.shared ? [] : callerOf(call), fingerprintOf(call))

    for (let flight = flights.get(key); flight; flight = flights.get(key)) {
      const recording = await flight
      if (recording) return replay(recording, call)
      if (call.hasTimedOut) return next(call)
    }

    const fetching = readOrRun(key, options.ttl, call, next)
    // A function that never ends must not keep its key blocked after its call has timed out.
    const stopped = new Promise<undefined>((resolve) => call.signal.addEventListener('abort', () => resolve(undefined)))
    const shareable = fetching.then(({ recording }) =>
      call.isAborted || setsCookie(recording) ? undefined : recording,
    )

    flights.set(
      key,
      Promise.race([shareable, stopped]).finally(() => flights.delete(key)),
    )
    return (await fetching).proceed()
  }
}

/** A group's cache is for the queries in it that can have one. On a function that cannot, it is a mistake. */
export function cacheOptionsOf({
  name,
  kind,
  options,
  ownOptions,
  overloads,
  givesFile,
  takesFile,
}: Endpoint): CacheOptions | undefined {
  const isPossible =
    kind === 'query' && !givesFile && !takesFile && !overloads.some(({ signature }) => signature.stream)

  if (ownOptions.cache && !isPossible) {
    throw new StartError(`${name} has a cache, which only a query can have, and only one with no file and no stream.`)
  }
  return (isPossible && options.cache) || undefined
}

/** Without a user, whatever could carry credentials stands for the caller. */
function callerOf({ user, exchange, endpoint }: Call): unknown[] {
  if (user) return [user.id, user.roles, exchange.cookie(endpoint.settings.session.cookie)]
  return ['', ...['authorization', 'cookie', 'x-api-key'].map((name) => exchange.request.header(name))]
}

async function readOrRun(key: string, ttl: number, call: Call, next: Run): ReturnType<typeof record> {
  const { store, settings } = call.exchange.environment
  const lock = { key: `lock:${key}`, owner: randomUUID() }
  const found = await readOrLock(key, lock, call).catch(() => undefined)
  if (found) return { recording: found, proceed: () => replay(found, call) }

  const run = await record(call, next)
  const entry = JSON.stringify(run.recording)

  try {
    const isKept =
      run.recording.json !== undefined &&
      !call.isAborted &&
      !setsCookie(run.recording) &&
      entry.length <= maxEntryLength
    if (isKept) await store.setBounded(`cache:${key}`, entry, ttl, settings.limits.cache)
    await store.swap(lock.key, lock.owner, undefined, 1)
  } catch {
    // The store has logged it, and the call has its result all the same.
  }
  return run
}

/** Gives the entry, or else nothing once this process may compute it. A lock whose holder died runs out by itself. */
async function readOrLock(
  key: string,
  lock: { key: string; owner: string },
  call: Call,
): Promise<Recording | undefined> {
  const { store } = call.exchange.environment
  const lease = Math.ceil(Math.min(call.endpoint.timeout / 2, 10_000))
  let hasLock = false

  for (let wait = 5; !call.isAborted; wait = Math.min(wait * 2, 100)) {
    // Read once more with the lock in hand, since its last holder may have just written the entry.
    const entry = await store.get(`cache:${key}`)
    if (entry !== undefined && hasLock) await store.swap(lock.key, lock.owner, undefined, 1)
    if (entry !== undefined) return JSON.parse(entry)
    if (hasLock) break

    hasLock = await store.swap(lock.key, undefined, lock.owner, lease)
    if (!hasLock) await pause(wait)
  }
  return undefined
}

/** A cookie is for the one caller that it was made for. */
function setsCookie({ headers }: Recording): boolean {
  return headers.some(([name]) => name === 'set-cookie')
}
