// This folder serves an app's functions as tools of the Model Context Protocol. `selection.ts` chooses the functions,
// `catalog.ts` describes them as tools, and `server.ts` gives them to the official SDK, which speaks the protocol. A
// tool's call goes through `request.invoke` in `calls.ts`. `http.ts` is the transport of this plugin, and
// `kingpost mcp` has the one for stdio.

import { definePlugin, type Plugin, type PluginHost, type RouteRequest } from '../../index.ts'
import type { HttpEndpoint } from './http.ts'
import { createMetadataRoutes, createRootMetadataRoutes } from './oauth.ts'
import { checkMcpOptions, type McpOptions, optionsKey } from './options.ts'
import { selectTools } from './selection.ts'

/**
 * Serves functions as MCP tools, over Streamable HTTP at `/mcp`. Needs the package `@modelcontextprotocol/server`.
 *
 * It speaks the revisions 2026-07-28 and 2025-11-25. Pages, actions and raw routes are never tools.
 *
 * A tool's name has `_` for each dot. A name with other characters than ASCII letters, digits, `_` and `-`, or with
 * more than 64, is changed to fit and ends in a hash. Two functions with the same tool name stop the start. Arguments
 * are passed by name, and a lone object parameter is the arguments themselves. For overloads and unions, the schema has
 * the fields of every form, and its description says which fields go together.
 *
 * | The function returns | The tool's result |
 * |---|---|
 * | A value | Structured content, with a copy as text. In 2025-11-25, a type that is not an object is wrapped as `{ result }`. |
 * | Nothing | The text `Done.` |
 * | A stream | The list of its values. If the client asks for progress, each value is also a progress notification. |
 * | An image or audio `File` | Content of that kind |
 * | Any other `File` | An embedded resource |
 * | A `Response` | Its body, as for a file. A status outside 200 to 299 is a tool error. |
 * | A failure | A tool error, whose text is `{ code, message, issues, data }` as JSON |
 * | An unexpected error | A tool error with only the request id |
 *
 * A refusal by `roles`, `authorize`, a rate limit or middleware is a tool error too. The response is a 401, or
 * `UNAUTHORIZED` over stdio, in these cases:
 *
 * - The request has no credential, and calls a tool that needs sign-in.
 * - The request has no credential, and no tool is public.
 * - The request has a credential in a header, and `authenticate` finds no user or throws, even for a public tool.
 *
 * Listing the tools does not count against a rate limit, but a wrong credential counts as a failed login. With `csrf: {
 * token: true }`, a client needs an `Authorization` header to call a mutation over HTTP.
 *
 * Cancelling a call fires `ctx.signal`. A client of 2025-11-25 cancels with a second request, which must reach the same
 * process. A call cannot be resumed, and a JSON-RPC batch gets a 400.
 *
 * To prevent DNS rebinding, a request from a page gets a 403 unless its origin is in `cors.origins` or is the app's
 * own. Over plain HTTP, the app's own origin counts only for `localhost`, an IP address or a name in `hosts`. A server
 * that only this machine can reach also refuses any other host name. If you set `cors.headers`, include `content-type`,
 * `authorization`, `mcp-protocol-version`, `mcp-session-id`, `mcp-method` and `mcp-name`.
 *
 * @example
 * ```ts
 * import { createApp, query } from 'kingpost'
 * import { mcp } from 'kingpost/plugins'
 *
 * export default createApp({
 *   api: { todos: { list: query(() => ['Buy milk']) } },
 *   plugins: [mcp({ tools: ['todos.*'] })],
 * })
 * ```
 */
export function mcp(options: McpOptions): Plugin {
  checkMcpOptions(options)
  const { path = '/mcp' } = options
  // One definition of an app can be loaded several times, as in tests, and each of them has its own endpoint.
  const endpoints = new WeakMap<PluginHost, Promise<HttpEndpoint>>()

  function getEndpoint(app: PluginHost): Promise<HttpEndpoint> {
    const endpoint = endpoints.get(app) ?? openEndpoint(options, app)
    endpoints.set(app, endpoint)
    return endpoint
  }

  const plugin = definePlugin({
    name: 'mcp',
    version: '1.0.0',
    description: 'Serves functions as MCP tools.',
    init: getEndpoint,
    hooks: { afterListen: async (app, url) => (await getEndpoint(app)).noteListening(url) },
    rootRoutes: (app) => createRootMetadataRoutes(options, app),

    routes(app) {
      const serve = async (request: RouteRequest): ReturnType<HttpEndpoint['serve']> =>
        (await getEndpoint(app)).serve(request)
      // Without a route of its own, a client's GET or DELETE could reach a page whose route matches every path.
      const methods = ['POST', 'GET', 'DELETE'].map((method) => [`${method} ${path}`, serve])
      return { ...Object.fromEntries(methods), ...createMetadataRoutes(options, app) }
    },

    badges(contract) {
      const { tools } = selectTools(options, contract)
      return Object.fromEntries([...tools.values()].map(({ name }) => [name, 'MCP tool']))
    },
  })
  return Object.assign(plugin, { [optionsKey]: options })
}

async function openEndpoint(options: McpOptions, app: PluginHost): Promise<HttpEndpoint> {
  const selection = selectTools(options, app.contract)
  const [{ loadSdk }, { createCatalog }, { HttpEndpoint }] = await Promise.all([
    import('./server.ts'),
    import('./catalog.ts'),
    import('./http.ts'),
  ])
  const sdk = await loadSdk()

  for (const warning of selection.warnings) app.logger.warn({}, warning)
  if (options.oauth && ![...selection.tools.values()].some(({ auth }) => auth))
    app.logger.warn({}, 'mcp() has oauth, but every tool is public. To require sign-in, give the functions auth: true.')
  return new HttpEndpoint(sdk, await createCatalog(selection, options, app), options)
}
