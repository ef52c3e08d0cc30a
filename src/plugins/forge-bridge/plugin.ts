// The ForgeUI Bridge plugin. calls.ts serves JSON-RPC calls over POST, server-sent events and a WebSocket. listing.ts
// describes the API's functions in ForgeUI's format.

import { definePlugin, type Plugin, type PluginHost, type PluginRoutes, type RouteRequest } from '../../index.ts'
import { booleanRule, checkOptions, pathRule } from '../options.ts'
import { createJsonReply } from '../protocols/messages.ts'
import { listNonNullMembers } from '../protocols/shapes.ts'
import { handleSocketMessage, pushEvents, serveCalls, serveStream } from './calls.ts'
import { buildFunctionList } from './listing.ts'

export interface ForgeBridgeOptions {
  /** The path prefix of the routes. Default: `/api/bridge`. */
  path?: `/${string}`
  /** Serves the list of functions, without authentication. Default: true if the app's `docs` are on. */
  docs?: boolean
  /**
   * The name of a query that streams `{ type, data }`. The query is called once for each socket, and its values are
   * pushed to the client as events.
   */
  events?: string
}

/** Serves the API to clients of ForgeUI Bridge. */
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
  if (!found) throw new Error(`events names ${name}, but the API has no such function.`)

  const isStreamOfEvents = found.signatures.every(
    ({ stream, result }) =>
      stream &&
      listNonNullMembers(result, contract.types).every(
        (member) => member.kind === 'object' && member.properties.some((property) => property.name === 'type'),
      ),
  )
  if (found.kind !== 'query' || !isStreamOfEvents)
    throw new Error(`events names ${name}, which must be a query that streams { type, data }.`)
}
