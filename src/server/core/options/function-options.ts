import type { Issue } from '../../../contract/codec/invalid.ts'
import type { Context, User } from '../call/context.ts'
import type { Failure } from '../call/failure.ts'
import type { AnyInput } from './authorize-types.ts'
import type { Layout } from './site-options.ts'

/** A value, or a promise of that value. */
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
 * `next()` resolves to the result, and rejects if the call fails or the result breaks its type. Only a
 * query's `undefined` or `null` is passed on unchecked, so that middleware can replace it. Calling `next()` again runs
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
 * A Standard Schema, such as one from Zod, Valibot or ArkType, or a function. It receives the decoded input: the only
 * argument, or else an object of the arguments by name. A function also receives `ctx`, and may be async.
 *
 * | A function returns | Outcome |
 * |---|---|
 * | Nothing, `null`, `true` or `[]` | The call continues. |
 * | `false`, a message, or a list of issues | `INVALID_INPUT` |
 * | A failure | That failure |
 * | Anything else | `INTERNAL` |
 *
 * A schema's output is merged over the input, and is not checked against the types again:
 *
 * - Values that the schema trims, converts or fills in reach the function.
 * - Fields that the schema strips are kept, so a schema cannot hide a field from the function.
 * - A list that the schema filters or sorts is used as the schema returns it, so declare every field of its items.
 * - Do not sort a list by a field that the schema also changes. Kingpost may not notice the new order, and then mixes
 *   the fields of different items. Sort such a list in the function.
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

/**
 * How a query's results are cached in the app's store.
 *
 * - The cache key is made from the function, its types, its tags, its decoded input and, unless `shared` is set, the
 *   caller. The caller is the session, together with the user's id and roles. Without a user, the `Authorization`,
 *   `Cookie` and `X-API-Key` headers stand for the user.
 * - Other headers, the host, the IP address and the session's values are not in the key. If a result depends on one of
 *   them, put it in a tag.
 * - An entry holds the result, and the status and headers that the function set.
 * - A failure is never cached. Neither is a run that was aborted or that set a cookie.
 * - Guards, rate limits, middleware, validators and hooks also run on a cache hit.
 * - When several calls miss at once, one runs and the others wait for its result. A call in another process waits for
 *   at most 10 seconds, or half the timeout, and then runs too.
 */
export interface CacheOptions {
  /** How long a result is cached, in milliseconds. Required. */
  ttl: number
  /** Whether every caller who passes the guards gets the same cached result. Default: false. */
  shared?: boolean
  /**
   * Tags that you can pass to `ctx.invalidate` to remove a cached result. A function receives the only argument, or
   * else an object of the arguments by name. Default: none.
   *
   * All tags share 262,144 slots in the store, so invalidating a tag occasionally removes another tag's results too.
   */
  tags?: string[] | ((input: AnyInput, ctx: Context) => string[])
}

