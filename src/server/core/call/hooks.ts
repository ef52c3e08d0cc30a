import { getInputValue } from '../input/input.ts'
import type { Call } from './call.ts'
import type { Context } from './context.ts'
import { isThenable } from './thenable.ts'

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
  /**
   * In the `error` hook: whether `error` is a bug or an outage, and not a failure, a refusal or a timeout. It is true in
   * exactly one event for each such error, so use it to choose what goes to an error tracker.
   */
  isUnexpected?: boolean
  /** In the `error` hook: where the error happened. If it happened outside any call, `name` has the same value. */
  source?: ErrorSource
}

/**
 * Where an error happened. `request` is a request outside any call, such as a plugin's route. `start` and `stop` are
 * `onStart`, `onStop` and the plugins' own stages. `process` is a rejected promise that nothing awaited.
 */
export type ErrorSource =
  'call' | 'request' | 'download' | 'waitUntil' | 'hook' | 'dispose' | 'store' | 'start' | 'stop' | 'process'

/**
 * Functions that observe every call. A response does not wait for an async hook, but a shutdown does. If a hook throws,
 * the error is reported and the call is not affected.
 */
export interface Hooks {
  /**
   * Wraps a whole call, including its guards and a streamed body. Use this hook to set up an async context. It must call
   * `run` synchronously, and it cannot reject the call.
   */
  around?: (ctx: Context, run: () => void) => unknown
  /** Runs when the call has passed every guard and its input is valid. */
  before?: (event: CallEvent) => unknown
  success?: (event: EndedCallEvent) => unknown
  /**
   * Runs when the call has failed, was rejected or has timed out. It also runs for every other unexpected error, such as
   * an error in a download or in `ctx.waitUntil`. Then `failure` is `INTERNAL`, and `duration` is 0.
   */
  error?: (event: EndedCallEvent) => unknown
  /** Runs once for each call, after `success` or `error`. */
  after?: (event: EndedCallEvent) => unknown
}

export function runHook(
  hookName: Exclude<keyof Hooks, 'around'>,
  call: Call,
  details?: Omit<EndedCallEvent, keyof CallEvent>,
  hooks: Hooks[] = call.endpoint.settings.hooks,
): void {
  // The other hooks run outside the pipeline, and so have to enter the async context of the `around` hooks again.
  const scope = hookName === 'before' ? undefined : call.aroundScope

  function report(error: unknown): void {
    const { errors } = call.exchange.environment
    const message = `The ${hookName} hook failed for ${call.name}.`
    // An `error` hook that always fails would otherwise receive its own errors forever.
    if (hookName === 'error') errors.log(error, { source: 'hook', message, call })
    else errors.report(error, { source: 'hook', message, call })
  }

  for (const { [hookName]: hook } of hooks) {
    if (!hook) continue

    try {
      const input = call.decoded && getInputValue(call.decoded)
      const event = { name: call.name, ctx: call, input, isStream: call.progress !== undefined, ...details }
      const returned = scope ? scope.runInAsyncScope(hook, undefined, event) : hook(event as EndedCallEvent)
      if (isThenable(returned)) call.trackInBackground(Promise.resolve(returned).catch(report))
    } catch (error) {
      report(error)
    }
  }
}
