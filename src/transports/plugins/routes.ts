import { Readable } from 'node:stream'
import type { Exchange, Reply } from '../../core/exchange.ts'
import type { PluginHost } from '../../core/plugins/host.ts'
import type { PluginRoutes } from '../../core/plugins/http-types.ts'
import type { Route, Service } from '../../core/service.ts'
import { StartError } from '../../core/start-error.ts'
import { decodeBody } from '../body.ts'
import { methodNotAllowed } from '../replies.ts'
import { decodeComponent } from '../url-encoded.ts'
import { stopStreams } from './invoking.ts'
import { replyOf, routeRequestOf } from './requests.ts'

interface Entry {
  plugin: string
  method: string
  path: string
  segments: string[]
  handle: PluginRoutes[keyof PluginRoutes]
}

export interface PluginRouter {
  find(method: string, path: string): Route | undefined
  /** For a path that plugins have only under other methods. */
  refuse(path: string): Route | undefined
}

/** It throws when a route is malformed, or is claimed twice. `taken` are the paths of Kingpost's own. */
export function createPluginRouter(service: Service, host: PluginHost, taken: string[]): PluginRouter | undefined {
  const entries = entriesOf(host)
  if (entries.length === 0) return undefined
  checkClashes(entries, taken)

  const isFixed = ({ segments }: Entry): boolean => segments.every((segment) => !/^[:*]/.test(segment))
  const fixed = new Map<string, Entry[]>()
  for (const entry of entries.filter(isFixed)) fixed.set(entry.path, [...(fixed.get(entry.path) ?? []), entry])
  const patterns = entries.filter((entry) => !isFixed(entry))

  function matchesOf(path: string): { entry: Entry; params: Record<string, string> }[] {
    const given = patterns.length > 0 ? path.split('/') : []
    const loose = patterns.flatMap((entry) => {
      const params = match(entry.segments, given)
      return params ? [{ entry, params }] : []
    })
    return [...(fixed.get(path) ?? []).map((entry) => ({ entry, params: {} })), ...loose]
  }

  return {
    find(method, path) {
      const found = matchesOf(path).find(
        ({ entry }) => entry.method === method || (entry.method === 'GET' && method === 'HEAD'),
      )
      return found && ((exchange) => serve(service, exchange, found.entry, found.params))
    },

    refuse(path) {
      const methods = matchesOf(path).map(({ entry }) => entry.method)
      return methods.length > 0 ? (exchange) => methodNotAllowed(exchange, methods) : undefined
    },
  }
}

async function serve(
  service: Service,
  exchange: Exchange,
  entry: Entry,
  params: Record<string, string>,
): Promise<Reply> {
  const { limits } = service.settings
  const { request } = exchange
  const read = async (): Promise<string> => decodeBody(await request.readBody(limits), request, limits)
  let reply: Reply | undefined

  try {
    const answer = await entry.handle(routeRequestOf(service, exchange, read, params))
    reply = replyOf(answer, exchange, `The route ${entry.method} ${entry.path} of ${entry.plugin}`)
    return reply
  } finally {
    if (reply?.body instanceof Readable) reply.body.once('close', () => stopStreams(exchange))
    else stopStreams(exchange)
  }
}

function entriesOf(host: PluginHost): Entry[] {
  return host.plugins.list().flatMap(({ name, routes = {} }) =>
    Object.entries(typeof routes === 'function' ? routes(host) : routes).map(([key, handle]): Entry => {
      const [, method, below] = /^([A-Z]+) (\/[^\s?#]*)$/.exec(key) ?? []
      if (!method || typeof handle !== 'function' || /\/\*.*\//.test(key))
        throw new StartError(
          `The plugin ${name} has the route "${key}". A route is a function under a key such as 'GET /things/:id' or 'GET /files/*path'.`,
        )

      const path = host.paths.base + below
      return { plugin: name, method, path, segments: path.split('/'), handle }
    }),
  )
}

function checkClashes(entries: Entry[], taken: string[]): void {
  const owners = new Map<string, string>()

  for (const { plugin, method, path } of entries) {
    const key = `${method} ${path.replace(/\/([:*])[^/]*/g, '/$1')}`
    if (taken.includes(path)) throw new StartError(`The plugin ${plugin} has the route ${path}, which Kingpost uses.`)
    if (owners.has(key))
      throw new StartError(`The plugins ${owners.get(key)} and ${plugin} both have the route ${method} ${path}.`)
    owners.set(key, plugin)
  }
}

function match(segments: string[], given: string[]): Record<string, string> | undefined {
  const isOpen = segments.at(-1)?.[0] === '*'
  const fits = (segment: string, index: number): boolean =>
    segment[0] === '*' || (segment[0] === ':' ? Boolean(given[index]) : segment === given[index])
  if (given.length < segments.length || (!isOpen && given.length > segments.length) || !segments.every(fits))
    return undefined

  const named = segments.flatMap((segment, index) =>
    /^[:*]./.test(segment)
      ? [[segment.slice(1), decodeComponent(given.slice(index, segment[0] === '*' ? undefined : index + 1).join('/'))]]
      : [],
  )
  return Object.fromEntries(named)
}
