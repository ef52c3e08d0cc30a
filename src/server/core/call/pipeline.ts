import type { Endpoint } from '../app/endpoint.ts'
import type { Decoded } from '../input/input.ts'
import { checkAuthAndRateLimits } from '../steps/admission.ts'
import { runAroundHooks } from '../steps/around.ts'
import { cacheResults } from '../steps/cache.ts'
import { checkCsrf } from '../steps/csrf.ts'
import { decodeArguments, runBeforeHooks } from '../steps/decoding.ts'
import { claimIdempotencyKey, storeIdempotentOutcome } from '../steps/idempotency.ts'
import { runMiddleware } from '../steps/middleware.ts'
import { renderAuthRedirect, renderEarlyResult, renderResult } from '../steps/presenting.ts'
import { prepareStream } from '../steps/streaming.ts'
import { runValidators } from '../steps/validation.ts'
import type { Call } from './call.ts'

/** Takes a call on from some point. It gives the result or a promise of it, and throws a failure. */
export type CallHandler = (call: Call) => unknown

/** Wraps the steps after it. Where it has nothing to do for a function it returns `next`, and so costs nothing. */
export type StepFactory = (endpoint: Endpoint, next: CallHandler) => CallHandler

const steps: StepFactory[] = [
  runAroundHooks,
  checkCsrf,
  renderAuthRedirect,
  checkAuthAndRateLimits,
  storeIdempotentOutcome,
  renderEarlyResult,
  runMiddleware,
  decodeArguments,
  runValidators,
  prepareStream,
  runBeforeHooks,
  cacheResults,
  claimIdempotencyKey,
  renderResult,
]

export function createPipeline(endpoint: Endpoint): CallHandler {
  return steps.reduceRight((next, step) => step(endpoint, next), runFunction as CallHandler)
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
