import { isObject } from '../../../contract/codec/checks.ts'
import type { Issue } from '../../../contract/codec/invalid.ts'
import type { Context, User } from '../call/context.ts'
import type { Failure } from '../call/failure.ts'
import {
  aBoolean,
  aFunction,
  aPath,
  aPositiveInteger,
  aTimeout,
  createListRule,
  markRequired,
  type OptionRule,
  type OptionRules,
} from './option-rules.ts'
import type { Layout } from './site-options.ts'

type Eventually<Value> = Value | PromiseLike<Value>

// biome-ignore lint/suspicious/noExplicitAny: one validator can serve many functions, so its writer annotates the input
type AnyInput = any

/** Finds out who is calling. Nothing means nobody; a failure refuses the call. */
export type Authenticate = (ctx: Context) => Eventually<User | Failure | undefined | null | false>

/**
 * Runs around a call. Return or throw a failure to refuse it. `next()` gives the result, or throws if the call fails.
 * Any other value than `undefined` takes the place of the result.
 */
export type Middleware = (ctx: Context, next: () => Promise<unknown>) => unknown

/** A schema of Zod, Valibot, ArkType or any other library that follows https://standardschema.dev. */
export interface StandardSchema {
  readonly '~standard': {
    readonly validate: (
      value: unknown,
    ) => Eventually<{ readonly value?: unknown; readonly issues?: readonly StandardIssue[] | undefined }>
  }
}

export interface StandardIssue {
  readonly message: string
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined
}

/** A function refuses an input with `false`, a message, a list of issues or a failure. */
export type Validator =
  | StandardSchema
  // biome-ignore lint/suspicious/noConfusingVoidType: a validator that only throws returns void
  | ((input: AnyInput, ctx: Context) => Eventually<boolean | string | Issue[] | Failure | null | undefined | void>)

export interface RateLimit {
  /** Calls in a burst. They come back evenly over `window`. */
  limit: number
  /** Milliseconds. */
  window: number
  /** Who shares a limit. Default, and for `undefined`: the user, else the IP address. */
  key?: (ctx: Context) => Eventually<string | number | undefined>
}

export interface CacheOptions {
  /** Milliseconds. */
  ttl: number
  /** All callers who are let in get the same result. Default: false. */
  shared?: boolean
  /** Names by which `ctx.invalidate` drops a result. */
  tags?: string[] | ((input: AnyInput, ctx: Context) => string[])
}

/**
 * Options of one function, or of every function in a group. `roles`, `use`, `skip`, `validate` and `layout` add up on the way
 * down. Of each other option the nearest holds.
 */
export interface FunctionOptions {
  /** Only a signed-in caller gets through. Default: false. */
  auth?: boolean
  /** Only a signed-in caller with one of these roles gets through. */
  roles?: readonly string[]
  /** Default: the app's. */
  authenticate?: Authenticate
  /** Runs after the app's middleware, in order. */
  use?: Middleware | readonly Middleware[]
  /** App-wide middleware that does not run here: a list of its names, or `'*'` for all. */
  skip?: readonly string[] | '*'
  /** Checks the input further, once it fits its types: the only argument, or an object of them by name. */
  validate?: Validator
  /** What happens to a field of the input that its type does not declare. Default: the app's, else `'drop'`. */
  unknownFields?: 'drop' | 'refuse'
  /** A limit for each function, on top of the app's. */
  rateLimit?: RateLimit
  /** Keeps the results of a query. `false` turns off a group's cache. */
  cache?: CacheOptions | false
  /** With `false`, pages of any origin may call it, as a sign-in provider's form does. Default: true. */
  csrf?: boolean
  /** Milliseconds until the call fails with `TIMEOUT` and `ctx.signal` fires. Default: `limits.timeout`. */
  timeout?: number
  /** The one HTTP method of its REST route. Default: GET and POST for a query, POST for a mutation. */
  method?: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE'
  /** Takes the place of its key in the REST route, and may have `:params`. Default: `/key`. */
  path?: string
  /** The content types that its REST route takes, such as `['application/json']`. Default: JSON and forms. */
  accepts?: string[]
  /** For pages: goes around each, inside the layouts of the app and of outer groups. */
  layout?: Layout
}

const methods = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE']
const isFunction = (value: unknown): boolean => typeof value === 'function'
const isStringList = (value: unknown): value is string[] =>
  Array.isArray(value) && value.every((each) => typeof each === 'string')

export const aValidator: OptionRule = [
  'a Standard Schema or a function',
  (value) => isFunction(value) || (isObject(value) && isFunction(Object(value['~standard']).validate)),
]
export const aRateLimit: OptionRule = {
  limit: markRequired(aPositiveInteger),
  window: markRequired(aPositiveInteger),
  key: aFunction,
}

export const functionRules: OptionRules<FunctionOptions> = {
  auth: aBoolean,
  roles: ['a list of at least one role', (value) => isStringList(value) && value.length > 0],
  authenticate: aFunction,
  use: ['a function or a list of them', (value) => [value].flat().every(isFunction)],
  skip: ["a list of names, or '*'", (value) => value === '*' || isStringList(value)],
  validate: aValidator,
  unknownFields: ["'drop' or 'refuse'", (value) => value === 'drop' || value === 'refuse'],
  rateLimit: aRateLimit,
  cache: {
    orFalse: {
      ttl: markRequired(aPositiveInteger),
      shared: aBoolean,
      tags: ['a list of names or a function', (value) => isStringList(value) || isFunction(value)],
    },
  },
  csrf: aBoolean,
  layout: aFunction,
  timeout: aTimeout,
  method: [`one of ${methods.join(', ')}`, (value) => methods.includes(value as string)],
  path: aPath,
  accepts: createListRule('content types', (item) => typeof item === 'string' && /^[\w.+-]+\/[\w.+-]+$/.test(item)),
}
