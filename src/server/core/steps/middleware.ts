import { writeAny } from '../../../contract/codec/runtime.ts'
import type { Endpoint } from '../app/endpoint.ts'
import type { Call } from '../call/call.ts'
import { orThrow } from '../call/failure.ts'
import type { CallHandler } from '../call/pipeline.ts'
import type { Middleware } from '../options/function-options.ts'
import { Replayed } from './recording.ts'

/** The app's middleware, then each group's, then the function's. */
export function runMiddleware({ guards }: Endpoint, next: CallHandler): CallHandler {
  if (guards.middleware.length === 0) return next

  const wrapAll = (innermost: CallHandler): CallHandler =>
    guards.middleware.reduceRight((inner: CallHandler, each) => (call) => callMiddleware(each, call, inner), innermost)

  return async (call) => {
    let replayed: { result: Replayed; text: unknown } | undefined

    const result = await wrapAll(async () => {
      const returnedByNext = orThrow(await next(call))
      if (!(returnedByNext instanceof Replayed)) return returnedByNext

      replayed = { result: returnedByNext, text: writeAny(returnedByNext.value) }
      return returnedByNext.value
    })(call)

    // A class in a stored result cannot be encoded a second time, so an untouched result keeps its text.
    return replayed && result === replayed.result.value && writeAny(result) === replayed.text ? replayed.result : result
  }
}

async function callMiddleware(middleware: Middleware, call: Call, inner: CallHandler): Promise<unknown> {
  const name = middleware.name || '(anonymous)'
  let started: Promise<unknown> | undefined
  let hasReturned = false
  let returned: unknown

  async function proceed(): Promise<unknown> {
    // In both cases the caller has been told how the call ended, so no more of it may begin.
    if (call.hasTimedOut) throw call.signal.reason
    if (hasReturned) throw new TypeError(`The middleware ${name} called next() after it had returned.`)
    return inner(call)
  }

  try {
    returned = await middleware(call, () => {
      const rest = proceed()
      if (!hasReturned) started = rest
      // Middleware may await something else first, and the rejection must wait for it.
      rest.catch(() => {})
      return rest
    })
  } finally {
    hasReturned = true
    // A function that was started and not awaited is still using its dependencies and uploads.
    await started?.catch(() => {})
  }

  if (returned !== undefined) return orThrow(returned)
  if (started) return started
  throw new TypeError(`The middleware ${name} neither called next() nor returned a failure or a result.`)
}
