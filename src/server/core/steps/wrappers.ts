import { AsyncLocalStorage, AsyncResource } from 'node:async_hooks'
import { type Definition, listGuards, marks } from '../app/definitions.ts'
import type { Endpoint } from '../app/endpoint.ts'
import { describeWrapper, listLostGuards, mayBeWrapper } from '../app/lost-guards.ts'
import type { Call } from '../call/call.ts'
import type { CallHandler } from '../call/pipeline.ts'
import type { Decoded } from '../input/input.ts'

/**
 * Creates the step that stops a wrapper from passing its call on to a guarded function that is in no tree. The start
 * cannot find such a wrapper if the function comes from a package, because types do not show a mark.
 */
export function watchWrapper(endpoint: Endpoint, next: CallHandler): CallHandler {
  if (!mayBeWrapper(endpoint.handler)) return next

  return (call) => {
    // On Node 20, an AsyncLocalStorage slows down every promise from its first use on.
    if (marks.unmountedCount === 0) return next(call)

    function checkDirectCall({ options, isMounted }: Definition, values: unknown[]): void {
      const lost = isMounted || !isPassedOn(call, values) ? [] : listLostGuards(endpoint, listGuards(options))
      if (lost.length > 0) throw new TypeError(describeWrapper(endpoint.name, lost.join(', ')))
    }

    marks.directCallCheck ??= new AsyncLocalStorage()
    return marks.directCallCheck.run(checkDirectCall, () => {
      // A generator's body runs later, in the async context that its stream has captured.
      if (call.progress) call.bodyScope = new AsyncResource('kingpost.body')
      return next(call)
    })
  }
}

/** Returns whether `values` end with the call's own arguments. A wrapper may put values of its own before them. */
function isPassedOn(call: Call, values: unknown[]): boolean {
  const own = (call.decoded as Decoded).values
  if (own.length === 0) return values.every((value) => value === call)
  return own.every((value, index) => Object.is(value, values[values.length - own.length + index]))
}
