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

/**
 * Returns the user who is calling: an object with an `id`, and optionally `roles`. Ids must be unique across all the
 * `authenticate` functions of an app, because rate limits and caches identify a user by id.
 *
 * Return `undefined` for an anonymous caller. A failure, returned or thrown, refuses the call even if the function is
 * public. Only a public raw route treats the failure of the app's `authenticate` as an anonymous caller.
 *
 * It runs once for a batch of calls, unless it reads `ctx.name` or a per-call dependency. It runs before the rate
 * limits, so keep it cheap.
 */
export type Authenticate = (ctx: Context) => Eventually<User | Failure | undefined | null | false>

export type Authorize = NonNullable<FunctionOptions['authorize']>

/**
 * Runs around a call. Middleware sees `ctx.user`, but not the input, which is decoded inside `next()`.
 *
 * `next()` resolves to the result, and rejects if the call fails or the result breaks its type. Calling it again runs
 * the function again.
 *
 * | The middleware | The caller receives |
 * |---|---|
 * | Returns or throws a failure | That failure |
 * | Calls `next()` and returns nothing | The function's result or failure, even a failure that the middleware caught |
 * | Returns any other value | That value, which must fit the function's result type |
 * | Returns nothing without calling `next()` | `INTERNAL`. A later `next()` rejects, and runs nothing. |
 *
 * The response waits for the function even if the middleware does not. To cut a call short, use `timeout`. In a cached
 * result, an instance of your own class is in its wire form, so middleware cannot change a result that has one.
 *
 * @example
 * ```ts
 * import { fail, type Middleware } from 'kingpost'
 *
 * export const paused: Middleware = (_ctx, next) => (process.env.PAUSED ? fail('UNAVAILABLE') : next())
 * ```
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

/**
 * A token bucket: a caller can make `limit` calls at once, and the allowance refills evenly over `window`. A call over
 * the limit fails with `RATE_LIMITED`, which has `Retry-After` and `data.retryAfter` in seconds.
 *
 * Each call of a batch counts, and so does a call that a later guard refuses. The dry runs of a form have a second
 * bucket of the same size, and they reach `validate`. So check a secret in the function and not in `validate`, or a
 * caller gets twice as many guesses.
 *
 * A rate limit also counts failed logins. A login fails when `authenticate` reads a credential that was sent, and then
 * finds no user or throws. After `limit` failed logins from an IP address, even valid credentials from that address are
 * refused until the bucket refills. If `authenticate` fails with a 5xx code other than `INTERNAL`, the attempt does not
 * count.
 *
 * The name of the header, cookie or query parameter decides whether it is a credential. Copying or iterating
 * `ctx.headers`, as an authentication library may, reads all headers and cookies.
 *
 * | Name | Is a credential |
 * |---|---|
 * | A name in `about.credentials` | Yes |
 * | If that option is not set: `Authorization`, or a name that ends in a word such as `token`, `key`, `session`, `sid` or `auth` | Yes |
 * | A standard or proxy header, Kingpost's session cookie, a CSRF token, or a well-known analytics cookie | No |
 * | Any name, if the value is empty, `Bearer undefined` or `Bearer null` | No |
 * | Any other name | Possibly |
 *
 * Possible credentials have two more buckets, for requests with and without a session cookie. A request with a
 * recognized credential never uses those buckets, so anonymous visitors cannot lock out its sender. Set
 * `about.credentials` if your credential has an unusual name, or if every visitor sends a public `X-API-Key`.
 */
export interface RateLimit {
  /** The maximum number of calls in a burst. The allowance refills evenly over `window`. */
  limit: number
  /** The length of the window, in milliseconds. */
  window: number
  /**
   * Returns a key. Calls with the same key share a limit, so a caller must not be able to choose the key freely. By
   * default, and when this returns `undefined` or `''`, the key is the user's id. If there is no user, it is the IP
   * address, or its /64 network for IPv6.
   *
   * `app.call` and `app.fetch` have no IP address unless the host supplies one, so their anonymous callers share one
   * bucket. Behind a proxy, a number in `trustProxy` gives `app.fetch` the forwarded address.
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
  /**
   * Requires a signed-in user, and otherwise fails with `UNAUTHORIZED`. `false` makes a function public inside a group
   * that has `auth: true`, but not inside a group that has `roles`. Default: false, unless the function takes a
   * `Context<User>`.
   */
  auth?: boolean
  /**
   * Requires a signed-in user who has at least one of these roles, and otherwise fails with `FORBIDDEN`. In nested
   * groups, the user needs one role from each list. Default: no role is needed.
   */
  roles?: readonly string[]
  /**
   * Decides whether this caller may make this call. Return `true` to allow the call, or return or throw a failure to
   * send that failure. Any other value refuses the call with `FORBIDDEN`, even a truthy one. In nested groups every
   * `authorize` must pass, and the outermost runs first. Default: every call is allowed.
   *
   * `input` is always an object of decoded values, including the arguments that `call()` has bound:
   *
   * | The function takes | `input` |
   * |---|---|
   * | `(org: string, changes: { title: string })` | `{ org, changes }`. With overloads, the names are those of the chosen overload. |
   * | One object, or one instance of your class | That object, or `{}` if it is optional and was left out |
   * | One argument that is not always an object, such as `(ids: number[])` or `(...ids: number[])` | `{ ids }` |
   * | Nothing | `{}` |
   *
   * An argument that the caller left out is `undefined`, even if its parameter has a default.
   *
   * `authorize` runs after middleware and the type check, and before a cached or replayed result is returned.
   *
   * - A schema in `validate` runs first, so `authorize` sees what the schema trims or fills in. If the schema rejects
   *   the input, `authorize` sees the input unchanged, and only a caller who passes receives the issues.
   * - A function in `validate` runs only for a caller who passes. Put a rule that reads the database in such a
   *   function, and not in a schema.
   * - An upload is read first. Add `auth` to keep anonymous callers from sending one.
   * - An open stream or live region is checked again with the same input, even if it has no user.
   * - In an unfinished form, `authorize` is stopped as soon as it reads a field that is not valid yet. The form then
   *   reports only type errors.
   * - On a page or an action, `authorize` can throw a `redirect()`.
   *
   * @example
   * ```ts
   * import { query } from 'kingpost'
   *
   * export const listNotes = query((input: { ownerId: string }) => [`A note of ${input.ownerId}`], {
   *   authorize: ({ ownerId }, ctx) => ownerId === ctx.user?.id,
   * })
   * ```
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
  /**
   * A rate limit for this function. On a group, each function gets its own allowance. The app's rate limit also
   * applies. Default: none.
   */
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
