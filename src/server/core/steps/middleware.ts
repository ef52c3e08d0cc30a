import { writeAny } from '../../../contract/codec/runtime.ts'
import type { Endpoint } from '../app/endpoint.ts'
import type { Call } from '../call/call.ts'
import { throwIfFailure } from '../call/failure.ts'
import type { CallHandler } from '../call/pipeline.ts'
import type { Middleware } from '../options/function-options.ts'
import { ReplayedResult } from './recording.ts'

/** Creates the step that runs the app's middleware, then each group's, and then the function's. */
export function runMiddleware({ guards }: Endpoint, next: CallHandler): CallHandler {
  if (guards.middleware.length === 0) return next

  const wrapAll = (innermost: CallHandler): CallHandler =>
    guards.middleware.reduceRight((inner: CallHandler, each) => (call) => callMiddleware(each, call, inner), innermost)

  return async (call) => {
    let replayed: { result: ReplayedResult; text: unknown } | undefined

    const result = await wrapAll(async () => {
      const returnedByNext = throwIfFailure(await next(call))
      if (!(returnedByNext instanceof ReplayedResult)) return returnedByNext

      replayed = { result: returnedByNext, text: writeAny(returnedByNext.value) }
      return returnedByNext.value
    })(call)

    // A class instance in a stored result is in its wire form, and cannot be encoded again. So if the middleware did
    // not change the result, the stored JSON is reused.
    return replayed && result === replayed.result.value && writeAny(result) === replayed.text ? replayed.result : result
  }
}

async function callMiddleware(middleware: Middleware, call: Call, inner: CallHandler): Promise<unknown> {
  const name = middleware.name || '(anonymous)'
  let started: Promise<unknown> | undefined
  let hasReturned = false
  let returned: unknown

  async function proceed(): Promise<unknown> {
    // In both cases the caller's outcome is already decided, so the rest of the pipeline must not start.
    if (call.hasTimedOut) throw call.signal.reason
    if (hasReturned) throw new TypeError(`The middleware ${name} called next() after it had returned.`)
    return inner(call)
  }

  try {
    returned = await middleware(call, () => {
      const rest = proceed()
      if (!hasReturned) started = rest
      // The middleware may await something else first, and a rejection must not count as unhandled in the meantime.
      rest.catch(() => {})
      return rest
    })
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
