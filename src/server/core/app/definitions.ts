import type { FunctionOptions } from '../options/function-options.ts'

export type Handler = (...values: never[]) => unknown

export interface Definition {
  kind: 'query' | 'mutation'
  handler: Handler
  options: FunctionOptions
}

const definitions = new WeakMap<object, Definition>()

/** Marks a function as safe to repeat, so that GET can reach it. What it returns can be called as before. */
export function query<Fn extends Handler>(handler: Fn, options: FunctionOptions = {}): Fn {
  return define('query', handler, options)
}

/** Gives options to a function that changes something. GET never reaches it, nor a bare function. */
export function mutation<Fn extends Handler>(handler: Fn, options: FunctionOptions = {}): Fn {
  return define('mutation', handler, options)
}

/** A tree of functions with options for all of them. */
export interface Group<Tree> {
  readonly '~kingpost.group': Tree
  readonly options: FunctionOptions
}

/** Gives options to every function in a tree. */
export function group<Tree extends object>(tree: Tree, options: FunctionOptions = {}): Group<Tree> {
  return { '~kingpost.group': tree, options }
}

export function isGroup(value: unknown): value is Group<object> {
  return typeof value === 'object' && value !== null && '~kingpost.group' in value
}

export function getDefinition(handler: Handler): Definition | undefined {
  return definitions.get(handler)
}

/** The mark goes on a new function, so that one function can be mounted twice with different options. */
function define<Fn extends Handler>(kind: Definition['kind'], handler: Fn, options: FunctionOptions): Fn {
  if (typeof handler !== 'function') throw new TypeError(`${kind}() needs a function, not ${typeof handler}.`)

  function marked(this: unknown, ...values: never[]): unknown {
    return handler.apply(this, values)
  }
  definitions.set(marked, { kind, handler, options })
  return Object.defineProperty(marked, 'name', { value: handler.name }) as Fn
}
