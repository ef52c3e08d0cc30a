import type { CacheTarget, User } from '../call/context.ts'
import type { Dependency } from './dependencies.ts'

/** What code outside any call can do with an app. `onStart`, `onStop` and plugins receive it, and `loadApp` returns it. */
export interface RunningApp {
  /**
   * Returns the value of a dependency, which is the same value that `ctx.get` returns. Throws for a dependency from
   * `provide.perCall`, which exists only during a call. If you import the dependency from the files of an app that
   * `loadApp` loads, pass its `module` option too.
   */
  get<Value>(dependency: Dependency<Value>): Value
  /** Calls a function by name, with no network. The call passes the function's guards, middleware and hooks. */
  readonly call: DirectCall
  /** Invalidates cached results, like `ctx.invalidate`. Use it for a change that was made outside any call. */
  invalidate(...targets: CacheTarget[]): Promise<void>
}

/** The options of `app.call`. */
export interface DirectCallOptions {
  /** The request headers that `ctx.header` and `ctx.cookie` read. */
  headers?: Record<string, string>
  /** Aborts the call. The function sees the abort through `ctx.signal`. */
  signal?: AbortSignal
  /**
   * Makes the call as this user, and skips `authenticate`. Every other guard, such as `roles`, still applies. Default:
   * the user that `authenticate` finds in `headers`.
   */
  user?: User | undefined
}

/**
 * Calls a function by name, with no network. Pass an array of arguments, or an object of arguments by name. A failure
 * rejects with a `CallError`. A stream is returned as an async iterable.
 */
export type DirectCall = <Result = unknown>(
  name: string,
  input?: object,
  options?: DirectCallOptions,
) => Promise<Result>
