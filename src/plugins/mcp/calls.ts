import type { CallToolResult, ServerContext } from '@modelcontextprotocol/server'
import type { CallOutcome, RouteRequest } from '../../index.ts'
import { returnsFile } from '../protocols/shapes.ts'
import type { Catalog, Tool } from './catalog.ts'
import { readFileResult } from './files.ts'
import type { McpLimits } from './options.ts'
import { createEmptyResult, createErrorResult, createText, createValueResult } from './results.ts'

/** The part of a request through which MCP reaches the app. */
export type Caller = Pick<RouteRequest, 'invoke' | 'checkAccess' | 'failureOf'>

type StreamEvents = Extract<CallOutcome, { kind: 'stream' }>['events']
type McpRequest = ServerContext['mcpReq']

/** Calls a tool's function with all its guards, and converts the outcome to the tool's result. This never rejects. */
export async function callTool(
  { app, limits }: Catalog,
  tool: Tool,
  args: Record<string, unknown>,
  caller: Caller,
  request: McpRequest,
): Promise<CallToolResult> {
  const { entry, definition } = tool
  const input = tool.needsNoArgument && Object.keys(args).length === 0 ? [] : args
  const controller = new AbortController()
  const { signal } = controller

  if (request.signal.aborted) return createErrorResult({ code: 'ABORTED', message: 'The call was aborted.' })

  const cancel = (): void => controller.abort()
  request.signal.addEventListener('abort', cancel)

  try {
    const options = { stream: true, restart: true, file: true, refuseBadCredential: true, signal } as const
    const outcome = await caller.invoke(entry.name, input, options)

    if (outcome.kind === 'failure') return createErrorResult(outcome)
    if (outcome.kind === 'file') return await readFileResult(outcome.file, definition.name, limits, signal)
    if (outcome.kind === 'stream') {
      // Stopping a mutation could leave its work half done, so only its caller decides how long it may take.
      const duration = entry.kind === 'query' ? limits.duration : Infinity
      return await collectStream(outcome.events, { ...limits, duration }, request, controller)
    }
    const returnsValue = definition.outputSchema !== undefined || returnsFile(entry, app.contract.types)
    return returnsValue ? createValueResult(outcome.json) : createEmptyResult()
  } catch (error) {
    // The SDK would send the error's own message to the client.
    return createErrorResult(caller.failureOf(error))
  } finally {
    // The SDK also aborts its signal when it closes after the response, which must not stop the function's later work.
    request.signal.removeEventListener('abort', cancel)
  }
}

/** Reads a stream into a list, and reports each value as progress. At a limit, it stops the stream and says so. */
async function collectStream(
  events: StreamEvents,
  limits: McpLimits,
  request: McpRequest,
  controller: AbortController,
): Promise<CallToolResult> {
  const values: string[] = []
  let bytes = 1
  let reachedLimit: string | undefined

  function stopAt(limit: string): void {
    reachedLimit ??= limit
    controller.abort()
  }

  const { duration } = limits
  const timer = duration === Infinity ? undefined : setTimeout(stopAt, duration, `${duration} ms`)

  try {
    for await (const event of events) {
      if (event.kind === 'value') {
        bytes += Buffer.byteLength(event.json) + 1
        if (values.length >= limits.values) stopAt(`${limits.values} values`)
        if (bytes > limits.bytes) stopAt(`${limits.bytes} bytes`)
      }
      if (reachedLimit) break

      if (event.kind === 'value') await reportProgress(request, values.push(event.json), event.json)
      if (event.kind === 'end' && event.failure) {
        const earlier = values.length > 0 ? [createText(`The values before the failure: [${values.join()}]`)] : []
        return appendContent(createErrorResult(event.failure), earlier)
      }
    }
  } finally {
    clearTimeout(timer)
  }

  const note = `The stream was stopped at the limit of ${reachedLimit}, before it ended. This list is incomplete.`
  return appendContent(createValueResult(`[${values.join()}]`), reachedLimit ? [createText(note)] : [])
}

function appendContent(result: CallToolResult, more: CallToolResult['content']): CallToolResult {
  return { ...result, content: [...result.content, ...more] }
}

async function reportProgress({ _meta, notify }: McpRequest, progress: number, json: string): Promise<void> {
  const progressToken = _meta?.progressToken
  if (progressToken === undefined) return

  const message: string = json.startsWith('"') ? JSON.parse(json) : json
  // Sending fails only if the client has gone, and the request's signal then stops the stream.
  await notify({ method: 'notifications/progress', params: { progressToken, progress, message } }).catch(() => {})
}
