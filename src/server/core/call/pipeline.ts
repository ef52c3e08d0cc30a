import type { Endpoint } from '../app/endpoint.ts'
import type { Decoded } from '../input/input.ts'
import { admission } from '../steps/admission.ts'
import { aroundHooks } from '../steps/around.ts'
import { cache } from '../steps/cache.ts'
import { csrf } from '../steps/csrf.ts'
import { beforeHook, decoding } from '../steps/decoding.ts'
import { idempotency, keptOutcome } from '../steps/idempotency.ts'
import { middleware } from '../steps/middleware.ts'
import { presenting, presentingRefusals, presentingReplacements } from '../steps/presenting.ts'
import { streaming } from '../steps/streaming.ts'
import { validation } from '../steps/validation.ts'
import type { Call } from './call.ts'

/** Takes a call on from some point. It gives the result or a promise of it, and throws a failure. */
export type Run = (call: Call) => unknown

/** Wraps the steps after it. Where it has nothing to do for a function it returns `next`, and so costs nothing. */
export type Step = (endpoint: Endpoint, next: Run) => Run

const steps: Step[] = [
  aroundHooks,
  csrf,
  presentingRefusals,
  admission,
  keptOutcome,
  presentingReplacements,
  middleware,
  decoding,
  validation,
  streaming,
  beforeHook,
  cache,
  idempotency,
  presenting,
]

export function createPipeline(endpoint: Endpoint): Run {
  return steps.reduceRight((next, step) => step(endpoint, next), runFunction as Run)
}

function runFunction(call: Call): unknown {
  // The caller has been told that it failed, so it must not begin now.
  if (call.hasTimedOut) throw call.signal.reason

  const { overload, values } = call.decoded as Decoded
  return call.endpoint.handler.apply(
    call.endpoint.self,
    (overload.signature.context ? [call, ...values] : values) as never[],
  )
}
