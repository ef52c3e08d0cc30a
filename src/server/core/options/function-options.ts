import { isObject } from '../../../contract/codec/checks.ts'
import type { Issue } from '../../../contract/codec/invalid.ts'
import type { Context, User } from '../call/context.ts'
import type { Failure } from '../call/failure.ts'
import type { AnyInput } from './authorize-types.ts'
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

/** Returns the user who is calling. Return nothing for an anonymous caller, or a failure to reject the call. */
export type Authenticate = (ctx: Context) => Eventually<User | Failure | undefined | null | false>

export type Authorize = NonNullable<FunctionOptions['authorize']>

/**
 * Runs around a call. `next()` resolves to the result, and rejects if the call fails or the result breaks its type.
 * Return or throw a failure to reject the call. Any other return value except `undefined` replaces the result.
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

/**
 * A schema, or a function. The function rejects an input by returning `false`, a message, a list of issues or a
 * failure.
 */
export type Validator =
  | StandardSchema
  // biome-ignore lint/suspicious/noConfusingVoidType: a validator that only throws returns void
  | ((input: AnyInput, ctx: Context) => Eventually<boolean | string | Issue[] | Failure | null | undefined | void>)

export interface RateLimit {
  /** The maximum number of calls in a burst. The allowance refills evenly over `window`. */
  limit: number
  /** The length of the window, in milliseconds. */
  window: number
  /**
   * Returns a key. Calls with the same key share a limit. By default, and when this returns `undefined`, the key is the
   * user's id, or the IP address if there is no user.
   */
  key?: (ctx: Context) => Eventually<string | number | undefined>
}

export interface CacheOptions {
  /** How long a result is cached, in milliseconds. */
  ttl: number
  /** Whether all authorized callers share the same cached result. Default: false. */
  shared?: boolean
  /** Tags that you can pass to `ctx.invalidate` to remove a cached result. */
  tags?: string[] | ((input: AnyInput, ctx: Context) => string[])
}

/**
 * Options for one function, or for every function in a group. The values of `roles`, `authorize`, `use`, `skip`,
 * `validate` and `layout` are combined from the groups and the function. For every other option, a function's value
 * overrides its group's, and an inner group's value overrides an outer group's.
 */
export interface FunctionOptions<Input = AnyInput, Ctx = Context> {
  /** Requires a signed-in user. Default: false. */
  auth?: boolean
  /** Requires a signed-in user who has at least one of these roles. */
  roles?: readonly string[]
  /**
   * Decides whether this caller may make this call. `input` is always an object: the arguments by name, or the fields
   * of the only argument if that is an object. Return `true` to allow the call, or a failure to send that failure. Any
   * other value refuses the call with `FORBIDDEN`. An open stream is checked again. Default: every call is allowed.
   *
   * @example authorize: ({ ownerId }, ctx) => ownerId === ctx.user?.id
   */
  authorize?(input: Input, ctx: Ctx): Eventually<boolean | Failure>
  /** Identifies the caller. Default: the app's `authenticate`. */
  authenticate?: Authenticate
  /** Middleware that runs after the app's middleware, in order. */
  use?: Middleware | readonly Middleware[]
  /** The app-wide middleware to skip: a list of names, or `'*'` for all. */
  skip?: readonly string[] | '*'
  /**
   * Validates the input after it has passed the type check. The validator receives the only argument, or an object of
   * the arguments by name.
   */
  validate?: Validator
  /** What to do with an input field that its type does not declare. Default: the app's setting, or else `'drop'`. */
  unknownFields?: 'drop' | 'refuse'
  /** A separate rate limit for each function. The app's rate limit also applies. */
  rateLimit?: RateLimit
  /** Caches the results of a query. `false` turns off a cache that a group has set. */
  cache?: CacheOptions | false
  /** With `false`, pages of any origin may call the function, as a sign-in provider's form does. Default: true. */
  csrf?: boolean
  /** Milliseconds until the call fails with `TIMEOUT` and `ctx.signal` aborts. Default: `limits.timeout`. */
  timeout?: number
  /** The only HTTP method that the REST route accepts. Default: GET and POST for a query, POST for a mutation. */
  method?: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE'
  /**
   * Replaces the key of the function or group in the REST route. The path may contain parameters, as in `/todos/:id`,
   * `/:code.png`, `/jobs/:id:cancel` and `/files/*key`. Default: `/key`.
   */
  path?: string
  /**
   * Whether extra segments after the REST route fill the remaining parameters, as in `/api/sum/78/45`. With `false`,
   * such a request gets a 404. Default: the app's setting, or else true.
   */
  pathArguments?: boolean
  /**
   * The content types that the REST route accepts, such as `['application/json']`. A type such as `text/plain` or
   * `image/png` is read as the text, the bytes or the file that `body` names. Default: JSON and forms.
   */
  accepts?: string[]
  /**
   * The parameter that takes the whole body of a REST request, such as a bare array. The other parameters come from the
   * path and the query string. Default: the body holds all the arguments.
   */
  body?: string
  /** The status of a successful REST response, from 200 to 299. `ctx.setStatus` overrides it. Default: 200. */
  status?: number
  /** For a raw route: the maximum size of the request's body, in bytes. Default: `limits.body`. */
  bodyLimit?: number
  /** A layout that wraps each page. It goes inside the layouts of the app and of outer groups. */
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
  authorize: aFunction,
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
  bodyLimit: aPositiveInteger,
  layout: aFunction,
  timeout: aTimeout,
  method: [`one of ${methods.join(', ')}`, (value) => methods.includes(value as string)],
  path: aPath,
  pathArguments: aBoolean,
  body: ['the name of a parameter', (value) => typeof value === 'string' && value !== ''],
  status: [
    'a whole number from 200 to 299. For an error, use fail(). For a redirect, return a Response',
    (value) => Number.isInteger(value) && (value as number) >= 200 && (value as number) <= 299,
  ],
  accepts: createListRule('content types', (item) => typeof item === 'string' && /^[\w.+-]+\/[\w.+-]+$/.test(item)),
}
