import type { Endpoint } from '../app/endpoint.ts'
import type { Decoded } from '../input/input.ts'
import { checkAuthAndRateLimits } from '../steps/auth.ts'
import { authorizeAndValidate } from '../steps/authorization.ts'
import { cacheResults } from '../steps/cache.ts'
import { checkCsrf } from '../steps/csrf.ts'
import { decodeArguments } from '../steps/decoding.ts'
import { checkUnfinishedInput, stopDryRun } from '../steps/dry-run.ts'
import { runAroundHooks, runBeforeHooks } from '../steps/hooks.ts'
import { claimIdempotencyKey, storeIdempotentOutcome } from '../steps/idempotency.ts'
import { runMiddleware } from '../steps/middleware.ts'
import { renderAuthRedirect, renderEarlyResult, renderResult } from '../steps/render.ts'
import { captureBodyScope, prepareStream } from '../steps/streaming.ts'

import { watchWrapper } from '../steps/wrappers.ts'
import type { Call } from './call.ts'

/** Runs the rest of the pipeline for a call. It returns the result or a promise of the result, and throws a failure. */
export type CallHandler = (call: Call) => unknown

/**
 * Creates one step for an endpoint, by wrapping `next`, the steps after it. If the endpoint does not need the step, the
 * factory returns `next` itself, so the step costs nothing.
 */
export type StepFactory = (endpoint: Endpoint, next: CallHandler) => CallHandler

/**
 * The steps of every call, outermost first. A call goes down the list to the user's function, and the result or error
 * comes back up. A step that throws stops the call, so the steps below it never run.
 *
 * The order is a matter of security. It follows two rules. First, a caller is checked before the server does any work
 * on the input. Second, no result is returned, not even a stored one, until the call has passed every guard.
 * `test/guards/` tests the guards on every transport.
 */
const steps: StepFactory[] = [
  // 1. Runs the `around` hooks. This is first, so that their async context, such as a trace, covers every
  // other step and includes rejected calls. These hooks can neither reject a call nor skip a guard.
  runAroundHooks,

  // 2. Rejects a forged cross-site request. This comes before authentication, because a forged request carries the
  // victim's cookies. It must not run user code as the victim, or use up the victim's rate limit.
  checkCsrf,

  // 3. Renders a redirect that `authenticate` throws for a page or an action. It must be outside step 4 to catch that
  // redirect.
  renderAuthRedirect,

  // 4. Authenticates the caller, applies the rate limits, and then checks `auth` and `roles`. Rate limits come second
  // because they count by user, and must also count rejected calls. The step is above middleware, so that middleware
  // sees `ctx.user` and cannot respond to a caller who is not allowed in. It is above decoding, so that such a caller
  // cannot upload files or learn the input's types from validation errors.
  checkAuthAndRateLimits,

  // 5. Stores the outcome under the idempotency key that step 13 claimed. This is outside middleware, which can still
  // change the result or fail to commit a transaction. A retry must receive what the first caller received.
  storeIdempotentOutcome,

  // 6. Renders markup or a redirect that comes from middleware or step 9, which step 14 never sees. It must be
  // outside steps 7 and 9 to receive their response, and inside step 5 so that the rendered form is stored.
  renderEarlyResult,

  // 7. Runs the user's middleware. This is before decoding, so that middleware can reject a call before its upload is
  // read. It is also before steps 12 and 13, so that a check in middleware still runs for a stored result.
  runMiddleware,

  // 8. Reads any upload, checks the input against the function's types, and chooses the overload. This is the first
  // step that spends disk space or real time on the input, so it comes after every guard that does not need the input.
  // The steps below rely on `call.decoded`. If a dry run fails this check, its schemas still see the valid part.
  checkUnfinishedInput,
  decodeArguments,

  // 9. Runs `authorize` and the user's validators, which need input of the right types. They run before a stored result
  // can be returned, and input that they reject does not use up an idempotency key. A dry run ends here, so it passes
  // every guard but reaches no `before` hook, cache or idempotency key.
  authorizeAndValidate,
  stopDryRun,

  // 10. Finds where a stream resumes, and rejects a stream that cannot be served. This needs the overload from step 8.
  // It also captures the async context for a stream or a file, so it must be inside middleware. It is the last check before
  // step 11, whose hooks are told whether the call is a stream.
  prepareStream,
  captureBodyScope,

  // 11. Runs the `before` hooks, which promise that the call has passed every guard and has valid input. This is above
  // steps 12 and 13, so that the hooks also run for a stored result.
  runBeforeHooks,

  // 12. Returns a query's cached result, if there is one. A cache hit skips everything below, so every guard must be
  // above this step. The cache key also needs the user from step 4 and the input from step 8.
  cacheResults,

  // 13. Claims a mutation's idempotency key, or replays the stored outcome. Like the cache, this must be below every
  // guard, and it needs the user and the input. The claim is made as late as possible, so that a rejected call does not
  // use up its key. Step 12 is only for queries and this step is only for mutations, so their own order does not
  // matter.
  claimIdempotencyKey,

  // 14. Renders the result of a page or an action. This is last, so that components run inside the middleware, and so
  // that the cache stores finished HTML and not a tree of components.
  renderResult,
]

/** Composes an endpoint's pipeline. This runs once, when the endpoint is created. */
export function createPipeline(endpoint: Endpoint): CallHandler {
  const run = watchWrapper(endpoint, endpoint.isRaw ? runRawHandler : runFunction)
  return steps.reduceRight((next, step) => step(endpoint, next), run)
}

function runFunction(call: Call): unknown {
  // The caller has already received a timeout failure, so the function must not start now.
  if (call.hasTimedOut) throw call.signal.reason

  const { overload, values } = call.decoded as Decoded
  return call.endpoint.handler.apply(
    call.endpoint.self,
    (overload.signature.context ? [call, ...values] : values) as never[],
  )
}

function runRawHandler(call: Call): unknown {
  if (call.hasTimedOut) throw call.signal.reason
  return call.input.runHandler?.()
}
