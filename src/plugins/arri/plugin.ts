// The Arri RPC plugin. procedures.ts describes each API function as an Arri procedure, with schemas from schemas.ts.
// Each procedure gets a route (calls.ts, streams.ts), and together they form the app definition that Arri's generators
// read.

import { definePlugin, type Plugin, type PluginHost, type PluginRoutes } from '../../index.ts'
import { booleanRule, checkOptions, pathRule } from '../options.ts'
import { createJsonReply } from '../protocols/messages.ts'
import { checkDistinct } from '../protocols/paths.ts'
import { serveProcedure } from './calls.ts'
import { type ArriProcedure, listProcedures } from './procedures.ts'
import { getMetadata } from './schemas.ts'

export interface ArriOptions {
  /** The path prefix of the procedures. Default: `/rpcs`. */
  path?: `/${string}`
  /** Serves the app definition, without authentication. Default: true if the app's `docs` are on. */
  docs?: boolean
}

/** Serves the API to clients of Arri RPC, and describes it for Arri's generators. */
export function arri(options: ArriOptions = {}): Plugin {
  checkOptions('arri', options, { path: pathRule, docs: booleanRule })
  const { path = '/rpcs', docs } = options
  const prefix = path === '/' ? '' : path

  return definePlugin({
    name: 'arri',
    version: '1.0.0',
    description: 'Serves the API to clients of Arri RPC.',

    init(app) {
      const { procedures, warnings } = listProcedures(app, prefix)
      checkDistinct(
        procedures.map((each) => ({ name: each.target.name, claim: `the route ${formatRouteKey(each)}` })),
        'Give one of them a path.',
      )
      if (docs ?? app.docs) for (const warning of warnings) app.logger.warn({ plugin: 'arri' }, warning)
    },

    routes(app) {
      const { procedures } = listProcedures(app, prefix)
      const routes: PluginRoutes = {}

      for (const each of procedures) routes[formatRouteKey(each)] = (request) => serveProcedure(request, each, app)
      if (docs ?? app.docs)
        routes[`GET ${prefix}/__definition`] = () =>
          createJsonReply(JSON.stringify(buildAppDefinition(procedures, app)))
      return routes
    },
  })
}

function formatRouteKey({ method, path }: ArriProcedure): keyof PluginRoutes {
  return `${method.toUpperCase()} ${path}` as keyof PluginRoutes
}

function buildAppDefinition(procedures: ArriProcedure[], { paths, contract: { about } }: PluginHost): object {
  const entries = procedures.map(({ key, path, method, params, response, isStream, target }) => [
    key,
    {
      transport: 'http',
      path: paths.base + path,
      method,
      params: params?.metadata?.id,
      response: response?.metadata?.id,
      isEventStream: isStream || undefined,
      ...getMetadata(target),
    },
  ])
  const schemas = procedures.flatMap(({ params, response }) => [params ?? [], response ?? []].flat())

  return {
    schemaVersion: '0.0.8',
    info: about && { title: about.title, description: about.description, version: about.version },
    procedures: Object.fromEntries(entries),
    definitions: Object.fromEntries(schemas.map((schema) => [schema.metadata?.id, schema])),
  }
}
