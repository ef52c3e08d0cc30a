import { setTimeout as pause } from 'node:timers/promises'
import type { Call } from '../call.ts'
import type { Endpoint } from '../endpoint.ts'
import { fail } from '../failure.ts'
import type { Run } from '../pipeline.ts'
import { fingerprintOf, type Recording, record, replay } from '../recording.ts'
import { digest } from '../secrets.ts'

/** What is stored for a key: first a claim, and then the claim with its outcome. */
interface Entry {
  version: 1
  input: string
  /** After this time, a claim with no outcome is taken for that of a process that died. */
  deadline: number
  outcome?: Recording
}

const maxKeyLength = 255

/** A mutation that is sent again under the same `Idempotency-Key` runs once, and each repeat gets that outcome. */
export function idempotency({ kind }: Endpoint, next: Run): Run {
  if (kind === 'query') return next

  return (call) => {
    const key = call.exchange.request.header('idempotency-key')
    return key === undefined ? next(call) : runOnce(key, call, next)
  }
}

async function runOnce(given: string, call: Call, next: Run): Promise<unknown> {
  if (given === '' || given.length > maxKeyLength) {
    throw fail('INVALID_REQUEST', { message: `An Idempotency-Key has from 1 to ${maxKeyLength} characters.` })
  }

  const { store, settings } = call.exchange.environment
  const ttl = settings.limits.idempotency
  const key = `once:${digest(call.name, callerOf(call), given, call.input.member)}`
  const claim: Entry = {
    version: 1,
    input: digest(fingerprintOf(call)),
    deadline: Date.now() + Math.min(call.endpoint.timeout, ttl),
  }

  for (let wait = 5; !(await store.swap(key, undefined, JSON.stringify(claim), ttl)); wait = Math.min(wait * 2, 100)) {
    const text = await store.get(key)
    const outcome = text === undefined ? undefined : outcomeOf(JSON.parse(text), claim)

    if (outcome) {
      call.exchange.setHeader('idempotent-replayed', 'true')
      return replay(outcome, call)
    }
    await pause(wait, undefined, { signal: call.signal })
  }

  call.outlivesCaller = true
  const { recording, proceed } = await record(call, next)
  // If this fails the claim stays, so a repeat is told that the outcome is unknown, and still does not run.
  await store.set(key, JSON.stringify({ ...claim, outcome: recording }), ttl).catch(() => {})
  return proceed()
}

/** Gives nothing while the first call is still running. */
function outcomeOf({ input, deadline, outcome }: Entry, claim: Entry): Recording | undefined {
  if (input !== claim.input) {
    throw fail('INVALID_REQUEST', { status: 422, message: 'This Idempotency-Key has been used with other input.' })
  }
  if (outcome?.json !== undefined || outcome?.refusal) return outcome
  if (!outcome && Date.now() <= deadline) return undefined

  const reason = outcome ? 'it gave a file, which is not kept' : 'its outcome is not known'
  throw fail('INVALID_REQUEST', {
    status: 409,
    message: `The call with this Idempotency-Key has already run, and ${reason}.`,
  })
}

/** Cookies are left out, since the first attempt may have set one. Anonymous callers are kept apart by their random keys. */
function callerOf({ user, exchange }: Call): unknown[] {
  return user ? [user.id] : ['', exchange.request.header('authorization'), exchange.request.header('x-api-key')]
}
