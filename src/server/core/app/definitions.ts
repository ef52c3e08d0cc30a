import type { FunctionOptions } from '../options/function-options.ts'

export type Handler = (...values: never[]) => unknown

export interface Definition {
  kind: 'query' | 'mutation'
  handler: Handler
  options: FunctionOptions
}

const definitions = new WeakMap<object, Definition>()

/**
 * Marks a function as safe to repeat, so that a GET request can call it. Your own code can call the returned function
 * just like the original.
 */
export function query<Fn extends Handler>(handler: Fn, options: FunctionOptions = {}): Fn {
  return define('query', handler, options)
}

/**
 * Sets options for a function that changes data. A GET request can never call a mutation, or a function with no mark.
 */
export function mutation<Fn extends Handler>(handler: Fn, options: FunctionOptions = {}): Fn {
  return define('mutation', handler, options)
}

/** A tree of functions, with options that apply to all of them. */
export interface Group<Tree> {
  readonly '~kingpost.group': Tree
  readonly options: FunctionOptions
}

/** Sets options for every function in a tree. */
export function group<Tree extends object>(tree: Tree, options: FunctionOptions = {}): Group<Tree> {
  return { '~kingpost.group': tree, options }
}

export function isGroup(value: unknown): value is Group<object> {
  return typeof value === 'object' && value !== null && '~kingpost.group' in value
}

/** Returns what `query()` or `mutation()` recorded for a function, or undefined if the function has no mark. */
export function getDefinition(handler: Handler): Definition | undefined {
  return definitions.get(handler)
}

/** Returns a marked wrapper, so that the same function can be mounted twice with different options. */
function define<Fn extends Handler>(kind: Definition['kind'], handler: Fn, options: FunctionOptions): Fn {
  if (typeof handler !== 'function') throw new TypeError(`${kind}() needs a function, not ${typeof handler}.`)

  function marked(this: unknown, ...values: never[]): unknown {
    return handler.apply(this, values)
  }
  definitions.set(marked, { kind, handler, options })
  return Object.defineProperty(marked, 'name', { value: handler.name }) as Fn
}
