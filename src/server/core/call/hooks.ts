import { getInputValue } from '../input/input.ts'
import type { Call } from './call.ts'
import type { Context } from './context.ts'
import { isThenable } from './thenable.ts'

/** The information about a call that a hook receives. */
export interface CallEvent {
  /** The name of the function, such as `todos.add`. */
  name: string
  /** The call's context. For an error outside any call, it describes the request, or an empty request. */
  ctx: Context
  /**
   * The only argument, or an object of the arguments by name. It is `undefined` if the call was rejected before its
   * input was decoded.
   */
  input: unknown
  /** Whether the call was set up as a stream. Such a call lasts until its stream ends. */
  isStream: boolean
}

/** What the `success`, `error` and `after` hooks receive. */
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
   * In the `error` hook: whether `error` is a bug or an outage. It is false for a failure, a rejected call, a timeout,
   * and an error that `mapError` converts. It is true in exactly one event for each unexpected error, even if that
   * error fails several calls of a batch, so use it to choose what goes to an error tracker.
   */
  isUnexpected?: boolean
  /** In the `error` hook: where the error happened. If it happened outside any call, `name` has the same value. */
  source?: ErrorSource
}

/**
 * Where an error happened. If the error did not end a call, no `after` hook follows.
 *
 * | Source | The error came from |
 * |---|---|
 * | `call` | A function, page, action or stream, or its guards, middleware or result. The call may already have timed out. |
 * | `request` | A request outside any call: a plugin's route, middleware or socket, a static file, or the error page |
 * | `download` | A response body, after its headers were sent |
 * | `waitUntil` | Work that was passed to `ctx.waitUntil` |
 * | `hook` | Another hook. An error in the `error` hook itself is only logged. |
 * | `dispose` | The disposal of a dependency, an upload or the store |
 * | `store` | The store or a topic. During an outage, not every call reports it. |
 * | `start`, `stop` | `onStart`, `onStop`, or the start or shutdown of a plugin |
 * | `process` | A rejected promise that nothing awaited, under `kingpost start` or `kingpost dev`, or in a built server |
 */
export type ErrorSource =
  'call' | 'request' | 'download' | 'waitUntil' | 'hook' | 'dispose' | 'store' | 'start' | 'stop' | 'process'

/**
 * Functions that observe every call. A response does not wait for an async hook, but a shutdown does. If a hook throws,
 * the error is reported and the call is not affected. A form's dry run reaches no hook, unless something refuses it.
 */
export interface Hooks {
  /**
   * Wraps a whole call, including its guards, the other hooks and a streamed body. Use this hook to set up an async
   * context. It must call `run` synchronously, and it cannot reject the call.
   */
  around?: (ctx: Context, run: () => void) => unknown
  /** Runs when the call has passed every guard and its input is valid. */
  before?: (event: CallEvent) => unknown
  /** Runs when the call has a result. */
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
