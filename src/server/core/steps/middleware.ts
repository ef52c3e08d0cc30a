import { writeAny } from '../../../contract/codec/runtime.ts'
import type { Endpoint } from '../app/endpoint.ts'
import type { Call } from '../call/call.ts'
import { throwIfFailure } from '../call/failure.ts'
import { checkResponse, createNoStreamError, encodeResult, type Outcome, UnfitValueError } from '../call/outcome.ts'
import type { CallHandler } from '../call/pipeline.ts'
import type { Middleware } from '../options/function-options.ts'
import { ReplayedResult } from './recording.ts'

/** What one run of an endpoint's middleware knows about the result. */
interface ResultState {
  /** The last result that passed the check. */
  checked?: { result: unknown } | undefined
  replayed?: { result: ReplayedResult; text: unknown }
}

/** Creates the step that runs the app's middleware, then each group's, and then the function's. */
export function runMiddleware({ guards }: Endpoint, next: CallHandler): CallHandler {
  if (guards.middleware.length === 0) return next

  return async (call) => {
    const state: ResultState = {}

    async function runFunction(): Promise<unknown> {
      state.checked = undefined
      const returnedByNext = throwIfFailure(await next(call))
      if (!(returnedByNext instanceof ReplayedResult)) return returnedByNext

      state.replayed = { result: returnedByNext, text: writeAny(returnedByNext.value) }
      return returnedByNext.value
    }

    const result = await guards.middleware.reduceRight<() => Promise<unknown>>(
      (inner, each) => () => callMiddleware(each, call, inner, state),
      runFunction,
    )()

    // A class instance in a stored result is in its wire form, and cannot be encoded again. So if the middleware did
    // not change the result, the stored JSON is reused.
    const { replayed } = state
    return replayed && result === replayed.result.value && writeAny(result) === replayed.text ? replayed.result : result
  }
}

/**
 * Throws if a result breaks its type. This happens inside `next()`, so that a transaction is rolled back when the caller
 * is about to receive an error.
 */
function checkResult(result: unknown, call: Call, state: ResultState, middlewareName: string): unknown {
  if (state.replayed || (state.checked && Object.is(state.checked.result, result))) return result
  // A query that found nothing has nothing to roll back, and middleware may respond with NOT_FOUND or a default.
  if (call.endpoint.kind === 'query' && !call.progress && (result === undefined || result === null)) return result

  if (call.progress) {
    if (!(Symbol.asyncIterator in Object(result))) throw createNoStreamError(call)
  } else if ((call.endpoint.returnsFile || call.endpoint.render) && result instanceof Response) {
    checkResponse(result)
  } else if (!call.endpoint.render) {
    const outcome = encodeForMiddleware(result, call, middlewareName)
    // Middleware may still change an object, so only the JSON of a primitive can be reused for the response.
    if (Object(result) !== result) call.encoded = { result, outcome }
  }
  state.checked = { result }
  return result
}

function encodeForMiddleware(result: unknown, call: Call, middlewareName: string): Outcome {
  try {
    return encodeResult(result, call)
  } catch (error) {
    if (!(error instanceof UnfitValueError)) throw error
    throw new TypeError(
      `${error.message} So next() threw in the middleware ${middlewareName}, and did not give it that result.\n  Fix: Return a result of the declared type. If middleware is meant to repair the result, declare the type that ${call.name} really returns, for example with "| undefined" or an optional field.`,
    )
  }
}

async function callMiddleware(
  middleware: Middleware,
  call: Call,
  inner: () => Promise<unknown>,
  state: ResultState,
): Promise<unknown> {
  const name = middleware.name || '(anonymous)'
  let started: Promise<unknown> | undefined
  let hasReturned = false
  let returned: unknown

  async function proceed(): Promise<unknown> {
    // In both cases the caller's outcome is already decided, so the rest of the pipeline must not start.
    if (call.hasTimedOut) throw call.signal.reason
    if (hasReturned)
      throw new TypeError(`The middleware ${name} called next() after it had returned. Return or await next().`)
    return checkResult(await inner(), call, state, name)
  }

  try {
    const pending = middleware(call, () => {
      const rest = proceed()
      if (!hasReturned) started = rest
      // The middleware may await something else first, and a rejection must not count as unhandled in the meantime.
      rest.catch(() => {})
      return rest
    })
    returned = await pending
    // Middleware that did more than pass on `next()` may have changed the result in place. A query has nothing to roll
    // back, so its result is not encoded once more for each middleware.
    if (pending !== started && call.endpoint.kind !== 'query') state.checked = undefined
  } finally {
    hasReturned = true
    // The middleware may not have awaited `next()`. The function is then still using its dependencies and uploads, so
    // the call must wait for it.
    await started?.catch(() => {})
  }

  if (returned !== undefined) return throwIfFailure(returned)
  if (started) return started
  throw new TypeError(`The middleware ${name} neither called next() nor returned a failure or a result.`)
}
