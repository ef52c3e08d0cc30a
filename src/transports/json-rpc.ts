// JSON-RPC 2.0: https://www.jsonrpc.org/specification
import { isObject } from '../codec/checks.ts'
import { endOfString } from '../codec/json.ts'
import type { Exchange, Reply } from '../core/exchange.ts'
import { fail, numbersOf } from '../core/failure.ts'
import type { Input } from '../core/input.ts'
import { invoke } from '../core/invoke.ts'
import { type Outcome, type Refusal, refusalOutside, refuse } from '../core/outcome.ts'
import type { Service } from '../core/service.ts'
import { decodeBody, parseJson } from './body.ts'
import { reply } from './replies.ts'

/** The text of a response, or nothing for a notification. */
type Answer = string | undefined

export async function serveJsonRpc(service: Service, exchange: Exchange): Promise<Reply> {
  const { limits } = service.settings

  try {
    const text = decodeBody(await exchange.request.readBody(limits), exchange.request, limits)
    const pending = answerText(service, exchange, text)
    const answer = pending instanceof Promise ? await pending : pending
    return reply(exchange, answer === undefined ? 204 : 200, 'application/json', answer ?? '')
  } catch (error) {
    // Errors of JSON-RPC itself travel with a 200. A request that HTTP refuses keeps its status.
    const refusal = refusalOutside(error, exchange)
    return reply(exchange, refusal.status === 400 ? 200 : refusal.status, 'application/json', response('null', refusal))
  }
}

function answerText(service: Service, exchange: Exchange, text: string): Answer | Promise<Answer> {
  const { limits } = service.settings
  const parsed = parseJson(text, limits)
  if (!Array.isArray(parsed)) return answer(service, exchange, parsed, idOf(parsed) ?? exactIds(text)[0])

  if (parsed.length === 0) throw fail('INVALID_REQUEST', { message: 'A batch needs at least one request.' })
  if (parsed.length > limits.batch) {
    throw fail('TOO_LARGE', { message: `The batch has ${parsed.length} calls, and the limit is ${limits.batch}.` })
  }

  let exact: string[] | undefined
  const answers = parsed.map((message, index) => {
    const id = idOf(message)
    if (id === undefined) exact ??= exactIds(text)
    return answer(service, exchange, message, id ?? exact?.[index], index)
  })
  return answers.some((each) => each instanceof Promise)
    ? Promise.all(answers).then(joinAnswers)
    : joinAnswers(answers as Answer[])
}

function joinAnswers(answers: Answer[]): Answer {
  const given = answers.filter((each) => each !== undefined)
  return given.length > 0 ? `[${given.join(',')}]` : undefined
}

function answer(
  service: Service,
  exchange: Exchange,
  message: unknown,
  id = 'null',
  position?: number,
): Answer | Promise<Answer> {
  const fault = faultOf(message)
  if (fault) return response(id, refuse('INVALID_REQUEST', fault))

  const { method, params, id: given } = message as { method: string; params: Input['json']; id?: unknown }
  const endpoint = service.endpoints.get(method)
  const member = position === undefined ? undefined : given === undefined ? `#${position}` : id
  const outcome = endpoint
    ? invoke(endpoint, exchange, { json: params, jsonOnly: true, member })
    : refuse('METHOD_NOT_FOUND', `There is no function named ${JSON.stringify(method.slice(0, 200))}.`)

  if (outcome instanceof Promise)
    return outcome.then((settled) => (given === undefined ? undefined : response(id, settled)))
  return given === undefined ? undefined : response(id, outcome)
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

function response(id: string, outcome: Outcome): string {
  if (outcome.kind === 'value') return `{"jsonrpc":"2.0","id":${id},"result":${outcome.json}}`

  const { code, message, details } = outcome as Refusal
  return `{"jsonrpc":"2.0","id":${id},"error":{"code":${numbersOf(code).rpc},"message":${JSON.stringify(message)},"data":${details}}}`
}

/** The JSON text of a request's id, or nothing when parsing may have rounded it. */
function idOf(message: unknown): string | undefined {
  const id = isObject(message) ? message.id : undefined
  if (typeof id === 'number') return Number.isSafeInteger(id) ? String(id) : undefined
  return typeof id === 'string' ? JSON.stringify(id) : 'null'
}

/** Some clients use 64-bit ids. To echo one digit for digit, the text is parsed again with its numbers quoted. */
function exactIds(text: string): string[] {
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
  return [JSON.parse(quoted + text.slice(copied))].flat().map((message) => message?.id)
}
