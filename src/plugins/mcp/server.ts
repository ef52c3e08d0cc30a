import type { Server, ServerContext } from '@modelcontextprotocol/server'

import { type Caller, callTool } from './calls.ts'
import { type Catalog, listVisibleTools, signInTool } from './catalog.ts'
import { createText, toPublicFailure } from './results.ts'

export type Sdk = typeof import('@modelcontextprotocol/server')

/** Runs the work of one MCP request as its caller. Each transport has its own way to know the caller. */
export type WithCaller = <Result>(work: (caller: Caller) => Promise<Result>, context: ServerContext) => Promise<Result>

const sdkName = '@modelcontextprotocol/server'

/** The import is directly inside a `try`, because only then does a bundler accept that the package is not installed. */
export async function loadSdk(): Promise<Sdk> {
  try {
    return await import('@modelcontextprotocol/server')
  } catch (cause) {
    throw new Error(`MCP needs the package ${sdkName}, which could not be loaded. Run: npm install ${sdkName}`, {
      cause,
    })
  }
}

/** Creates the SDK's server for one HTTP request, or for one connection over stdio. */
export function createServer(sdk: Sdk, catalog: Catalog, withCaller: WithCaller): Server {
  const { title = 'API', version = '0.0.0', description } = catalog.app.contract.about ?? {}
  const server = new sdk.Server({ name: title, version }, { capabilities: { tools: {} }, instructions: description })

  server.setRequestHandler('tools/list', async (_, context) => {
    const access = await withCaller((caller) => caller.checkAccess(catalog.functionNames), context)
    if (access.kind === 'access') return { tools: listVisibleTools(catalog, access) }

    const { message, ...details } = toPublicFailure(access)
    throw new sdk.ProtocolError(access.rpcCode, message, details)
  })

  server.setRequestHandler('tools/call', async ({ params: { name, arguments: args = {} } }, context) => {
    // A stranger's call of this tool has already been answered with a 401.
    if (name === signInTool.name && catalog.signInTools.has(signInTool))
      return { content: [createText('The user is signed in. List the tools again.')] }

    const tool = catalog.tools.get(name)
    if (!tool) throw new sdk.ProtocolError(sdk.INVALID_PARAMS, `There is no tool named ${name.slice(0, 200)}.`)

    const result = await withCaller((caller) => callTool(catalog, tool, args, caller, context.mcpReq), context)
    // Before the revision of 2026, structured content must be an object, so the SDK wraps any other value.
    return server.projectCallToolResult(result, tool.definition.outputSchema)
  })
  return server
}
