import { aListOf, aPath, aTimeout, type Rules } from './option-rules.ts'

const methods = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'] as const

/** Options of one function. On a group they hold for every function below it, and the nearest one wins. */
export interface FunctionOptions {
  /** Milliseconds until the call fails with `TIMEOUT` and `ctx.signal` fires. Default: `limits.timeout`. */
  timeout?: number
  /** The one HTTP method of its REST route. Default: GET and POST for a query, POST for a mutation. */
  method?: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE'
  /** Takes the place of its key in the REST route, and may have `:params`. Default: `/key`. */
  path?: string
  /** The content types that its REST route takes, such as `['application/json']`. Default: JSON and forms. */
  accepts?: string[]
}

export const functionRules: Rules<FunctionOptions> = {
  timeout: aTimeout,
  method: [`one of ${methods.join(', ')}`, (value) => methods.includes(value as 'GET')],
  path: aPath,
  accepts: aListOf('content types', (item) => typeof item === 'string' && /^[\w.+-]+\/[\w.+-]+$/.test(item)),
}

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

export function definitionOf(handler: Handler): Definition | undefined {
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
