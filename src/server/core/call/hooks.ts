import { inputOf } from '../input/input.ts'
import type { Call } from './call.ts'
import type { Context } from './context.ts'

/** A call, as a hook sees it. */
export interface CallEvent {
  name: string
  ctx: Context
  /** The only argument, or an object of them by name. `undefined` if the call was refused before they were read. */
  input: unknown
  /** It got as far as being a stream, and so lasts until that ends. */
  isStream: boolean
}

export interface EndedCallEvent extends CallEvent {
  /** Milliseconds. */
  duration: number
  /** What the function gave, if it succeeded. */
  result?: unknown
  /** What the caller was told, if it failed. */
  failure?: { code: string; status: number; message: string }
  /** What was thrown, or the failure that was returned. */
  error?: unknown
}

/** Functions that watch every call. They are not awaited, and one that throws is logged and fails nothing. */
export interface Hooks {
  /** The call has passed every guard, and its input is valid. */
  before?: (event: CallEvent) => unknown
  success?: (event: EndedCallEvent) => unknown
  /** The call failed, was refused or timed out. */
  error?: (event: EndedCallEvent) => unknown
  /** Follows `success` or `error`. */
  after?: (event: EndedCallEvent) => unknown
}

export function runHook(hookName: keyof Hooks, call: Call, details?: Omit<EndedCallEvent, keyof CallEvent>): void {
  const { hooks, logger } = call.endpoint.settings
  const report = (error: unknown): void =>
    logger.error({ err: error, requestId: call.requestId }, `The ${hookName} hook failed for ${call.name}.`)

  for (const { [hookName]: hook } of hooks) {
    if (!hook) continue

    try {
      const input = call.decoded && inputOf(call.decoded)
      const event = { name: call.name, ctx: call, input, isStream: call.progress !== undefined, ...details }
      Promise.resolve(hook(event as EndedCallEvent)).catch(report)
    } catch (error) {
      report(error)
    }
  }
}
