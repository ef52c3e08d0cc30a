// Serves what plugins add to HTTP: routes, middleware and sockets. A plugin's handler receives a request object from
// `requests.ts`, calls functions through `request.invoke`, and returns a value that `toReply` converts to a reply.

import { Readable } from 'node:stream'
import { toPatternKey } from '../../../contract/path-patterns.ts'
import { StartError } from '../../../contract/start-error.ts'
import type { OtherRoutes, Route, Service } from '../../core/app/service.ts'
import type { Exchange, Reply } from '../../core/call/exchange.ts'
import { rejectGuards } from '../../core/options/option-rules.ts'
import type { PluginHost } from '../../core/plugin-api/host.ts'
import type { PluginRoutes } from '../../core/plugin-api/http-types.ts'
import { decodeBody } from '../body/body.ts'
import { methodNotAllowed } from '../replies.ts'
import { endCalls } from './invoke-by-name.ts'
import { createRouteRequest, toReply } from './requests.ts'
import { createRouteTable, normalizePattern, parseRoutePattern } from './route-table.ts'

interface PluginRouteEntry {
  plugin: string
  method: string
  path: string
  handle: PluginRoutes[keyof PluginRoutes]
}

export interface PluginRouter {
  find(method: string, path: string): Route | undefined
  listClaims(): OtherRoutes['plugins']
  /** Returns a route that replies with 405, if plugin routes match the path under any method. */
  findMethodNotAllowed(path: string): Route | undefined
  /** Returns the canonical form of a path that differs from a route only in a trailing slash or percent-encoding. */
  canonicalize(method: string, path: string): string | undefined
}

/**
 * Creates the router for the plugins' routes, or returns undefined if there are none. Throws if a route is malformed,
 * is declared twice, or uses one of Kingpost's `reservedPaths`.
 */
export function createPluginRouter(
  service: Service,
  host: PluginHost,
  reservedPaths: string[],
): PluginRouter | undefined {
  const entries = listRouteEntries(host)
  if (entries.length === 0) return undefined
  checkConflicts(entries, reservedPaths)

  const table = createRouteTable(entries)

  return {
    find(method, path) {
      const found = table.find(method, path)
      return found && ((exchange) => serve(service, exchange, found.entry, found.params))
    },

    findMethodNotAllowed(path) {
      const methods = table.listMethods(path)
      return methods.length > 0 ? (exchange) => methodNotAllowed(exchange, methods) : undefined
    },

    canonicalize: table.canonicalize,

    listClaims: () =>
      entries.map((entry) => ({
        owner: `a route of the plugin ${entry.plugin}`,
        method: entry.method,
        pattern: normalizePattern(parseRoutePattern(entry)),
      })),
  }
}

async function serve(
  service: Service,
  exchange: Exchange,
  entry: PluginRouteEntry,
  params: Record<string, string>,
): Promise<Reply> {
  const { limits } = service.settings
  const { request } = exchange
  const read = async (): Promise<string> => decodeBody(await request.readBody(limits), request, limits)
  let reply: Reply | undefined
  // A streamed body can read the request after the response's headers have been sent.
  exchange.mayDependOnCaller = true

  try {
    const result = await entry.handle(createRouteRequest(service, exchange, read, params))
    reply = toReply(result, exchange, `The route ${entry.method} ${entry.path} of ${entry.plugin}`)
    return reply
  } finally {
    if (reply?.body instanceof Readable) reply.body.once('close', () => endCalls(exchange))
    else endCalls(exchange)
  }
}

function listRouteEntries(host: PluginHost): PluginRouteEntry[] {
  const tables = host.plugins.list().flatMap(({ name, routes = {}, rootRoutes = {} }) => [
    { name, routes, base: host.paths.base },
    { name, routes: rootRoutes, base: '' },
  ])

  return tables.flatMap(({ name, routes, base }) =>
    Object.entries(typeof routes === 'function' ? routes(host) : routes).map(([key, handle]): PluginRouteEntry => {
      const [, method, relativePath] = /^([A-Z]+) (\/[^\s?#]*)$/.exec(key) ?? []
      if (!method || typeof handle !== 'function' || /\/\*.*\//.test(key))
        throw new StartError(
          `The plugin ${name} has the route "${key}". A route is a function under a key such as 'GET /things/:id' or 'GET /files/*path'.`,
        )

      rejectGuards(handle, `The route "${key}" of the plugin ${name}`)
      const path = base + relativePath
      return { plugin: name, method, path, handle }
    }),
  )
}

function checkConflicts(entries: PluginRouteEntry[], reservedPaths: string[]): void {
  const owners = new Map<string, string>()

  for (const { plugin, method, path } of entries) {
    const key = `${method} ${toPatternKey(parseRoutePattern({ method, path }))}`
    if (reservedPaths.includes(path))
      throw new StartError(`The plugin ${plugin} has the route ${path}, which Kingpost uses. Give it another path.`)
    if (owners.has(key))
      throw new StartError(`The plugins ${owners.get(key)} and ${plugin} both have the route ${method} ${path}.`)
    owners.set(key, plugin)
  }
}
