import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Endpoint } from '../app/endpoint.ts'
import type { Call, ReplyChanges } from '../call/call.ts'
import { fail, throwIfFailure } from '../call/failure.ts'
import { encodeResult, mapCallError } from '../call/outcome.ts'
import type { CallHandler } from '../call/pipeline.ts'
import { formatVersion, type IdempotencyEntry, InputFingerprint, parseEntry, placeholder } from './idempotency-entry.ts'
import { IdempotencyScope } from './idempotency-scope.ts'
import { type Recording, type ReplayedResult, replay } from './recording.ts'

const maxKeyLength = 255
/** Milliseconds for which a failed write to the store is retried. */
const retryTimeout = 600_000

/** A call either holds the claim and may run the function, or replays the outcome of the call that ran it. */
export type IdempotencyState = HeldClaim | { replayed: ReplayedResult }

interface HeldClaim {
  scope: IdempotencyScope
  claim: IdempotencyEntry
  replyChanges: ReplyChanges
}

interface KeyedCall {
  call: Call
  scope: IdempotencyScope
  fingerprint: InputFingerprint
}

/** The call's own claim, or the entry of an earlier attempt. With neither, another call was faster, so try again. */
interface ClaimResult {
  claim?: IdempotencyEntry | undefined
  earlier?: IdempotencyEntry | undefined
}

/**
 * Creates the step that runs a mutation only once for each `Idempotency-Key`. The first call claims the key, and each
 * retry receives the first call's outcome. `storeIdempotentOutcome` stores that outcome.
 */
export function claimIdempotencyKey(endpoint: Endpoint, next: CallHandler): CallHandler {
  if (!takesIdempotencyKey(endpoint)) return next

  return (call) => {
    const key = call.exchange.request.header('idempotency-key')
    return key === undefined ? next(call) : runOnce(key, call, next)
  }
}

/**
 * Creates the step that stores the outcome for an idempotency key. It runs outside the middleware, which may still
 * change the result, or fail to commit the function's work. A retry must receive what the first caller received.
 */
export function storeIdempotentOutcome(endpoint: Endpoint, next: CallHandler): CallHandler {
  if (!takesIdempotencyKey(endpoint)) return next
  return (call) =>
    call.exchange.request.header('idempotency-key') === undefined ? next(call) : runAndStore(call, next)
}

/** A `Response` cannot be replayed, so the header of a raw route's request is left to its handler. */
function takesIdempotencyKey({ kind, isRaw }: Endpoint): boolean {
  return kind !== 'query' && !isRaw
}

async function runAndStore(call: Call, next: CallHandler): Promise<unknown> {
  let outcome: Pick<Recording, 'json' | 'refusal'> = {}

  try {
    const result = throwIfFailure(await next(call))
    if (call.idempotency && 'replayed' in call.idempotency) return call.idempotency.replayed

    const encoded = call.idempotency && !call.progress ? encodeResult(result, call) : undefined
    if (encoded?.kind === 'value') {
      outcome = { json: encoded.json }
      call.encoded = { result, outcome: encoded }
    }
    return result
  } catch (error) {
    outcome = { refusal: mapCallError(error, call) }
    throw error
  } finally {
    if (call.idempotency && 'claim' in call.idempotency) await saveOutcome(outcome, call.idempotency, call)
  }
}

async function saveOutcome(outcome: Partial<Recording>, held: HeldClaim, call: Call): Promise<void> {
  const { store, settings } = call.exchange.environment
  const { scope, claim, replyChanges } = held
  const ttl = settings.limits.idempotency

  async function save(key: string, text: string): Promise<void> {
    if (key === scope.key) await store.set(key, text, ttl)
    // A copy must not replace the entry of another call.
    else if (!(await store.swap(key, undefined, text, ttl))) await store.swap(key, placeholder, text, ttl)
  }

  const saves = [...scope.listFinalEntries(claim, { ...replyChanges, ...outcome })].map(([key, entry]) => {
    const write = (): Promise<void> => save(key, JSON.stringify(entry))
    // The claim stays in the store until the outcome is saved, so a retry still cannot run the function.
    return write().catch(() => store.retryQueue.add(key, write, retryTimeout))
  })
  await Promise.all(saves)
}

