import { isDeepStrictEqual } from 'node:util'
import { getOwn, isObject } from '../../contract/codec/checks.ts'
import { createFields, JsonValue } from '../../contract/codec/fields.ts'
import type { Issue } from '../../contract/codec/invalid.ts'
import { parseJsonSafely } from '../../contract/codec/safe-parse.ts'
import type { RestRoute } from '../../contract/contract.ts'
import { formType, isJsonType, jsonType, multipartType, type RawFormat } from '../../contract/media-types.ts'
import type { Endpoint, Overload } from '../../server/core/app/endpoint.ts'
import { fail } from '../../server/core/call/failure.ts'
import { mapArguments } from '../../server/core/input/map-arguments.ts'
import { checksOrigin } from '../../server/core/steps/csrf.ts'
import { readUrlEncoded } from '../../server/transports/body/url-encoded.ts'
import { getBodyParameter } from '../../server/transports/rest/body-options.ts'
import type { RequestPlan } from '../browser/explorer/protocol.ts'
import { type FilledRoute, fillRoute } from './fill-route.ts'

/** A call as the user entered it. `json` may be invalid, because the server's response to bad input is useful too. */
export interface ExplorerCall {
  json: string
  headers: [string, string][]
  /** The names of the chosen files. In `json`, `{"_file": "0"}` refers to the first file. */
  files: string[]
}

const maxQueryLength = 2000

/**
 * Plans the simplest request that delivers exactly the given arguments. The request uses the function's REST route if
 * possible, and otherwise the function's name under the RPC path.
 */
export function planRequest(endpoint: Endpoint, route: RestRoute, call: ExplorerCall): RequestPlan {
  const named = tryParseJson(call.json)
  const filled = fillRoute(endpoint, named)
  const files = endpoint.takesFile ? call.files : []
  const shared = { headers: call.headers, needsToken: endpoint.settings.usesCsrfToken && checksOrigin(endpoint) }

  const text = filled && files.length === 0 ? toQueryString(endpoint, named, filled) : undefined
  if (filled && text !== undefined && route.method === 'GET')
    return { ...shared, method: 'GET', path: text ? `${filled.path}?${text}` : filled.path }

  const parameter = getBodyParameter(endpoint)
  const hasBodyParameter = route.body !== undefined && !parameter?.isLoneObject
  const direct = hasBodyParameter && filled && planBodyParameter(endpoint, route, { ...call, files }, filled)
  if (direct) return { ...shared, ...direct }

  if (hasBodyParameter && filled && !endpoint.settings.paths.rpc) {
    const message = `These arguments do not fit ${route.method} ${route.path}. ${route.body} is the body, and the others must be valid in a query string.`
    throw fail('INVALID_INPUT', { message })
  }

  // A call by name takes all the arguments in its body, whatever `body` and `accepts` say about the REST route.
  const accepts = (!hasBodyParameter && route.accepts) || [jsonType]
  const requestLine = chooseRequestLine(endpoint, route, hasBodyParameter ? undefined : filled)
  const type = [jsonType, multipartType, ...(text === undefined ? [] : [formType])].find((each) =>
    accepts.includes(each),
  )
  const body = type === formType ? (text as string) : compactJson(call.json)

  if (files.length > 0 || type === multipartType) return { ...shared, ...requestLine, body, files }
  if (body === '' || (body === '{}' && endpoint.overloads[0]?.signature.parameters.length === 0))
    return { ...shared, ...requestLine }

  return { ...shared, ...requestLine, headers: addContentType(call, type ?? (accepts[0] as string)), body }
}

function addContentType({ headers }: ExplorerCall, type: string): ExplorerCall['headers'] {
  return headers.some(([name]) => name.toLowerCase() === 'content-type')
    ? headers
    : [['Content-Type', type], ...headers]
}

