import type { Tool as ToolDefinition } from '@modelcontextprotocol/server'
import type { CallerAccess, FunctionSchemas, PluginHost } from '../../index.ts'
import { type ApiFunction, mayBeAbsent } from '../protocols/shapes.ts'
import { type McpLimits, type McpOptions, resolveLimits } from './options.ts'
import { adaptInputSchema, adaptOutputSchema, addDescription } from './schemas.ts'
import type { Selection } from './selection.ts'

export interface Tool {
  entry: ApiFunction
  definition: ToolDefinition
  isStream: boolean
  /** Whether the function can be called with no argument at all, which differs from an empty object. */
  needsNoArgument: boolean
}

/** The tools of an app, as both transports serve them. */
export interface Catalog {
  app: PluginHost
  limits: McpLimits
  tools: Map<string, Tool>
  functionNames: string[]
  /** The tools that a caller who is not signed in also sees, because a call of one starts the client's sign-in. */
  signInTools: Set<ToolDefinition>
}

/** Offered if every protected tool needs a role, so that a stranger can sign in and learns nothing of those tools. */
export const signInTool: ToolDefinition = {
  name: 'sign_in',
  description: 'Signs the user in. A user who is signed in may have more tools.',
  inputSchema: { type: 'object', properties: {} },
  annotations: { readOnlyHint: true },
}

export async function createCatalog(selection: Selection, options: McpOptions, app: PluginHost): Promise<Catalog> {
  const limits = resolveLimits(options)
  const tools = new Map<string, Tool>()
  for (const [name, entry] of selection.tools) tools.set(name, await createTool(name, entry, limits, app))

  const functionNames = [...selection.tools.values()].map(({ name }) => name)
  return { app, limits, tools, functionNames, signInTools: new Set(options.oauth ? findSignInTools(tools) : []) }
}

export function listVisibleTools({ tools, signInTools }: Catalog, access: CallerAccess): ToolDefinition[] {
  const names = new Set(access.allowed)
  const allowed = [...tools.values()].filter(({ entry }) => names.has(entry.name)).map(({ definition }) => definition)
  return access.isSignedIn ? allowed : [...allowed, ...signInTools]
}

function findSignInTools(tools: Map<string, Tool>): ToolDefinition[] {
  const guarded = [...tools.values()].filter(({ entry }) => entry.auth)
  const withoutRoles = guarded.filter(({ entry }) => entry.auth?.roles.length === 0)

  if (withoutRoles.length > 0) return withoutRoles.map(({ definition }) => definition)
  return guarded.length > 0 && !tools.has(signInTool.name) ? [signInTool] : []
}

async function createTool(name: string, entry: ApiFunction, limits: McpLimits, app: PluginHost): Promise<Tool> {
  const { input, output } = (await app.getSchemas(entry.name)) as FunctionSchemas
  const isStream = entry.signatures.some(({ stream }) => stream)
  const streamNote = `The values of a stream, in order. The stream is stopped after ${limits.values} values.`
  const hasNote = isStream && limits.values !== Infinity

  const definition: ToolDefinition = {
    name,
    description: describeTool(entry),
    inputSchema: adaptInputSchema(input) as ToolDefinition['inputSchema'],
    ...(output && { outputSchema: adaptOutputSchema(hasNote ? addDescription(output, streamNote) : output) }),
    annotations: { readOnlyHint: entry.kind === 'query' },
  }
  const needsNoArgument = entry.signatures.some(({ parameters }) =>
    parameters.every((parameter) => mayBeAbsent(parameter, app.contract.types)),
  )
  return { entry, definition, isStream, needsNoArgument }
}

/** Some clients reject a tool with no description, so a function without JSDoc gets one. */
function describeTool(entry: ApiFunction): string {
  const overloads = entry.signatures.map((signature) => ({ ...entry, ...signature }))
  const texts = [...new Set(overloads.flatMap(({ description }) => description ?? []))]
  const deprecated = overloads.every((each) => each.deprecated !== undefined) && overloads[0]?.deprecated

  if (texts.length === 0) texts.push(`Calls ${entry.name}.`)
  if (deprecated) texts.push(deprecated === true ? 'Deprecated.' : `Deprecated: ${deprecated}`)
  return texts.join('\n\n')
}
