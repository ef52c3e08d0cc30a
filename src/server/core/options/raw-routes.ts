import type { Group } from '../app/definitions.ts'
import type { Context } from '../call/context.ts'
import type { Failure } from '../call/failure.ts'

/**
 * Handles a raw route. `params` holds the decoded values of the path's `:name` and `*name` parts. The type is taken from
 * a method, because TypeScript checks a method's parameters less strictly. That lets a handler declare a `Context<User>`.
 */
type RouteHandler = {
  handle(
    request: Request,
    ctx: Context,
    params: Record<string, string>,
  ): Response | Failure | PromiseLike<Response | Failure>
}['handle']

/**
 * The `routes` of an app: handlers that take a `Request` and return a `Response`, under keys such as
 * `'POST /hooks/:name'`. A key such as `'/admin'` is a prefix for the routes under it.
 *
 * @example
 * const hooks = { 'POST /hooks/ping': async (request) => new Response(await request.text()) } satisfies RawRoutes
 */
export interface RawRoutes {
  [key: string]: RouteMember | undefined
}

type RouteMember = RouteHandler | RawRoutes | Group<RouteMember>

export type RawRouteTree = RawRoutes | Group<RawRouteTree>