/**
 * Options for one function, or for every function in a group. The values of `roles`, `authorize`, `use`, `skip`,
 * `validate` and `layout` are combined from the groups and the function. For every other option, a function's value
 * overrides its group's, and an inner group's value overrides an outer group's. An unknown option or an invalid value
 * stops the app from starting.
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
   * Validates the input after it has passed the type check. The app's validator runs first, then each group's, and then
   * the function's. Default: only the types are checked.
   *
   * @example
   * ```ts
   * import { mutation } from 'kingpost'
   * import { z } from 'zod'
   *
   * export const greet = mutation((name: string) => `Hello, ${name}`, { validate: z.string().trim().min(1) })
   * ```
   */
  validate?: Validator
  /**
   * What to do with an input field that its type does not declare. Default: the app's setting, or else `'drop'`.
   *
   * - With `'drop'`, `kingpost dev` logs the field's path, but never its value. It logs each path once, and at most 100
   *   paths for a function.
   * - With `'refuse'`, the call fails with `INVALID_INPUT`. This covers every depth, every transport, the names of
   *   parameters, and fields that belong to another member of a union. Nothing inside an `unknown` is refused.
   * - The option also covers pages and actions, except for the fields that Kingpost adds. Links to a public page often
   *   have parameters such as `utm_source`, so put such pages in a group with `'drop'`.
   */
  unknownFields?: 'drop' | 'refuse'
  /**
   * A rate limit for this function. On a group, each function gets its own allowance. The app's rate limit also
   * applies. Default: none.
   */
  rateLimit?: RateLimit
  /**
   * Caches the results of a query. A group's `cache` skips mutations, streams, and functions that take or return a
   * file. Setting it directly on such a function stops the app from starting. `false` turns off a group's cache.
   * Default: no cache.
   */
  cache?: CacheOptions | false
  /** With `false`, pages of any origin may call the function, as a sign-in provider's form does. Default: true. */
  csrf?: boolean
  /**
   * Milliseconds until the call fails with `TIMEOUT` and `ctx.signal` aborts, or `Infinity`. The time starts again when
   * an upload is complete. For a stream, it covers only getting the iterable. Default: `limits.timeout`.
   */
  timeout?: number
  /**
   * The only HTTP method that the REST route accepts. Another method gets a 405 with an `Allow` header. Only a query
   * may have `GET`. Default: GET, HEAD and POST for a query, and POST for a mutation. If a query and a mutation share a
   * path, POST goes to the mutation.
   */
  method?: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE'
  /**
   * Replaces the key of the function or group in the REST route. Default: `/key`.
   *
   * | `path` | Matches | The function receives |
   * |---|---|---|
   * | `/todos/:id` | `/todos/7` | `id` |
   * | `/files/*key` | `/files/a/b.txt` | `key`, as `'a/b.txt'` for a string or `['a', 'b.txt']` for an array |
   * | `/:code.png`, `/v:version` | `/x1.png`, `/v2` | `code`, `version` |
   * | `/:name.:ext` | `/a.tar.gz` | `'a.tar'` and `'gz'`, because the first parameter takes as much as it can |
   * | `/jobs/:id:cancel` | `/jobs/7:cancel` | `id` |
   * | `/jobs:purge` | `/jobs:purge` | Nothing |
   *
   * - Paths are percent-decoded, and then matched from left to right. Fixed text wins, then the mixed segment with the
   *   most fixed text, then a `:name`, and then a wildcard.
   * - A wildcard matches nothing only if its parameter is optional. A wildcard value with the segment `.` or `..` gets
   *   a 400. Still check the value before you use it as a file name, because JSON-RPC can send any text.
   * - After a word, a colon starts a parameter only if the function takes that name. To keep the colon as text, escape
   *   it: `'/items\\:search'`.
   * - The app does not start if two functions have the same route, or if a path has the syntax of another router, such
   *   as `{id}`, `:id?`, `:id(\d+)` or `*.png`.
   */
  path?: string
  /**
   * Whether extra segments after the REST route fill the remaining parameters, as in `/api/sum/78/45`. With `false`,
   * such a request gets a 404. Default: the app's setting, or else true.
   *
   * Unless you set this option, Kingpost warns at startup about each PUT, PATCH or DELETE route with a `path` that
   * extra segments could reach.
   */
  pathArguments?: boolean
  /**
   * The content types that the REST route accepts, such as `['application/json']`. Any other type gets a 415. A type
   * such as `text/plain` or `image/png` is read into the parameter that `body` names. Default: JSON and forms, which
   * are read as follows.
   *
   * **Bodies.** A body is a form if its content type says so, it contains `=` or ends in `[]`, and it does not start
   * with `{` or `[`. Any other body is JSON, so `curl -d` works for both. The body, including a form's escapes such as
   * `%E9`, may be in UTF-8, UTF-16 or the charset that `Content-Type` names. A byte-order mark is allowed. Invalid
   * bytes are refused, and so is any `Content-Encoding` except `identity`. A multipart text part may name its own
   * charset, but names and file names must be UTF-8.
   *
   * **Text.** Values from a query string, a path or a form are converted to the declared type, and are then validated
   * like JSON. Text that cannot be converted without a loss or a guess gets a 422.
   *
   * | Declared type | Accepted | Refused |
   * |---|---|---|
   * | `number` | `-1.5`, `2e3` | A blank, `2,5`, `0x10`, `12345678901234567890` |
   * | `bigint` | `12345678901234567890` | A blank, `1.5` |
   * | `boolean` | `true`, `false`, `1`, `0`, `on`, `off` | A blank |
   * | `Date` | A date-time with a zone; `2026-12-25`, as midnight UTC | `12-25-2026`, `2026-02-30`, a time with no zone |
   * | `number \| null` | `null` | |
   * | `string \| number` | Anything, always as a string | |
   * | An array or `Set` | `tag=a&tag=b`, `tag[]=a`, `rows[0].id=1`, `rows[][id]=1` | `ids=1,2`, `grid[][]=1&grid[][]=2`, `rows[id]=1` |
   * | An object | `owner.email=…`, `owner[email]=…`, `owner={"email":"…"}` | `owner=a`, `owner[0][email]=…`, `owner[email=…` |
   *
   * - A declared name is matched whole before it is split, at any depth, so `hub.mode=subscribe` fills
   *   `{ 'hub.mode': string }`. A malformed name that starts with a declared name is refused.
   * - `rows[][id]` goes into the last row, unless that row already has an `id`, as in Rails. If a row may lack its
   *   first field, send indexes. Indexes set the order, and gaps are closed.
   * - Text is never split at commas. For a `string[]`, each of `tag=a,b`, `tag=["a"]` and `tag[]=` is one item. If the
   *   items cannot be strings, the list may be JSON, as in `ids=[1,2]`, and a leading `ids[]=` is skipped.
   * - In a form body, a blank counts as missing for every type except a string. A checkbox with a hidden field, such as
   *   `done=0&done=1` or `done=true&done=false`, is `true`.
   * - A multipart part with a file name is refused unless a `File` is declared for it, even if it holds JSON. An empty
   *   file with no name counts as missing, because browsers send that for an unused file input.
   *
   * **Missing values.** A form or a URL leaves out an empty list and an unticked checkbox. A forgotten body looks the
   * same, so the meaning of a missing required argument depends on the request:
   *
   * | Request | A list, `Set` or `Map` | A `boolean` |
   * |---|---|---|
   * | A form | Empty | `false` |
   * | A query with no body | Empty | 422 |
   * | A mutation with no body, or an empty body | 422 | 422 |
   * | JSON | 422 | 422 |
   *
   * - An empty body counts as a form only if it looks like a browser's: it has a form's content type, its `Accept` does
   *   not start with `application/json`, and it is a POST or has an `Origin`. Other clients can send an empty list as
   *   `tags[]`, with no `=`.
   * - A mutation's form gets a 422 if it leaves out a required list but has a similar name, such as `tag` or `0` for
   *   `tags`.
   * - A rest parameter and a parameter with a default are optional.
   * - If the only parameter is an object whose fields are all optional, a missing body arrives as `{}`. A mutation with
   *   no path parameters still needs the body if the object is a record, or if the method is PUT or PATCH.
   */
  accepts?: string[]
  /**
   * The parameter that takes the whole body of a REST request, such as a bare array. It may also name a field of the
   * only parameter. The other parameters come from the path and the query string. A missing body gets a 422, unless the
   * parameter is optional. A GET has no body, so it sends all arguments in the URL.
   *
   * | Content type | The parameter receives |
   * |---|---|
   * | JSON | The value, which may have any type |
   * | A form, or multipart | The form's fields, if the parameter is an object or a record. Otherwise the field with the parameter's name. |
   * | A text type in `accepts`, such as `application/xml` | The text, decoded by its charset. A number, boolean or date is converted. |
   * | Any type in `accepts`, such as `image/png` | The bytes, as a `Uint8Array` within `limits.body` or a `File` within `limits.upload` |
   *
   * Without `accepts`, a `text/plain` body is read as JSON, because browsers label JSON that way.
   *
   * Default: the body holds all the arguments. The fields of an object parameter may then stand beside the other
   * arguments, as REST clients usually send them:
   *
   * | Function | Request | Result |
   * |---|---|---|
   * | `patch(id, changes: { title?: string })` | `{"title": "New"}` or `?title=New` at `/posts/7`; `{"id": 7, "title": "New"}` | `title` goes into `changes`. |
   * | `setLabels(id, labels: Record<string, string>)` | `{"color": "red"}` at `/posts/7/labels` | The record takes the body's fields, if the path fills every other parameter. It takes none from the URL. |
   * | `setTags(id, tags: string[])` | `["a", "b"]` or `[["a", "b"]]` at `/posts/7/tags` | The list takes the array, if the path fills every other parameter. |
   * | `patch(id, changes)` | Both `changes` and `title` | 422, unless `changes` has the same `title`. |
   * | `find(where?: { name?: string }, sort?: { name?: string })` | `{"name": "a"}` | 422, because the name fits two parameters. |
   * | `add(input: { title?: string })` | `{"input": {"title": "Milk"}}` | 422, because the only object is sent without its name. |
   * | `add(input)`, `patch(id, changes)` | `{"post": {"title": "Milk"}}` or `post[title]=Milk` | 422, because declared fields are inside an undeclared name. |
   * | `add(input: { tags?: string[] })` | `{"tags[]": ["a"]}` | 422, because only forms and URLs have such names. |
   */
  body?: string
  /**
   * The status of a successful REST response, from 200 to 299. `ctx.setStatus` and a returned `Response` override it.
   * Default: 200.
   *
   * A 204 has no body, so Kingpost warns at startup if the function returns a result. A stream always has 200, and a
   * function that returns a file cannot have 204. A group's `status` skips such functions.
   */
  status?: number
  /** For a raw route: the maximum size of the request's body, in bytes. Default: `limits.body`. */
  bodyLimit?: number
  /** A layout that wraps each page. It goes inside the layouts of the app and of outer groups. */
  layout?: Layout
}
