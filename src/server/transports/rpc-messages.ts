// JSON-RPC 2.0: https://www.jsonrpc.org/specification
import { isObject } from '../../contract/codec/checks.ts'
import { endOfString } from '../../contract/codec/json.ts'
import { numbersOf } from '../../contract/failure-codes.ts'
import { fail } from '../core/call/failure.ts'
import { type Outcome, type Refusal, refuse } from '../core/call/outcome.ts'
import type { Input } from '../core/input/input.ts'
import type { Limits } from '../core/options/app-options.ts'
import { parseJson } from './body.ts'

/** A well-formed request. A transport may give a meaning to further members. */
export interface RpcRequest extends Record<string, unknown> {
  method: string
  params: Input['json']
}

/**
 * Runs one request. `id` is the JSON text of its id, or nothing for a notification,
 * and `position` is its place in a batch.
 */
export type Dispatch = (
  request: RpcRequest,
  id: string | undefined,
  position: number | undefined,
) => Outcome | Promise<Outcome>

/** The text of a response, or nothing for a notification. */
export type Answer = string | undefined

/** A message whose numbers are still text. */
export type ExactMessage = { id?: string; params?: { id?: string } } | null

/** Answers a request or a batch. It throws a failure for a text that is neither. */
export function answerText(text: string, limits: Limits, dispatch: Dispatch): Answer | Promise<Answer> {
  const parsed = parseJson(text, limits)
  if (!Array.isArray(parsed)) return answer(dispatch, parsed, idOf(parsed) ?? parseExactly(text)[0]?.id)

  if (parsed.length === 0) throw fail('INVALID_REQUEST', { message: 'A batch needs at least one request.' })
  if (parsed.length > limits.batch) {
    throw fail('TOO_LARGE', { message: `The batch has ${parsed.length} calls, and the limit is ${limits.batch}.` })
  }

  let exact: ExactMessage[] | undefined
  const answers = parsed.map((message, index) => {
    const id = idOf(message)
    if (id === undefined) exact ??= parseExactly(text)
    return answer(dispatch, message, id ?? exact?.[index]?.id, index)
  })
  return answers.some((each) => each instanceof Promise)
    ? Promise.all(answers).then(joinAnswers)
    : joinAnswers(answers as Answer[])
}

export function noSuchMethod(method: string): Refusal {
  return refuse('METHOD_NOT_FOUND', `There is no function named ${JSON.stringify(method.slice(0, 200))}.`)
}

/** A message that is refused whole, as for its nesting, may still say whose it is. */
export function idIn(text: string): string {
  try {
    return idOf(JSON.parse(text)) ?? 'null'
  } catch {
    return 'null'
  }
}

function joinAnswers(answers: Answer[]): Answer {
  const given = answers.filter((each) => each !== undefined)
  return given.length > 0 ? `[${given.join(',')}]` : undefined
}

function answer(dispatch: Dispatch, message: unknown, id = 'null', position?: number): Answer | Promise<Answer> {
  const fault = faultOf(message)
  if (fault) return response(id, refuse('INVALID_REQUEST', fault))

  const isNotification = (message as RpcRequest).id === undefined
  const outcome = dispatch(message as RpcRequest, isNotification ? undefined : id, position)

  if (outcome instanceof Promise) return outcome.then((settled) => (isNotification ? undefined : response(id, settled)))
  return isNotification ? undefined : response(id, outcome)
}

function faultOf(message: unknown): string | undefined {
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

export function response(id: string, outcome: Outcome): string {
  if (outcome.kind === 'value') return `{"jsonrpc":"2.0","id":${id},"result":${outcome.json}}`

  const { code, message, details } = outcome as Refusal
  return `{"jsonrpc":"2.0","id":${id},"error":{"code":${numbersOf(code).rpc},"message":${JSON.stringify(message)},"data":${details}}}`
}

/** The JSON text of a request's id, or nothing when parsing may have rounded it. */
export function idOf(message: unknown): string | undefined {
  const id = isObject(message) ? message.id : undefined
  if (typeof id === 'number') return Number.isSafeInteger(id) ? String(id) : undefined
  return typeof id === 'string' ? JSON.stringify(id) : 'null'
}

/** Some clients use 64-bit ids. To echo one digit for digit, the text is parsed again with its numbers quoted. */
export function parseExactly(text: string): ExactMessage[] {
  const token = /"|-?\d[\d.eE+-]*/g
  let quoted = ''
  let copied = 0

  for (let match = token.exec(text); match; match = token.exec(text)) {
    if (match[0] === '"') {
      token.lastIndex = endOfString(text, match.index) + 1
    } else {
      quoted += `${text.slice(copied, match.index)}"${match[0]}"`
      copied = token.lastIndex
    }
  }
  return [JSON.parse(quoted + text.slice(copied))].flat()
}
