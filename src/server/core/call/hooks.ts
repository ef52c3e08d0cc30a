import { getInputValue } from '../input/input.ts'
import type { Call } from './call.ts'
import type { Context } from './context.ts'

/** The information about a call that a hook receives. */
export interface CallEvent {
  name: string
  ctx: Context
  /**
   * The only argument, or an object of the arguments by name. It is `undefined` if the call was rejected before its
   * input was decoded.
   */
  input: unknown
  /** Whether the call was set up as a stream. Such a call lasts until its stream ends. */
  isStream: boolean
}

export interface EndedCallEvent extends CallEvent {
  /** How long the call took, in milliseconds. */
  duration: number
  /** The function's result, if the call succeeded. */
  result?: unknown
  /** The failure that the caller received, if the call failed. */
  failure?: { code: string; status: number; message: string }
  /** The value that was thrown, or the failure that was returned. */
  error?: unknown
}

/**
 * Functions that observe every call. Hooks are not awaited. If a hook throws, the error is logged and the call is not
 * affected.
 */
export interface Hooks {
  /** Runs when the call has passed every guard and its input is valid. */
  before?: (event: CallEvent) => unknown
  success?: (event: EndedCallEvent) => unknown
  /** Runs when the call has failed, was rejected or has timed out. */
  error?: (event: EndedCallEvent) => unknown
  /** Runs after `success` or `error`. */
  after?: (event: EndedCallEvent) => unknown
}

export function runHook(
  hookName: keyof Hooks,
  call: Call,
  details?: Omit<EndedCallEvent, keyof CallEvent>,
  hooks: Hooks[] = call.endpoint.settings.hooks,
): void {
  const { logger } = call.endpoint.settings
  const report = (error: unknown): void =>
    logger.error({ err: error, requestId: call.requestId }, `The ${hookName} hook failed for ${call.name}.`)

  for (const { [hookName]: hook } of hooks) {
    if (!hook) continue

    try {
      const input = call.decoded && getInputValue(call.decoded)
      const event = { name: call.name, ctx: call, input, isStream: call.progress !== undefined, ...details }
      Promise.resolve(hook(event as EndedCallEvent)).catch(report)
    } catch (error) {
      report(error)
    }
  }
}
