import { isObject } from '../../contract/codec/checks.ts'
import { nestsDeeperThan } from '../../contract/codec/json.ts'
import { rpcOffMessage } from '../../contract/contract.ts'
import { Call } from '../../server/core/call/call.ts'
import type { Exchange, Reply } from '../../server/core/call/exchange.ts'
import { fail } from '../../server/core/call/failure.ts'
import type { Limits } from '../../server/core/options/limits.ts'
import type { Settings } from '../../server/core/options/settings.ts'
import { decodeBody, parseJson } from '../../server/transports/body/body.ts'
import { createReply } from '../../server/transports/replies.ts'
import type { Draft, DraftInput } from '../browser/explorer/protocol.ts'
import { convertFormToJson } from './arguments-form.ts'
import { formatCurlCommand } from './curl.ts'
import type { ExploredApp } from './explored-app.ts'
import { formatFetchCall } from './fetch-call.ts'
import { formatPythonCall } from './python-call.ts'
import { planRequest } from './request-plan.ts'
import { formatTypeScriptCall } from './typescript-call.ts'

const maxFileNameLength = 255

/**
 * Converts the explorer's form into a planned HTTP request and into code snippets. This route does not call the
 * function. The browser sends the planned request to the function's real route, so every guard applies.
 */
export async function serveDraft(
  { service, contract }: ExploredApp,
  explorerSettings: Settings,
  exchange: Exchange,
): Promise<Reply> {
  const { request } = exchange
  const input = parseJson(
    decodeBody(await request.readBody(explorerSettings.limits), request, explorerSettings.limits),
    explorerSettings.limits,
  )
  if (!isDraftInput(input)) throw fail('INVALID_REQUEST', { message: 'This route is for the explorer’s own script.' })

  const fullEndpoint = service.endpoints.get(input.name)
  const overload = fullEndpoint?.overloads[input.overload]
  const described = contract.functions.find(({ name }) => name === input.name)
  if (!fullEndpoint || !overload || !described)
    throw fail('NOT_FOUND', { message: 'This page is out of date. Reload it.' })

  checkDraftSize(input, explorerSettings.limits)

  const endpoint = { ...fullEndpoint, overloads: [overload] }
  const json =
    input.json ?? convertFormToJson(input, new Call({ ...endpoint, settings: explorerSettings }, exchange, {}))
  const headers = parseHeaders(input.headers)
  const files = input.files.map(([, name]) => name)
  const plan = planRequest(endpoint, described.route, { json, headers, files })

  const { origin } = new Call(endpoint, exchange, {}).url
  const draft: Draft = {
    plan,
    json,
    curl: formatCurlCommand(plan, origin, endpoint),
    fetch: formatFetchCall(plan, origin, endpoint),
    python: formatPythonCall(plan, origin, endpoint),
    typescript: contract.rpcPath
      ? formatTypeScriptCall(endpoint, { json, headers, files }, origin)
      : `// There is no generated client. ${rpcOffMessage}`,
  }
  exchange.setHeader('cache-control', 'no-store')
  return createReply(exchange, 200, 'application/json', JSON.stringify(draft))
}

/** The JSON in a draft arrives as text, so `parseJson` has not checked its depth. */
function checkDraftSize({ json = '', fields, files }: DraftInput, { nesting }: Limits): void {
  if ([json, ...fields.map(([, text]) => text)].some((text) => nestsDeeperThan(text, nesting)))
    throw fail('TOO_LARGE', { message: `The JSON nests deeper than the limit of ${nesting} levels.` })
  if (files.some(([, name]) => name.length > maxFileNameLength))
    throw fail('TOO_LARGE', { message: `A file's name has at most ${maxFileNameLength} characters.` })
}

function parseHeaders(text: string): [string, string][] {
  const lines = text.split(/\r\n?|\n/).filter((line) => line.trim())

  return lines.map((line) => {
    const [, name, value] = /^\s*([\w!#$%&'*+.^`|~-]+):([\t -~]*)$/.exec(line) ?? []
    if (name) return [name, (value as string).trim()]

    const message = `${JSON.stringify(line.slice(0, 40))} is not a valid header. A header is written as "Name: value", in ASCII.`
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