async function runOnce(idempotencyKey: string, call: Call, next: CallHandler): Promise<unknown> {
  if (idempotencyKey === '' || idempotencyKey.length > maxKeyLength) {
    throw fail('INVALID_REQUEST', { message: `An Idempotency-Key must have 1 to ${maxKeyLength} characters.` })
  }

  const scope = new IdempotencyScope(idempotencyKey, call)
  const fingerprint = new InputFingerprint(idempotencyKey, call)

  for (let wait = 5; ; wait = Math.min(wait * 2, 100)) {
    // If middleware calls `next` a second time, the call already holds the claim.
    const { claim, earlier }: ClaimResult =
      call.idempotency && 'claim' in call.idempotency
        ? call.idempotency
        : await findOrClaim({ call, scope, fingerprint })

    if (claim) {
      call.replyChanges = { headers: [] }
      call.idempotency = { scope, claim, replyChanges: call.replyChanges }
      try {
        return await next(call)
      } finally {
        call.replyChanges = undefined
      }
    }

    const outcome = earlier && readOutcome(earlier, fingerprint)
    if (outcome) {
      call.exchange.setHeader('idempotent-replayed', 'true')
      call.idempotency = { replayed: replay(scope.withholdCookies(earlier, outcome), call) }
      return call.idempotency.replayed
    }
    await sleep(wait, undefined, { signal: call.signal })
  }
}

async function findOrClaim(keyed: KeyedCall): Promise<ClaimResult> {
  const { scope, call } = keyed
  const found = scope.sentSession ? await searchSessions(keyed) : undefined
  if (found) return found

  const claim = await tryToClaim(keyed, undefined)
  if (claim) return { claim }

  const text = await call.exchange.environment.store.get(scope.key)
  return text === placeholder ? { claim: await tryToClaim(keyed, placeholder) } : { earlier: parseEntry(text) }
}

/** Looks for an earlier attempt of a caller who has a session. Returns undefined if the call may claim its key. */
async function searchSessions({ call, scope, fingerprint }: KeyedCall): Promise<ClaimResult | undefined> {
  const { store, settings } = call.exchange.environment
  const candidates = [{ key: scope.key, isBeforeSignIn: false, isOwn: () => true }, ...scope.listEarlierKeys()]
  const texts = new Map(await Promise.all(candidates.map(async ({ key }) => [key, await store.get(key)] as const)))

  for (const { key, isBeforeSignIn, isOwn } of candidates) {
    const earlier = parseEntry(texts.get(key))
    if (!earlier || !isOwn(earlier)) continue
    // A guest's call may have failed for want of a user, so the same key is free again once the guest has signed in.
    if (!isBeforeSignIn || (!earlier.outcome?.refusal && fingerprint.matches(earlier))) return { earlier }
  }

  if (scope.key === scope.plainKey || texts.get(scope.plainKey) !== undefined) return undefined
  return (await store.swap(scope.plainKey, undefined, placeholder, settings.limits.idempotency)) ? undefined : {}
}

/** Returns the claim if this call may run the function, or undefined if the store key no longer holds `expected`. */
async function tryToClaim(
  { call, scope: { key, sentSession }, fingerprint }: KeyedCall,
  expected: string | undefined,
): Promise<IdempotencyEntry | undefined> {
  const { store, settings } = call.exchange.environment
  const ttl = settings.limits.idempotency
  const owner = randomUUID()
  const deadline = Date.now() + Math.min(call.endpoint.timeout, ttl)
  const claim: IdempotencyEntry = {
    version: formatVersion,
    owner,
    fingerprints: fingerprint.sign(),
    deadline,
    sentSession,
  }
  const text = JSON.stringify(claim)

  try {
    if (!(await store.swap(key, expected, text, ttl))) return undefined
    // If the call is already aborted, the function would stop at once, and every retry would receive that outcome.
    if (call.isAborted) throw call.signal.reason
  } catch (error) {
    // A claim that got no response may still be written. It is withdrawn, because it would block the key for a function
    // that never ran.
    store.retryQueue.add(owner, () => store.swap(key, text, expected, ttl), retryTimeout)
    throw error
  }

  call.outlivesCaller = call.progress === undefined
  return claim
}

/** Returns the stored outcome, or undefined while the first call is still running. Throws if it cannot be replayed. */
function readOutcome(entry: IdempotencyEntry, fingerprint: InputFingerprint): Recording | undefined {
  const { deadline, outcome } = entry
  if (!fingerprint.matches(entry)) {
    throw fail('INVALID_REQUEST', {
      status: 422,
      message: 'This Idempotency-Key was already used with different input. Use a new key.',
    })
  }
  if (outcome?.json !== undefined || outcome?.refusal) return outcome
  if (!outcome && Date.now() <= deadline) return undefined

  const reason = outcome ? 'it returned a file or a stream, which is not stored' : 'its outcome is not known'
  throw fail('INVALID_REQUEST', {
    status: 409,
    message: `The call with this Idempotency-Key has already run, and ${reason}.`,
  })
}
