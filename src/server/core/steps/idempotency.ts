import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Endpoint } from '../app/endpoint.ts'
import { digest } from '../app/secrets.ts'
import type { Call, ReplyChanges } from '../call/call.ts'
import { fail, throwIfFailure } from '../call/failure.ts'
import { encodeResult, mapCallError } from '../call/outcome.ts'
import type { CallHandler } from '../call/pipeline.ts'
import { fingerprintInput, type Recording, type ReplayedResult, replay } from './recording.ts'

/** The stored entry for an idempotency key. It is first a claim, and the outcome is added when the call ends. */
interface IdempotencyEntry {
  version: number
  /** A random id for this claim, so that only the call that made the claim can withdraw it. */
  owner?: string
  input: string
  /** If the claim has no outcome after this time, the process that made it is assumed to have died. */
  deadline: number
  outcome?: Recording
}

const formatVersion = 1
const maxKeyLength = 255
/** Milliseconds for which a failed write to the store is retried. */
const retryTimeout = 600_000

/** A call either holds the claim and may run the function, or replays the outcome of the call that ran it. */
export type IdempotencyState =
  { key: string; claim: IdempotencyEntry; replyChanges: ReplyChanges } | { replayed: ReplayedResult }

/**
 * Creates the step that runs a mutation only once for each `Idempotency-Key`. The first call claims the key, and each
 * retry receives the first call's outcome. `storeIdempotentOutcome` stores that outcome.
 */
export function claimIdempotencyKey({ kind }: Endpoint, next: CallHandler): CallHandler {
  if (kind === 'query') return next

  return (call) => {
    const key = call.exchange.request.header('idempotency-key')
    return key === undefined ? next(call) : runOnce(key, call, next)
  }
}

/**
 * Creates the step that stores the outcome for an idempotency key. It runs outside the middleware, which may still
 * change the result, or fail to commit the function's work. A retry must receive what the first caller received.
 */
export function storeIdempotentOutcome({ kind }: Endpoint, next: CallHandler): CallHandler {
  if (kind === 'query') return next
  return (call) =>
    call.exchange.request.header('idempotency-key') === undefined ? next(call) : runAndStore(call, next)
}

async function runAndStore(call: Call, next: CallHandler): Promise<unknown> {
  let outcome: Pick<Recording, 'json' | 'refusal'> = {}

  try {
    const result = throwIfFailure(await next(call))
    if (call.idempotency && 'replayed' in call.idempotency) return call.idempotency.replayed

    const encoded = call.idempotency && !call.progress ? encodeResult(result, call) : undefined
    if (encoded?.kind === 'value') outcome = { json: encoded.json }
    return result
  } catch (error) {
    outcome = { refusal: mapCallError(error, call) }
    throw error
  } finally {
    if (call.idempotency && 'claim' in call.idempotency) {
      const { store, settings } = call.exchange.environment
      const { key, claim, replyChanges } = call.idempotency
      const save = (): Promise<void> =>
        store.set(
          key,
          JSON.stringify({ ...claim, outcome: { ...replyChanges, ...outcome } }),
          settings.limits.idempotency,
        )
      // The claim stays in the store until the outcome is saved, so a retry still cannot run the function.
      await save().catch(() => store.retryQueue.add(key, save, retryTimeout))
    }
  }
}

async function runOnce(idempotencyKey: string, call: Call, next: CallHandler): Promise<unknown> {
  if (idempotencyKey === '' || idempotencyKey.length > maxKeyLength) {
    throw fail('INVALID_REQUEST', { message: `An Idempotency-Key has from 1 to ${maxKeyLength} characters.` })
  }

  const { store } = call.exchange.environment
  const key = `once:${digest(call.name, identifyCaller(call), idempotencyKey, call.input.earlier)}`
  const input = digest(fingerprintInput(call))

  for (let wait = 5; ; wait = Math.min(wait * 2, 100)) {
    // If middleware calls `next` a second time, the call already holds the claim.
    const claim =
      call.idempotency && 'claim' in call.idempotency ? call.idempotency.claim : await tryToClaim(key, input, call)
    if (claim) {
      call.replyChanges = { headers: [] }
      call.idempotency = { key, claim, replyChanges: call.replyChanges }
      try {
        return await next(call)
      } finally {
        call.replyChanges = undefined
      }
    }

    const text = await store.get(key)
    const outcome = text === undefined ? undefined : readOutcome(JSON.parse(text), input)
    if (outcome) {
      call.exchange.setHeader('idempotent-replayed', 'true')
      call.idempotency = { replayed: replay(outcome, call) }
      return call.idempotency.replayed
    }
    await sleep(wait, undefined, { signal: call.signal })
  }
}

/** Returns the claim if this call may run the function, or undefined if another call holds the key. */
async function tryToClaim(key: string, input: string, call: Call): Promise<IdempotencyEntry | undefined> {
  const { store, settings } = call.exchange.environment
  const ttl = settings.limits.idempotency
  const owner = randomUUID()
  const claim = { version: formatVersion, owner, input, deadline: Date.now() + Math.min(call.endpoint.timeout, ttl) }
  const text = JSON.stringify(claim)

  try {
    if (!(await store.swap(key, undefined, text, ttl))) return undefined
    // If the call is already aborted, the function would stop at once, and every retry would receive that outcome.
    if (call.isAborted) throw call.signal.reason
  } catch (error) {
    // A claim that got no response may still be written. It is withdrawn, because it would block the key for a function
    // that never ran.
    store.retryQueue.add(owner, () => store.swap(key, text, undefined, 1), retryTimeout)
    throw error
  }

  call.outlivesCaller = call.progress === undefined
  return claim
}

/** Returns the stored outcome, or undefined while the first call is still running. Throws if it cannot be replayed. */
function readOutcome(
  { version, input, deadline, outcome }: IdempotencyEntry,
  repeatedInput: string,
): Recording | undefined {
  if (version !== formatVersion) throw new Error('The idempotency entry was written by a newer version of Kingpost.')
  if (input !== repeatedInput) {
    throw fail('INVALID_REQUEST', { status: 422, message: 'This Idempotency-Key has been used with other input.' })
  }
  if (outcome?.json !== undefined || outcome?.refusal) return outcome
  if (!outcome && Date.now() <= deadline) return undefined

  const reason = outcome ? 'it gave a file or a stream, which is not kept' : 'its outcome is not known'
  throw fail('INVALID_REQUEST', {
    status: 409,
    message: `The call with this Idempotency-Key has already run, and ${reason}.`,
  })
}

/**
 * Returns the values that identify a caller. Cookies are excluded, because the first attempt may have set one.
 * Anonymous callers are separated only by their random idempotency keys.
 */
function identifyCaller({ user, exchange }: Call): unknown[] {
  return user ? [user.id] : ['', exchange.request.header('authorization'), exchange.request.header('x-api-key')]
}
