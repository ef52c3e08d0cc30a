import { secondCopyFix, share } from '../../../contract/shared-state.ts'
import { StartError } from '../../../contract/start-error.ts'
import type { Call } from '../call/call.ts'
import type { Context } from '../call/context.ts'
import { aFunction, checkOptions } from '../options/option-rules.ts'
import { listCallerFiles } from './call-sites.ts'

/** A value, such as a database client, that functions request with `ctx.get`. */
export interface Dependency<Value> {
  readonly '~kingpost.dependency': Value
  /**
   * Creates a replacement for this dependency. Pass the result in the `overrides` option of `loadApp`. The replacement
   * applies only to that app, and Kingpost does not dispose of its value.
   */
  override(create: () => Value): Override
}

/** A replacement for a dependency, as `dependency.override` returns it. */
export interface Override {
  readonly dependency: Dependency<unknown>
  readonly create: () => unknown
}

/** The options of `provide` and `provide.perCall`. */
export interface ProvideOptions<Value> {
  /**
   * Releases the value. The value that was created last is disposed of first, and an error is logged. A response waits
   * for a disposal no longer than the call's `timeout`, and a shutdown no longer than `limits.shutdown`. Default: the
   * value's own `Symbol.asyncDispose` or `Symbol.dispose` method, if it has one.
   */
  dispose?: (value: Awaited<Value>) => unknown
}

export interface Provide {
  /**
   * Defines a dependency that is created once for the app, on first use, and disposed of on shutdown. `create` receives
   * `{ get }`, to use other dependencies from `provide`. If `create` is async, the value is a promise. If that promise
   * rejects, the next use tries again.
   *
   * @example
   * ```ts
   * import { createClient } from '@libsql/client'
   * import { type Context, provide } from 'kingpost'
   *
   * const database = provide(() => createClient({ url: 'file:app.db' }), { dispose: (db) => db.close() })
   *
   * export async function clearNotes(ctx: Context) {
   *   await ctx.get(database).execute('delete from notes')
   * }
   * ```
   */
  <Value>(create: (app: Pick<Context, 'get'>) => Value, options?: ProvideOptions<Value>): Dependency<Value>
  /**
   * Defines a dependency that is created once for each call that uses it, even within a batch. It is disposed of before
   * the response, except in these cases:
   *
   * | The call | Disposal waits for |
   * |---|---|
   * | Has timed out | The end of the function |
   * | Returns a stream or a download | The end of that stream or download |
   * | Uses `ctx.waitUntil` | The end of that work, after the response |
   *
   * @example
   * ```ts
   * import { provide } from 'kingpost'
   *
   * export const language = provide.perCall((ctx) => ctx.header('accept-language') ?? 'en')
   * ```
   */
  perCall<Value>(create: (ctx: Context) => Value, options?: ProvideOptions<Value>): Dependency<Value>
}

interface DependencyDefinition {
  isPerCall: boolean
  create: (context: Context) => unknown
  dispose: ((value: never) => unknown) | undefined
  /** The path or URL of the file that called `provide`. */
  file: string | undefined
}

const definitions = share('dependencies', () => new WeakMap<object, DependencyDefinition>())

/** Defines a dependency: a value, such as a database client, that functions request with `ctx.get`. */
export const provide: Provide = Object.assign(createProvideFunction(false), { perCall: createProvideFunction(true) })

function createProvideFunction(isPerCall: boolean): Provide['perCall'] {
  return <Value>(create: (ctx: Context) => Value, options: ProvideOptions<Value> = {}): Dependency<Value> => {
    if (typeof create !== 'function') throw new TypeError('provide() needs a function that builds the value.')
    checkOptions(options, { dispose: aFunction }, 'provide()')

    const dependency = {
      override: (replacement: () => Value) => ({ dependency, create: replacement }),
    } as Dependency<Value>
    definitions.set(dependency, { isPerCall, create, dispose: options.dispose, file: listCallerFiles()[1] })
    return dependency
  }
}

export function isPerCallDependency(dependency: Dependency<unknown>): boolean {
  return definitions.get(dependency)?.isPerCall === true
}

