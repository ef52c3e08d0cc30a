import type { AsyncLocalStorage } from 'node:async_hooks'
import { guardNames } from '../../../contract/contract.ts'
import { share } from '../../../contract/shared-state.ts'
import type { AuthorizeContext, AuthorizeInput } from '../options/authorize-types.ts'
import type { FunctionOptions } from '../options/function-options.ts'

export type Handler = (...values: never[]) => unknown

export interface Definition {
  kind: 'query' | 'mutation'
  handler: Handler
  options: FunctionOptions
  /** Whether the marked function is in the tree of some app. */
  isMounted: boolean
}

interface Marks {
  definitions: WeakMap<object, Definition>
  /** The number of marked functions that have guards and are in no tree. */
  unmountedCount: number
  /** Holds a check that runs when code calls a marked function itself. See steps/wrappers.ts. */
  directCallCheck?: AsyncLocalStorage<(definition: Definition, values: unknown[]) => void>
}

export const marks: Marks = share('marks', () => ({ definitions: new WeakMap(), unmountedCount: 0 }))

/**
 * Marks a function as a query: it only reads data, and is safe to repeat. Only a query can be called with GET, or be
 * cached.
 *
 * The result is a new function that carries the options. Your own code can call it like the original, and such a call
 * passes no guard. `bind` keeps the options. A wrapper does not, so put `query` outside the wrapper:
 * `query(logged(find), options)`.
 *
 * @example
 * ```ts
 * import { query } from 'kingpost'
 *
 * const notes = new Map<string, string>()
 *
 * export const getNote = query((id: string) => notes.get(id) ?? null, { path: '/notes/:id' })
 * ```
 */
export function query<Fn extends Handler>(
  handler: Fn,
  options: FunctionOptions<AuthorizeInput<Fn>, AuthorizeContext<Fn>> = {},
): Fn {
  return define('query', handler, options)
}

/**
 * Sets options for a function that changes data. A GET request can never call a mutation. A plain function is a
 * mutation too, so you need `mutation` only to give it options.
 *
 * The result is a new function that carries the options. Your own code can call it like the original, and such a call
 * passes no guard. `bind` keeps the options. A wrapper does not, so put `mutation` outside the wrapper:
 * `mutation(logged(save), options)`.
 *
 * If a wrapper would hide a function's guards, the app does not start. If those guards were set inside a package,
 * Kingpost notices only during the call, which fails with `INTERNAL` before the guarded function runs. It notices only
 * if the wrapper passes on its `...args`, and the app does not also serve the guarded function itself. To wrap a guarded
 * function, repeat its guards in a `mutation` outside the wrapper.
 *
 * @example
 * ```ts
 * import { mutation } from 'kingpost'
 *
 * const notes = new Map<string, string>()
 *
 * export const removeNote = mutation((id: string) => notes.delete(id), { method: 'DELETE', path: '/notes/:id' })
 * ```
 */
export function mutation<Fn extends Handler>(
  handler: Fn,
  options: FunctionOptions<AuthorizeInput<Fn>, AuthorizeContext<Fn>> = {},
): Fn {
  return define('mutation', handler, options)
}

const spreadGroupName = 'kingpost.group'

/** A tree of functions, with options that apply to all of them. Create one with `group`. */
export interface Group<Tree> {
  readonly '~kingpost.group': Tree
  /** The options that were passed to `group`. */
  readonly options: FunctionOptions
}

/**
 * Sets options for every function in a tree. Groups can be nested.
 *
 * @example
 * ```ts
 * import { createApp, group, query } from 'kingpost'
 *
 * const reports = group({ count: query(() => 3), rebuild: () => 'started' }, { timeout: 120_000 })
 *
 * export default createApp({ api: { reports } })
 * ```
 */
export function group<Tree extends object>(tree: Tree, options: FunctionOptions = {}): Group<Tree> {
  // When two groups are spread into one object, only a key of its own keeps the first group from being overwritten.
  return { '~kingpost.group': tree, options, [Symbol(spreadGroupName)]: { '~kingpost.group': tree, options } }
}

/** Returns the object itself if it is a group, or else every group that was spread into it. */
export function listSpreadGroups(value: object): Group<object>[] {
  const groups = Object.getOwnPropertySymbols(value)
    .filter(({ description }) => description === spreadGroupName)
    .map((key): Group<object> => Reflect.get(value, key))
  // The group of an older copy of Kingpost has no such key.
  const isUnlisted = isGroup(value) && !groups.some((each) => each.options === value.options)
  return isUnlisted ? [...groups, value] : groups
}

export function isGroup(value: unknown): value is Group<object> {
  return typeof value === 'object' && value !== null && '~kingpost.group' in value
}

/** Returns what `query()` or `mutation()` recorded for a function, or undefined if the function has no mark. */
export function getDefinition(value: unknown): Definition | undefined {
  return marks.definitions.get(value as object)
}

/** Returns all marks around a function, outermost first. */
export function listDefinitions(value: unknown): Definition[] {
  const definition = getDefinition(value)
  return definition ? [definition, ...listDefinitions(definition.handler)] : []
}

/** Returns the names of the options that can reject a call. */
export function listGuards(options: FunctionOptions): string[] {
  return guardNames.filter((name) => Object(options)[name])
}

export function recordMount(definition: Definition): void {
  if (!definition.isMounted && listGuards(definition.options).length > 0) marks.unmountedCount--
  definition.isMounted = true
}

/** Returns a marked wrapper, so that the same function can be mounted twice with different options. */
function define<Fn extends Handler>(kind: Definition['kind'], handler: Fn, options: FunctionOptions): Fn {
  if (typeof handler !== 'function') throw new TypeError(`${kind}() needs a function, not ${typeof handler}.`)

  const definition = { kind, handler, options, isMounted: false }

  // A copy of Kingpost that cannot read the definition recognizes a mark by this name. See lost-guards.ts.
  function marked(this: unknown, ...values: never[]): unknown {
    marks.directCallCheck?.getStore()?.(definition, values)
    return handler.apply(this, values)
  }
  marks.definitions.set(marked, definition)
  if (listGuards(options).length > 0) marks.unmountedCount++
  return Object.defineProperties(marked, { name: { value: handler.name }, bind: { value: bindWithMark } }) as Fn
}

/** Replaces the `bind` method of a marked function, so that the bound function has the same mark. */
function bindWithMark(this: Handler, self: unknown, ...values: never[]): Handler {
  const definition = getDefinition(this)
  if (!definition) return Function.prototype.bind.call(this, self, ...values)

  // The new mark takes over the guards, so the original is no sign that guards were lost.
  recordMount(definition)
  return define(definition.kind, definition.handler.bind(self, ...values), definition.options)
}
