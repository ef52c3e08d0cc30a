import type { Group } from '../app/definitions.ts'
import type { Context } from '../call/context.ts'
import type { Failure } from '../call/failure.ts'

/**
 * Handles a raw route. `params` holds the decoded values of the path's `:name` and `*name` parts.
 *
 * The request:
 *
 * - The body is streamed, and has the bytes that were sent. A compressed body is not decompressed.
 * - A body over the limit gets 413. If the request has no `Content-Length`, reading the body throws that failure at the
 *   limit.
 * - The timeout starts again with each chunk that the handler reads. `request.signal` is `ctx.signal`.
 * - Read the body before you respond. Work in `ctx.waitUntil` must start to read at once, and the response then waits
 *   for the body.
 * - `Idempotency-Key` is passed on like any other header. No response is stored or replayed.
 * - A path with `.` or `..` as a segment, in any spelling, gets 400.
 *
 * Return a `Response`, whose body may be a stream, or return or throw a failure. Cookies from `ctx` and the session are
 * added to those of the response. A header of the response overrides one from `ctx.setHeader`. The response is private
 * unless it sets `Cache-Control`.
 */
type RouteHandler = {
  // TypeScript checks a method's parameters less strictly, which lets a handler declare a `Context<User>`.
  handle(
    request: Request,
    ctx: Context,
    params: Record<string, string>,
  ): Response | Failure | PromiseLike<Response | Failure>
}['handle']

/**
 * The `routes` of an app: handlers that take a `Request` and return a `Response`.
 *
 * A key is a method, or `*` for every method, and a path below `paths.base`, as in `'POST /hooks/:name'`. The path has
 * the syntax of a function's `path`, and a trailing slash is ignored. A key such as `'/admin'` is a prefix for the
 * routes under it, and any other key only names a group. You can also put a group around all routes, or spread groups
 * into them.
 *
 * A raw route passes the same guards, middleware and hooks as a function. Its `ctx.name` is its method and path.
 * `query`, `mutation` and `group` can give it only these options:
 *
 * | Option | On a raw route |
 * |---|---|
 * | `auth`, `roles`, `authenticate`, `use`, `skip`, `rateLimit`, `timeout` | As on a function. A handler that takes a `Context<User>` also needs sign-in. |
 * | `authorize`, `validate` | Their input, and that of the hooks, is the object of path parameters. |
 * | `csrf` | `false` lets in a page of any origin. |
 * | `accepts` | The content types that a body may have. Any other gets 415. |
 * | `bodyLimit` | The maximum size of the body. |
 *
 * The CSRF check covers every method but GET, HEAD and OPTIONS. `query()` turns the check off for every method, and
 * `mutation()` turns it on for a GET route. A request with no `Origin` and no cookie passes, even under
 * `csrf: { token: true }`.
 *
 * On a public route, a caller whom the app's `authenticate` rejects is anonymous, though the attempt counts as a failed
 * login. A rejection from the `authenticate` of the route or its group always refuses the request.
 *
 * Two routes with the same method and path stop the start, even if one belongs to a function, a page or a plugin.
 * Otherwise a request goes to the first of these that matches:
 *
 * 1. One of Kingpost's own routes, or a plugin's route.
 * 2. The most specific raw route, function or page. From the left, fixed text wins over a parameter, and a parameter
 * over a wildcard.
 *
 * An existing static file wins over a raw route with a parameter or a wildcard. A GET route also answers HEAD. A path
 * that has routes only for other methods gets 405. If the app has `cors`, Kingpost answers preflight requests itself.
 *
 * @example
 * ```ts
 * import type { RawRoutes } from 'kingpost'
 *
 * export const reports = {
 *   'GET /reports/:id.csv': (_request, _ctx, { id }) => new Response(`id\n${id}\n`),
 * } satisfies RawRoutes
 * ```
 */
export interface RawRoutes {
  [key: string]: RouteMember | undefined
}

type RouteMember = RouteHandler | RawRoutes | Group<RouteMember>

/** Raw routes, or a group of them. */
export type RawRouteTree = RawRoutes | Group<RawRouteTree>