/** Plans a request whose body is one argument. Returns undefined if the REST route cannot carry the arguments exactly. */
function planBodyParameter(
  endpoint: Endpoint,
  route: RestRoute,
  call: ExplorerCall,
  filled: FilledRoute,
): Omit<RequestPlan, 'needsToken'> | undefined {
  const { body: name = '', accepts = [jsonType, multipartType] } = route
  const values = tryParseJson(call.json)
  const query = toQueryString(endpoint, values, filled, name)
  // Parsing has rounded any number that is this long.
  if (query === undefined || /[:,[]\s*-?[\d.]{17}/.test(call.json)) return undefined

  const value = getOwn(values as Record<string, unknown>, name)
  const { method, path } = chooseRequestLine(endpoint, route, filled)
  const head = { method, path: query ? `${path}?${query}` : path, headers: call.headers }
  if (value === undefined) return head

  const json = JSON.stringify(value)
  const parameter = getBodyParameter(endpoint)
  const ownJsonType = call.files.length === 0 && accepts.find(isJsonType)
  const textType = accepts.find((type) => parameter?.rawFormats.get(type.toLowerCase()) === 'text')

  if (ownJsonType) return { ...head, headers: addContentType(call, ownJsonType), body: json }
  if (textType && typeof value !== 'object')
    return { ...head, headers: addContentType(call, textType), body: String(value) }
  if (accepts.includes(multipartType)) return { ...head, body: json, files: call.files }

  const listTypes = (format: RawFormat): string[] =>
    accepts.filter((type) => parameter?.rawFormats.get(type.toLowerCase()) === format)
  const [file, other] = call.files
  const fileType = file !== undefined && other === undefined && chooseFileType(file, listTypes('file'))
  if (fileType) return { ...head, headers: addContentType(call, fileType), binary: { file } }

  const [bytesType] = listTypes('bytes')
  if (bytesType && typeof value === 'string' && Buffer.from(value, 'base64').toString('base64') === value)
    return { ...head, headers: addContentType(call, bytesType), binary: { base64: value } }

  const form = accepts.includes(formType) && toFormBody(parameter?.formEndpoint, name, value)
  return form ? { ...head, headers: addContentType(call, formType), body: form } : undefined
}

/** Prefers the type that the file's extension names, as `image/png` for `cat.png`. */
function chooseFileType(name: string, types: string[]): string | undefined {
  const extension = name.toLowerCase().split('.').at(-1)?.replace(/^jpg$/, 'jpeg')
  return types.find((type) => type.toLowerCase().split(/[/+]/)[1] === extension) ?? types[0]
}

/** Without `formEndpoint`, the body is not an object, and stands in the form under its own name. */
function toFormBody(formEndpoint: Endpoint | undefined, name: string, value: unknown): string | undefined {
  if (formEndpoint) return toQueryString(formEndpoint, value, { path: '', named: new Map() })

  const items = [value].flat()
  if (items.some((item) => typeof item === 'object')) return undefined
  return String(new URLSearchParams(items.map((item): [string, string] => [name, String(item)])))
}

/** Chooses the method and the path for a request whose arguments do not go into a query string. */
function chooseRequestLine(
  { name, settings }: Endpoint,
  route: RestRoute,
  filled: FilledRoute | undefined,
): Pick<RequestPlan, 'method' | 'path'> {
  if (filled && route.alsoPost) return { method: 'POST', path: filled.path }
  if (filled && route.method !== 'GET') return { method: route.method, path: filled.path }
  if (!settings.paths.rpc) {
    const message = filled
      ? `These arguments do not fit into the URL of GET ${route.path}.`
      : `Give a value for each parameter in ${route.path}.`
    throw fail('INVALID_INPUT', { message })
  }
  return { method: 'POST', path: `${settings.paths.rpc.replace(/\/$/, '')}/${encodeURIComponent(name)}` }
}

/** Converts one value for each parameter into the object of named arguments that a caller sends. */
export function toNamedArguments({ signature, takesOneObject }: Overload, sorted: unknown[]): unknown {
  if (takesOneObject) return sorted[0] ?? {}

  const entries = signature.parameters.map(({ name }, index) => [name, sorted[index]])
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined))
}

/** Parses JSON, and treats blank text as `{}`. Returns undefined if the text is invalid. */
export function tryParseJson(json: string): unknown {
  try {
    return parseJsonSafely(json.trim() || '{}')
  } catch {
    return undefined
  }
}

/**
 * Encodes the arguments as a query string. Returns undefined if the string is too long, or if the server would decode
 * different arguments from it.
 */
function toQueryString(
  endpoint: Endpoint,
  values: unknown,
  { named }: FilledRoute,
  bodyName?: string,
): string | undefined {
  if (!isObject(values)) return undefined

  const overload = endpoint.overloads[0] as Overload
  const pairs = Object.entries(values)
    .filter(([name]) => !named.has(name) && name !== bodyName)
    .flatMap(([name, value]) =>
      (Array.isArray(value) ? value : [value]).map((item): [string, string] => [
        name,
        isObject(item) ? JSON.stringify(item) : String(item),
      ]),
    )
  // Each item of a list repeats the list's name, so the length is checked before the text is built.
  if (pairs.reduce((length, [name]) => length + name.length, 0) > maxQueryLength) return undefined

  const text = new URLSearchParams(pairs).toString()
  if (text.length > maxQueryLength) return undefined

  const fields = createFields()
  const issues: Issue[] = []
  readUrlEncoded(text, fields, endpoint)
  if (bodyName)
    fields.children = new Map(fields.children).set(bodyName, createFields([new JsonValue(getOwn(values, bodyName))]))
  const read = mapArguments(
    endpoint,
    overload,
    { text: { fields, isForm: false, named, segments: [], ...(bodyName && { bodyName }) } },
    issues,
  )
  const isSame = isDeepStrictEqual(parseJsonSafely(JSON.stringify(toNamedArguments(overload, read))), values)
  return isSame && issues.length === 0 ? text : undefined
}

/** Removes the whitespace from JSON text. Parsing and serialising it would round long numbers and hide mistakes. */
function compactJson(json: string): string {
  return tryParseJson(json) === undefined ? json : json.replace(/("(?:[^"\\]|\\.)*")|\s+/g, '$1')
}
