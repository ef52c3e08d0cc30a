import type { Draft, DraftInput } from '../browser/explorer/protocol.ts'
import { isObject } from '../codec/checks.ts'
import { addField, createFields, type Fields, splitName } from '../codec/fields.ts'
import { describeIssue, type Issue } from '../codec/invalid.ts'
import { Call } from '../core/call.ts'
import type { Overload } from '../core/endpoint.ts'
import type { Exchange, Reply } from '../core/exchange.ts'
import { fail } from '../core/failure.ts'
import { sortInput } from '../core/input.ts'
import type { Settings } from '../core/settings.ts'
import { markShown, readForm } from '../forms/reading.ts'
import { childOf, rootOf, type Slot } from '../forms/slots.ts'
import { decodeBody, parseJson } from '../transports/body.ts'
import { reply } from '../transports/replies.ts'
import { curlOf } from './curl.ts'
import { byName, planRequest } from './request-plan.ts'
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

function jsonOfForm({ fields: texts, files }: DraftInput, call: Call): string {
  const { endpoint } = call
  const overload = endpoint.overloads[0] as Overload
  const root = rootOf(endpoint, 0)
  // The files stay in the browser. Each has a stand-in here, which shows where it lands in the input.
  const standIns = files.map(([, name]) => new File(['.'], name))

  const fields = createFields()
  const add = (name: string, value: string | File): void =>
    addField(fields, splitName(name).slice(0, endpoint.settings.limits.nesting), value)
  for (const [name, text] of texts) add(name, text)
  for (const [index, [name]] of files.entries()) add(name, standIns[index] as File)
  markShown(fields, endpoint.settings.limits.nesting)

  const issues: Issue[] = []
  const given = readForm(withoutBlanks(fields, root), root, call)
  const sorted = sortInput(
    endpoint,
    overload,
    { text: { fields: given, isForm: true, named: new Map(), segments: [] } },
    issues,
  )
  if (issues[0]) throw fail('INVALID_INPUT', { message: `${describeIssue(issues[0]).replace(/\.$/, '')}.` })

  const withFiles = (_: string, value: unknown): unknown =>
    value instanceof File ? { _file: String(standIns.indexOf(value)) } : value
  return JSON.stringify(byName(overload, sorted), withFiles, 2)
}

/** A page's form takes a blank for empty text. Here an optional field that was left alone is left out. */
function withoutBlanks(fields: Fields, slot: Slot): Fields {
  const kept = [...(fields.children ?? [])].flatMap(([key, inner]): [string, Fields][] => {
    const child = childOf(slot, key)
    if (!child) return [[key, inner]]

    const isBlank = !inner.children && inner.values.length > 0 && inner.values.every((value) => value === '')
    return child.isOptional && isBlank ? [] : [[key, withoutBlanks(inner, child)]]
  })
  return { values: fields.values, children: fields.children && new Map(kept) }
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
