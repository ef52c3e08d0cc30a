import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Endpoint } from '../app/endpoint.ts'
import type { Call, ReplyChanges } from '../call/call.ts'
import { fail, orThrow } from '../call/failure.ts'
import { encodeResult, refusalFor } from '../call/outcome.ts'
import type { CallHandler } from '../call/pipeline.ts'
import { digest } from '../sessions/secrets.ts'
import { fingerprintInput, type Recording, type Replayed, replay } from './recording.ts'

/** What is stored for a key: first a claim, and then the claim with its outcome. */
interface IdempotencyEntry {
  version: number
  /** Tells this claim from any other for the key, so that only its maker withdraws it. */
  owner?: string
  input: string
  /** After this time, a claim with no outcome is taken for that of a process that died. */
  deadline: number
  outcome?: Recording
}

const formatVersion = 1
const maxKeyLength = 255
/** How long a write that the store missed is tried again. */
const retryTimeout = 600_000

/** What a call has under its key: the right to run the function, or else the outcome of the call that did. */
export type IdempotencyState =
  { key: string; claim: IdempotencyEntry; replyChanges: ReplyChanges } | { replayed: Replayed }

/** A mutation that is sent again under the same `Idempotency-Key` runs once, and each repeat gets that outcome. */
export function claimIdempotencyKey({ kind }: Endpoint, next: CallHandler): CallHandler {
  if (kind === 'query') return next

  return (call) => {
    const key = call.exchange.request.header('idempotency-key')
    return key === undefined ? next(call) : runOnce(key, call, next)
  }
}

/**
 * The outcome is kept from outside the middleware, which may yet change the result, or fail to commit
 * what the function did. It is what the caller was told that a repeat must be told.
 */
export function storeIdempotentOutcome({ kind }: Endpoint, next: CallHandler): CallHandler {
  if (kind === 'query') return next
  return (call) =>
    call.exchange.request.header('idempotency-key') === undefined ? next(call) : runAndStore(call, next)
}

async function runAndStore(call: Call, next: CallHandler): Promise<unknown> {
  let outcome: Pick<Recording, 'json' | 'refusal'> = {}

  try {
    const result = orThrow(await next(call))
    if (call.idempotency && 'replayed' in call.idempotency) return call.idempotency.replayed

    const encoded = call.idempotency && !call.progress ? encodeResult(result, call) : undefined
    if (encoded?.kind === 'value') outcome = { json: encoded.json }
    return result
  } catch (error) {
    outcome = { refusal: refusalFor(error, call) }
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
      // Until it is saved the claim stays, so a repeat still does not run.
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
    // Middleware that calls `next` again is still the one call that holds the key.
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

/** Gives the claim if this call is the one to run the function, and nothing if another has the key. */
async function tryToClaim(key: string, input: string, call: Call): Promise<IdempotencyEntry | undefined> {
  const { store, settings } = call.exchange.environment
  const ttl = settings.limits.idempotency
  const owner = randomUUID()
  const claim = { version: formatVersion, owner, input, deadline: Date.now() + Math.min(call.endpoint.timeout, ttl) }
  const text = JSON.stringify(claim)

  try {
    if (!(await store.swap(key, undefined, text, ttl))) return undefined
    // Run now, the function would give up at once, and that would be the outcome for every repeat.
    if (call.isAborted) throw call.signal.reason
  } catch (error) {
    // A claim that got no answer may still land, and would block the key for a function that never ran.
    store.retryQueue.add(owner, () => store.swap(key, text, undefined, 1), retryTimeout)
    throw error
  }

  call.outlivesCaller = call.progress === undefined
  return claim
}

/** Gives nothing while the first call is still running. */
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

/** Cookies are left out, since the first attempt may have set one. Anonymous callers are kept apart by their random keys. */
function identifyCaller({ user, exchange }: Call): unknown[] {
  return user ? [user.id] : ['', exchange.request.header('authorization'), exchange.request.header('x-api-key')]
}
