// The ForgeUI Bridge plugin. calls.ts serves JSON-RPC calls over POST, server-sent events and a WebSocket. listing.ts
// describes the API's functions in ForgeUI's format.

import { definePlugin, type Plugin, type PluginHost, type PluginRoutes, type RouteRequest } from '../../index.ts'
import { booleanRule, checkOptions, pathRule } from '../options.ts'
import { createJsonReply } from '../protocols/messages.ts'
import { listNonNullMembers } from '../protocols/shapes.ts'
import { handleSocketMessage, pushEvents, serveCalls, serveStream } from './calls.ts'
import { buildFunctionList } from './listing.ts'

/** The options of `forgeBridge`. */
export interface ForgeBridgeOptions {
  /** The path prefix of the routes. Default: `/api/bridge`. */
  path?: `/${string}`
  /** Serves the list of functions, without authentication. Default: true if the app's `docs` are on. */
  docs?: boolean
  /**
   * The name of a query that streams `{ type, data }`. The query is called once for each socket, as that socket's
   * caller, and its values are pushed to the client as events. If it is refused or fails, the last event is
   * `{ type: 'error', data }`. Default: no events.
   */
  events?: string
}

/**
 * Serves the API to clients of ForgeUI Bridge. These routes are below `path`:
 *
 * | Route | What it does |
 * |---|---|
 * | `POST` to `path` itself, `/call` or `/batch` | JSON-RPC 2.0, with Kingpost's error numbers. Each takes a batch, and responds in its order. |
 * | `GET /stream`, `GET /call/stream` | Server-sent events for `?method=NAME&params=JSON`. Only queries can be called. |
 * | `/ws` | A WebSocket, with one request in each frame, and no idempotency keys |
 * | `GET /functions` | The list of functions |
 *
 * - The errors of a POST have status 200, because ForgeUI's client reads no other. A batch of more than `limits.batch`
 *   calls runs none of them, and gets an array with one error, -32004.
 * - `error.data` is `{ code, data, issues }`. For invalid input it also has `field`, the first invalid field, such as
 *   `items.0.name`. If a failure's `data` is an object, its fields are copied into `error.data` too.
 * - With the app's `csrf: { token: true }`, any call sets the `csrf_token` cookie that the client reads.
 * - In server-sent events, each value of a stream is `{ data, done: false }`, and the end is `{ done: true }`. A plain
 *   query sends one `{ data, done: true }`, and a failure sends `{ error, done: true }`.
 * - On the socket, each value of a stream is the event `{ type: NAME, data }`, and the response comes at the end.
 * - In the list of functions, types are written as in TypeScript, and only the first overload is shown. `rateLimit` is
 *   the function's own, in calls a minute. In nested groups, `requireRoles` is the innermost list.
 */
export function forgeBridge(options: ForgeBridgeOptions = {}): Plugin {
  checkOptions('forgeBridge', options, {
    path: pathRule,
    docs: booleanRule,
    events: ["a function's name", (value) => typeof value === 'string'],
  })
  const { path = '/api/bridge', docs, events } = options
  const prefix = path === '/' ? '' : path

  return definePlugin({
    name: 'forge-bridge',
    version: '1.0.0',
    description: 'Serves the API to clients of ForgeUI Bridge.',

    init(app) {
      if (events !== undefined) checkEvents(events, app)
    },

    routes(app) {
      const routes: PluginRoutes = {}

      for (const each of [path, `${prefix}/call`, `${prefix}/batch`])
        routes[`POST ${each}` as `POST /${string}`] = (request) => serveCalls(request, app.limits.batch)
      for (const each of [`${prefix}/stream`, `${prefix}/call/stream`])
        routes[`GET ${each}` as `GET /${string}`] = serveStream
      if (docs ?? app.docs)
        routes[`GET ${prefix}/functions`] = () => createJsonReply(JSON.stringify(buildFunctionList(app)))
      return routes
    },

    sockets: {
      [`${prefix}/ws`]: {
        open: events === undefined ? undefined : (request: RouteRequest) => pushEvents(request, events),
        message: handleSocketMessage,
      },
    },
  })
}

function checkEvents(name: string, { contract }: PluginHost): void {
  const found = contract.functions.find((each) => each.name === name)
  if (!found) throw new Error(`The events option is ${name}, but the API has no such function.`)

  const isStreamOfEvents = found.signatures.every(
    ({ stream, result }) =>
      stream &&
      listNonNullMembers(result, contract.types).every(
        (member) => member.kind === 'object' && member.properties.some((property) => property.name === 'type'),
      ),
  )
  if (found.kind !== 'query' || !isStreamOfEvents)
    throw new Error(`The events option is ${name}, which must be a query that streams { type, data }.`)
}
