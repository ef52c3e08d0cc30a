import { writeAny } from '../../../contract/codec/runtime.ts'
import type { Endpoint } from '../app/endpoint.ts'
import type { Call } from '../call/call.ts'
import { orThrow } from '../call/failure.ts'
import type { Run } from '../call/pipeline.ts'
import type { Middleware } from '../options/function-options.ts'
import { Replayed } from './recording.ts'

/** The app's middleware, then each group's, then the function's. */
export function middleware({ guards }: Endpoint, next: Run): Run {
  if (guards.middleware.length === 0) return next

  const wrapAll = (innermost: Run): Run =>
    guards.middleware.reduceRight((inner: Run, each) => (call) => wrap(each, call, inner), innermost)

  return async (call) => {
    let replayed: { result: Replayed; text: unknown } | undefined

    const result = await wrapAll(async () => {
      const given = orThrow(await next(call))
      if (!(given instanceof Replayed)) return given

      replayed = { result: given, text: writeAny(given.value) }
      return given.value
    })(call)

    // A class in a stored result cannot be encoded a second time, so an untouched result keeps its text.
    return replayed && result === replayed.result.value && writeAny(result) === replayed.text ? replayed.result : result
  }
}

async function wrap(each: Middleware, call: Call, inner: Run): Promise<unknown> {
  const name = each.name || '(anonymous)'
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
    returned = await each(call, () => {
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
