import { isObject } from '../../contract/codec/checks.ts'
import { Call } from '../../server/core/call/call.ts'
import type { Exchange, Reply } from '../../server/core/call/exchange.ts'
import { fail } from '../../server/core/call/failure.ts'
import type { Settings } from '../../server/core/options/settings.ts'
import { decodeBody, parseJson } from '../../server/transports/body.ts'
import { reply } from '../../server/transports/replies.ts'
import type { Draft, DraftInput } from '../browser/explorer/protocol.ts'
import { jsonOfForm } from './arguments-form.ts'
import { curlOf } from './curl.ts'
import { planRequest } from './request-plan.ts'
import type { Subject } from './subject.ts'
import { typeScriptOf } from './typescript-call.ts'

/**
 * Turns what was typed into the request that makes the call, and into code. It calls nothing: the browser sends that
 * request to the function's real route, so it meets every guard.
 */
export async function serveDraft({ service, contract }: Subject, own: Settings, exchange: Exchange): Promise<Reply> {
  const { request } = exchange
  const typed = parseJson(decodeBody(await request.readBody(own.limits), request, own.limits), own.limits)
  if (!isDraftInput(typed)) throw fail('INVALID_REQUEST', { message: 'This route is for the explorer’s own script.' })

  const whole = service.endpoints.get(typed.name)
  const overload = whole?.overloads[typed.overload]
  const described = contract.functions.find(({ name }) => name === typed.name)
  if (!whole || !overload || !described) throw fail('NOT_FOUND', { message: 'This page is out of date. Reload it.' })

  const endpoint = { ...whole, overloads: [overload] }
  const json = typed.json ?? jsonOfForm(typed, new Call({ ...endpoint, settings: own }, exchange, {}))
  const headers = headersOf(typed.headers)
  const files = typed.files.map(([, name]) => name)
  const plan = planRequest(endpoint, described.route, { json, headers, files })

  const { origin } = new Call(endpoint, exchange, {}).url
  const draft: Draft = {
    plan,
    json,
    curl: curlOf(plan, origin, endpoint),
    typescript: typeScriptOf(endpoint, { json, headers, files }, origin),
  }
  exchange.setHeader('cache-control', 'no-store')
  return reply(exchange, 200, 'application/json', JSON.stringify(draft))
}

function headersOf(text: string): [string, string][] {
  const lines = text.split(/\r\n?|\n/).filter((line) => line.trim())

  return lines.map((line) => {
    const [, name, value] = /^\s*([\w!#$%&'*+.^`|~-]+):([\t -~]*)$/.exec(line) ?? []
    if (name) return [name, (value as string).trim()]

    const message = `A header is written as "Name: value", in ASCII, and ${JSON.stringify(line.slice(0, 40))} is not.`
    throw fail('INVALID_INPUT', { message })
  })
}

function isDraftInput(value: unknown): value is DraftInput {
  const isText = (each: unknown): boolean => typeof each === 'string'
  const isPairs = (list: unknown): boolean =>
    Array.isArray(list) && list.every((pair) => Array.isArray(pair) && pair.length === 2 && pair.every(isText))

  return (
    isObject(value) &&
    [value.name, value.headers, value.json ?? ''].every(isText) &&
    Number.isInteger(value.overload) &&
    [value.fields, value.files].every(isPairs)
  )
}
