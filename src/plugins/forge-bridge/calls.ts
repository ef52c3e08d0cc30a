// JSON-RPC 2.0: https://www.jsonrpc.org/specification
import { type CallFailure, type CallOutcome, fail, type PluginReply, type RouteRequest } from '../../index.ts'
import {
  type CallEventStream,
  catchFailure,
  createEventStreamReply,
  createInvalidRequest,
  createJsonReply,
  isObject,
  type SingleOutcome,
} from '../protocols/messages.ts'

interface CompletedCall {
  /** The request's id, or undefined for a notification. */
  id: unknown
  method: unknown
  outcome: CallOutcome
}

/** Handles a POST with one JSON-RPC request or a batch. */
export async function serveCalls(request: RouteRequest, limit: number): Promise<PluginReply> {
  try {
    const body = await readMessage(request)
    if (Array.isArray(body)) checkBatch(body, limit)

    const calls = await Promise.all([body].flat().map((message) => runCall(request, message, false)))
    const texts = calls.flatMap(({ id, outcome }) =>
      id === undefined ? [] : writeResponse(id, outcome as SingleOutcome),
    )
    if (texts.length === 0) return { status: 204 }
    return createJsonReply(Array.isArray(body) ? `[${texts.join(',')}]` : (texts[0] as string))
  } catch (error) {
    const failure = request.failureOf(error)
    const text = writeResponse(null, failure)
    // ForgeUI's client reads an error only from a 200 response, and expects an array in response to a batch.
    const isBatch = failure.code === 'TOO_LARGE' && /^\s*\[/.test(await request.text().catch(() => ''))
    return createJsonReply(isBatch ? `[${text}]` : text)
  }
}

/** Handles one WebSocket message. A stream's values are sent as events named after it, and its end as the response. */
export async function* handleSocketMessage(request: RouteRequest): AsyncGenerator<string> {
  const { id, method, outcome } = await readMessage(request).then(
    (message) => runCall(request, message, true),
    (error): CompletedCall => ({ id: null, method: undefined, outcome: request.failureOf(error) }),
  )

  if (outcome.kind !== 'stream') {
    if (id !== undefined) yield writeResponse(id, outcome)
    return
  }
  for await (const event of outcome.events) {
    if (event.kind === 'value') yield `{"type":${JSON.stringify(method)},"data":${event.json}}`
    if (event.kind === 'end') yield writeResponse(id, event.failure ?? { kind: 'value', json: 'null' })
  }
}

/**
 * Yields the server events for one socket. They are the values of a stream, which already have the form `{ type, data
 * }`.
 */
export async function* pushEvents(request: RouteRequest, name: string): AsyncGenerator<string> {
  const writeErrorEvent = (failure: CallFailure): string => JSON.stringify({ type: 'error', data: toRpcError(failure) })
  const outcome = await request.invoke(name, [], { stream: true })

  if (outcome.kind === 'failure') yield writeErrorEvent(outcome)
  if (outcome.kind !== 'stream') return
  for await (const event of outcome.events) {
    if (event.kind === 'value') yield event.json
    if (event.kind === 'end' && event.failure) yield writeErrorEvent(event.failure)
  }
}

/** Serves a call as server-sent events. An EventSource can read only a 200 response, so a failure is an event too. */
export async function serveStream(request: RouteRequest): Promise<PluginReply> {
  const outcome = await catchFailure(request, async () => {
    const { searchParams } = request.url
    const method = searchParams.get('method')
    if (!method) throw createInvalidRequest('The query string must have method=NAME.')

    return request.invoke(method, (await request.json(searchParams.get('params') ?? '')) ?? undefined, { stream: true })
  })

  if (outcome.kind === 'stream') return createEventStreamReply(writeChunks(outcome.events))
  return createEventStreamReply(
    outcome.kind === 'value' ? `data: {"data":${outcome.json},"done":true}\n\n` : writeLastChunk(outcome),
  )
}

async function* writeChunks(events: CallEventStream): AsyncGenerator<string> {
  for await (const event of events) {
    if (event.kind === 'value') yield `data: {"data":${event.json},"done":false}\n\n`
    else yield event.kind === 'end' ? writeLastChunk(event.failure) : ': heartbeat\n\n'
  }
}

function writeLastChunk(failure: CallFailure | undefined): string {
  return `data: ${JSON.stringify({ error: failure && toRpcError(failure), done: true })}\n\n`
}

async function readMessage(request: RouteRequest): Promise<unknown> {
  const message = await request.json()
  if (message === undefined) throw fail('PARSE_ERROR', { message: 'The body is empty.' })
  return message
}

function checkBatch({ length }: unknown[], limit: number): void {
  if (length === 0) throw createInvalidRequest('A batch needs at least one request.')
  if (length > limit) throw fail('TOO_LARGE', { message: `The batch has ${length} calls, and the limit is ${limit}.` })
}

async function runCall(request: RouteRequest, message: unknown, mayStream: boolean): Promise<CompletedCall> {
  const { jsonrpc, id, method, params } = isObject(message) ? message : ({} as Record<string, unknown>)
  const reject = (reason: string): CompletedCall => ({
    id: isId(id) ? id : null,
    method,
    outcome: request.failureOf(createInvalidRequest(reason)),
  })

  if (!isObject(message)) return reject('A request must be one object.')
  if (jsonrpc !== '2.0') return reject('A request must have "jsonrpc": "2.0".')
  if (typeof method !== 'string') return reject('A request must have a "method" that is a string.')
  if (id !== undefined && !isId(id)) return reject('"id" must be a string, a safe integer or null.')

  const stream = mayStream && id !== undefined
  return { id, method, outcome: await request.invoke(method, params ?? undefined, { stream }) }
}

/** A number that is not a safe integer may have been rounded by the parser, so the response would have another id. */
function isId(id: unknown): boolean {
  return id === null || typeof id === 'string' || Number.isSafeInteger(id)
}

function writeResponse(id: unknown, outcome: SingleOutcome): string {
  const rest = outcome.kind === 'value' ? `"result":${outcome.json}` : `"error":${JSON.stringify(toRpcError(outcome))}`
  return `{"jsonrpc":"2.0","id":${JSON.stringify(id)},${rest}}`
}

/** ForgeUI's clients expect the invalid field, and a function's own failure data, directly in `error.data`. */
function toRpcError({ rpcCode, message, code, data, issues }: CallFailure): object {
  const field = issues?.find(({ path }) => path.length > 0)?.path.join('.')
  return { code: rpcCode, message, data: { field, ...(isObject(data) && data), code, data, issues } }
}