export function getDefiningFile(dependency: Dependency<unknown>): string | undefined {
  return definitions.get(dependency)?.file
}

function disposeValue(value: unknown): unknown {
  const disposable = value as Partial<AsyncDisposable & Disposable> | undefined
  return (disposable?.[Symbol.asyncDispose] ?? disposable?.[Symbol.dispose])?.call(value)
}

/** The dependency container of one running app. Two apps that use the same dependency each get their own value. */
export interface Dependencies {
  get<Value>(dependency: Dependency<Value>, call?: Call): Value
  /** The functions to run on shutdown. They run in reverse order. */
  cleanUps: (() => unknown)[]
}

export function createDependencies(overrides: Override[]): Dependencies {
  const replacements = new Map(overrides.map(toOverrideEntry))
  const shared = new Map<object, unknown>()
  const sharedObjects = new WeakSet<object>()
  const cleanUps: (() => unknown)[] = []

  function get<Value>(dependency: Dependency<Value>, call?: Call): Value {
    const definition = definitions.get(dependency)
    if (!definition && typeof dependency?.override === 'function')
      throw new TypeError(
        `${call ? 'ctx' : 'app'}.get() was given a dependency of another version of Kingpost. ${secondCopyFix}`,
      )
    if (!definition)
      throw new TypeError(`${call ? 'ctx' : 'app'}.get() takes what provide() or provide.perCall() returned.`)

    const owner = definition.isPerCall ? requireActiveCall(call) : undefined
    const values = owner?.dependencyValues ?? shared
    if (values.has(dependency)) return values.get(dependency) as Value

    const replacement = replacements.get(dependency)
    const value = replacement ? replacement() : definition.create(owner ?? ({ get: (other) => get(other) } as Context))
    const list = owner?.cleanUps ?? cleanUps
    values.set(dependency, value)

    function dispose(built: unknown): unknown {
      values.delete(dependency)
      // The code that supplied an override is responsible for disposing of its value.
      if (replacement) return undefined
      if (definition?.dispose) return definition.dispose(built as never)
      // A per-call dependency may just return an app-wide value, which other calls still need.
      return owner && sharedObjects.has(built as object) ? undefined : disposeValue(built)
    }

    const cleanUp = (): unknown => (value instanceof Promise ? value.then(dispose, () => {}) : dispose(value))
    list.push(cleanUp)

    function onBuilt(built: unknown): void {
      if (!owner) sharedObjects.add(Object(built))
      // An async dependency may have requested other dependencies since its clean-up was added. It must be disposed
      // before them, so its clean-up moves to the end of the list.
      if (remove(list, cleanUp)) list.push(cleanUp)
    }

    // If creating the value fails, the next request for the dependency tries again.
    if (value instanceof Promise) value.then(onBuilt, () => remove(list, cleanUp) && values.delete(dependency))
    else onBuilt(value)
    return value as Value
  }
  return { get, cleanUps }
}

/** Throws for an invalid override, because ignoring it would let a test run against the real dependency. */
function toOverrideEntry(override: Override | undefined): [Dependency<unknown>, () => unknown] {
  if (!override || !definitions.has(override.dependency) || typeof override.create !== 'function') {
    throw new StartError('Each item in overrides must be made by dependency.override(() => value).')
  }
  return [override.dependency, override.create]
}

function remove<Item>(list: Item[], item: Item): boolean {
  const index = list.lastIndexOf(item)
  if (index >= 0) list.splice(index, 1)
  return index >= 0
}

/** Returns the call, ready to hold per-call values. Throws if there is no call, or if the call has ended. */
function requireActiveCall(call: Call | undefined): Call {
  if (!call)
    throw new TypeError(
      'A dependency from provide.perCall() exists only during a call. Get it with ctx.get(), and not inside provide() or with app.get().',
    )
  if (call.hasEnded)
    throw new Error(
      `A per-call dependency was requested after the call to ${call.name} had ended. Await the work that uses it, or pass that work to ctx.waitUntil().`,
    )

  call.dependencyValues ??= new Map()
  call.cleanUps ??= []
  return call
}
