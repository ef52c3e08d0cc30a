// JSON-RPC 2.0: https://www.jsonrpc.org/specification
import { isObject } from '../../../contract/codec/checks.ts'
import { findStringEnd } from '../../../contract/codec/json.ts'
import { getFailureCodes } from '../../../contract/failure-codes.ts'
import { fail } from '../../core/call/failure.ts'
import { createFailureOutcome, type FailureOutcome, type Outcome } from '../../core/call/outcome.ts'
import type { Input } from '../../core/input/input.ts'
import type { Limits } from '../../core/options/limits.ts'
import { parseJson } from '../body/body.ts'

/** A valid JSON-RPC request. A transport may define extra members. */
export interface RpcRequest extends Record<string, unknown> {
  method: string
  params: Input['json']
}

/**
 * Runs one request. `id` is the request's id as JSON text, or undefined for a notification. `position` is the request's
 * index in its batch, or undefined outside a batch.
 */
export type RpcDispatcher = (
  request: RpcRequest,
  id: string | undefined,
  position: number | undefined,
) => Outcome | Promise<Outcome>

/** The JSON text of a response, or undefined for a notification. */
export type RpcResponseText = string | undefined

/** A message whose numbers were parsed as strings, so that they keep every digit. */
export type ExactMessage = { id?: string; params?: { id?: string } } | null

/** Handles the text of a request or a batch. Throws a failure for invalid JSON, or an empty or oversized batch. */
export function handleRpcText(
  text: string,
  limits: Limits,
  dispatch: RpcDispatcher,
): RpcResponseText | Promise<RpcResponseText> {
  const parsed = parseJson(text, limits)
  if (!Array.isArray(parsed))
    return handleRequest(dispatch, parsed, serializeId(parsed) ?? parseWithExactNumbers(text)[0]?.id)

  if (parsed.length === 0) throw fail('INVALID_REQUEST', { message: 'A batch needs at least one request.' })
  if (parsed.length > limits.batch) {
    throw fail('TOO_LARGE', { message: `The batch has ${parsed.length} calls, and the limit is ${limits.batch}.` })
  }

  let exact: ExactMessage[] | undefined
  const responses = parsed.map((message, index) => {
    const id = serializeId(message)
    if (id === undefined) exact ??= parseWithExactNumbers(text)
    return handleRequest(dispatch, message, id ?? exact?.[index]?.id, index)
  })
  return responses.some((each) => each instanceof Promise)
    ? Promise.all(responses).then(joinResponses)
    : joinResponses(responses as RpcResponseText[])
}

export function createMethodNotFound(method: string): FailureOutcome {
  return createFailureOutcome('METHOD_NOT_FOUND', `There is no function named ${JSON.stringify(method.slice(0, 200))}.`)
}

/** Returns the id of a message that was rejected as a whole, for example for deep nesting, or else `'null'`. */
export function parseRequestId(text: string): string {
  try {
    return serializeId(JSON.parse(text)) ?? 'null'
  } catch {
    return 'null'
  }
}

function joinResponses(responses: RpcResponseText[]): RpcResponseText {
  const texts = responses.filter((each) => each !== undefined)
  return texts.length > 0 ? `[${texts.join(',')}]` : undefined
}

function handleRequest(
  dispatch: RpcDispatcher,
  message: unknown,
  id = 'null',
  position?: number,
): RpcResponseText | Promise<RpcResponseText> {
  const errorMessage = validateRequest(message)
  if (errorMessage) return serializeRpcResponse(id, createFailureOutcome('INVALID_REQUEST', errorMessage))

  const isNotification = (message as RpcRequest).id === undefined
  const outcome = dispatch(message as RpcRequest, isNotification ? undefined : id, position)

  if (outcome instanceof Promise)
    return outcome.then((settled) => (isNotification ? undefined : serializeRpcResponse(id, settled)))
  return isNotification ? undefined : serializeRpcResponse(id, outcome)
}

/** Returns an error message, or undefined if the message is a valid request. */
function validateRequest(message: unknown): string | undefined {
  if (!isObject(message)) return 'A request must be an object.'

  const { jsonrpc, method, params, id } = message
  if (jsonrpc !== '2.0') return 'A request must have "jsonrpc": "2.0".'
  if (typeof method !== 'string') return 'A request must have a "method" that is a string.'
  if (params !== undefined && (typeof params !== 'object' || params === null))
    return '"params" must be an array or an object.'
  if (typeof id === 'boolean' || (typeof id === 'object' && id !== null))
    return '"id" must be a string, a number or null.'
  return undefined
}

export function serializeRpcResponse(id: string, outcome: Outcome): string {
  if (outcome.kind === 'value') return `{"jsonrpc":"2.0","id":${id},"result":${outcome.json}}`

  const { code, message, details } = outcome as FailureOutcome
  return `{"jsonrpc":"2.0","id":${id},"error":{"code":${getFailureCodes(code).rpc},"message":${JSON.stringify(message)},"data":${details}}}`
}

/** Returns a request's id as JSON text, or undefined if parsing may have rounded the number. */
export function serializeId(message: unknown): string | undefined {
  const id = isObject(message) ? message.id : undefined
  if (typeof id === 'number') return Number.isSafeInteger(id) ? String(id) : undefined
  return typeof id === 'string' ? JSON.stringify(id) : 'null'
}

/**
 * Parses a request or a batch with every number turned into a string. Some clients use 64-bit ids, which `JSON.parse`
 * would round, and the response must repeat the id exactly.
 */
export function parseWithExactNumbers(text: string): ExactMessage[] {
  const token = /"|-?\d[\d.eE+-]*/g
  let quoted = ''
  let copied = 0

  for (let match = token.exec(text); match; match = token.exec(text)) {
    if (match[0] === '"') {
      token.lastIndex = findStringEnd(text, match.index) + 1
    } else {
      quoted += `${text.slice(copied, match.index)}"${match[0]}"`
      copied = token.lastIndex
    }
  }
  return [JSON.parse(quoted + text.slice(copied))].flat()
}
