import { isDeepStrictEqual } from 'node:util'
import { isObject, own } from '../../contract/codec/checks.ts'
import { createFields } from '../../contract/codec/fields.ts'
import type { Issue } from '../../contract/codec/invalid.ts'
import { parseIntact } from '../../contract/codec/parse-intact.ts'
import type { RestRoute } from '../../contract/contract.ts'
import type { Endpoint, Overload } from '../../server/core/app/endpoint.ts'
import { sortInput } from '../../server/core/input/sort-input.ts'
import { checksOrigin } from '../../server/core/steps/csrf.ts'
import { readUrlEncoded } from '../../server/transports/url-encoded.ts'
import type { RequestPlan } from '../browser/explorer/protocol.ts'

/** A call as the reader gave it. `json` may be anything, since the server's answer to it is worth seeing too. */
export interface ExplorerCall {
  json: string
  headers: [string, string][]
  /** Their names. `{"_file": "0"}` stands for the first. */
  files: string[]
}

const jsonType = 'application/json'
const formType = 'application/x-www-form-urlencoded'
const multipartType = 'multipart/form-data'

/** The plainest request that carries the very arguments: on the function's route if it can, else to its name. */
export function planRequest(endpoint: Endpoint, route: RestRoute, call: ExplorerCall): RequestPlan {
  const { accepts = [jsonType] } = route
  const named = tryParseJson(call.json)
  const filled = fillRoute(route.path, named)
  const files = endpoint.takesFile ? call.files : []
  const shared = { headers: call.headers, needsToken: endpoint.settings.usesCsrfToken && checksOrigin(endpoint) }

  const text = filled && files.length === 0 ? toQueryString(endpoint, named, filled) : undefined
  if (filled && text !== undefined && route.method === 'GET')
    return { ...shared, method: 'GET', path: text ? `${filled.path}?${text}` : filled.path }

  const requestLine =
    filled && (route.method !== 'GET' || route.alsoPost)
      ? { method: route.alsoPost ? 'POST' : route.method, path: filled.path }
      : {
          method: 'POST',
          path: `${endpoint.settings.paths.rpc.replace(/\/$/, '')}/${encodeURIComponent(endpoint.name)}`,
        }
  const type = [jsonType, multipartType, ...(text === undefined ? [] : [formType])].find((each) =>
    accepts.includes(each),
  )
  const body = type === formType ? (text as string) : compactJson(call.json)

  if (files.length > 0 || type === multipartType) return { ...shared, ...requestLine, body, files }
  if (body === '' || (body === '{}' && endpoint.overloads[0]?.signature.parameters.length === 0))
    return { ...shared, ...requestLine }

  const hasType = call.headers.some(([name]) => name.toLowerCase() === 'content-type')
  const typeHeaders: ExplorerCall['headers'] = hasType ? [] : [['Content-Type', type ?? (accepts[0] as string)]]
  return { ...shared, ...requestLine, headers: [...typeHeaders, ...call.headers], body }
}

/** One value for each parameter, as the object that a caller sends. */
export function toNamedArguments({ signature, takesOneObject }: Overload, sorted: unknown[]): unknown {
  if (takesOneObject) return sorted[0] ?? {}

  const entries = signature.parameters.map(({ name }, index) => [name, sorted[index]])
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined))
}

export function tryParseJson(json: string): unknown {
  try {
    return parseIntact(json.trim() || '{}')
  } catch {
    return undefined
  }
}

interface FilledRoute {
  path: string
  named: Map<string, string>
}

/** Nothing, if some `:param` has no value that a path can hold. */
function fillRoute(route: string, values: unknown): FilledRoute | undefined {
  const named = new Map<string, string>()

  const segments = route.split('/').map((segment) => {
    if (segment[0] !== ':') return segment

    const value = isObject(values) ? own(values, segment.slice(1)) : undefined
    // A URL drops the segments . and .., however they are written.
    if (value === undefined || typeof value === 'object' || /^\.{0,2}$|\p{Cs}/u.test(String(value))) return undefined
    named.set(segment.slice(1), String(value))
    return encodeURIComponent(String(value))
  })
  return segments.includes(undefined) ? undefined : { path: segments.join('/'), named }
}

/** The arguments as a query string, if it is short and the server would read the same arguments from it. */
function toQueryString(endpoint: Endpoint, values: unknown, { named }: FilledRoute): string | undefined {
  if (!isObject(values)) return undefined

  const overload = endpoint.overloads[0] as Overload
  const pairs = Object.entries(values)
    .filter(([name]) => !named.has(name))
    .flatMap(([name, value]) =>
      (Array.isArray(value) ? value : [value]).map((item): [string, string] => [
        name,
        isObject(item) ? JSON.stringify(item) : String(item),
      ]),
    )
  const text = new URLSearchParams(pairs).toString()
  if (text.length > 2000) return undefined

  const fields = createFields()
  const issues: Issue[] = []
  readUrlEncoded(text, fields, endpoint)
  const read = sortInput(endpoint, overload, { text: { fields, isForm: false, named, segments: [] } }, issues)
  const isSame = isDeepStrictEqual(parseIntact(JSON.stringify(toNamedArguments(overload, read))), values)
  return isSame && issues.length === 0 ? text : undefined
}

/** It is not parsed and written again, which would round a long number and hide a mistake. */
function compactJson(json: string): string {
  return tryParseJson(json) === undefined ? json : json.replace(/("(?:[^"\\]|\\.)*")|\s+/g, '$1')
}
