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

/** The options of `arri`. */
export interface ArriOptions {
  /** The path prefix of the procedures. Default: `/rpcs`. */
  path?: `/${string}`
  /** Serves the app definition, without authentication. Default: true if the app's `docs` are on. */
  docs?: boolean
}

/**
 * Serves the API to clients of Arri RPC. Arri's generators read the app definition at `__definition` below `path`. The
 * definition has schema version 0.0.8, and the title and version from the app's `about`.
 *
 * - A procedure is a POST to its name in kebab case, so `todos.findById` is `/rpcs/todos/find-by-id`. A function's
 *   `method` and `path` options override this, except for a `path` with `:params`, and a GET whose input is not flat.
 *   Two functions with the same key or route stop the start.
 * - If the only parameter is an object or a tagged union, it is the params. Otherwise the params have a field for each
 *   parameter.
 * - A result that is an object or a tagged union is the response. Any other result, including a nullable one, is sent
 *   as `{ value }`. No result is `{}`.
 * - A failure is `{ code, message, data }`, where `code` is the HTTP status. Invalid input is a 400, whose `data` is
 *   `{ issues }`.
 * - A function that returns a file is left out, and only the first overload is described.
 *
 * | TypeScript | Arri |
 * |---|---|
 * | `string`, `URL`, `Uint8Array` | `string` |
 * | `boolean` | `boolean` |
 * | `Date` | `timestamp` |
 * | `Int8` to `Uint32`, `Float32`, `Int64`, `Uint64` | The same |
 * | Any other number | `int32` if it is whole and its bounds fit, and otherwise `float64` |
 * | `bigint` | `int64`, so a client cannot hold a larger value |
 * | A union of string literals | `enum` |
 * | An array or a `Set` | `elements` |
 * | A record | `values` |
 * | An object | `properties` and `optionalProperties`, with `ref` for recursion |
 * | A union of objects with a tag of distinct strings | `discriminator` |
 * | `unknown` | Any |
 * | A tuple, a `Map`, any other union, or an index signature beside fields | Any, with a warning |
 *
 * Arri's generators make identifiers from your names and literals. Requests and responses always keep your names, and
 * input is validated against your own types. Warnings are logged at the start, if the definition is served.
 *
 * | Problem | Examples | In the definition | Warning |
 * |---|---|---|---|
 * | The literals of a union make invalid or equal identifiers | `'16:9'`, `''`, `'in progress'`, or `'a-b'` beside `'a_b'` | `string` | Yes |
 * | The TypeScript client cannot declare a group or function | `constructor`, or the group `user` after `User` | The key is `constructor2` or `user2`. The path is unchanged. | Yes |
 * | Two type names differ only in case or punctuation, or generators would respell the name of a params type | `UserID` after `UserId`, or `Point3D` | `UserId2` or `Point3d` | No |
 * | Properties make invalid or equal identifiers | `'2fa'`, `'content-type'`, or `id` beside `_id` | Unchanged. Rename the property. | Yes |
 * | A tag's name is not in camel case | `event_type`, `__typename` | Unchanged. The TypeScript client cannot send such a union. | Yes |
 * | A tag's values make invalid or equal identifiers | `type: 'user:created'` | Unchanged. The Rust and Swift clients need other values. | Yes |
 * | One language reserves a word, or cannot spell it | `'public'` in a Swift enum, a type `Result` in Rust, `größe` in Dart | Unchanged. Rename it if you generate that client. | No |
 */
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
