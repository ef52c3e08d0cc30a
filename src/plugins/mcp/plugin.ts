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
