import { createFields, type Fields } from '../../../contract/codec/fields.ts'
import type { Endpoint } from '../../core/app/endpoint.ts'
import type { Exchange, IncomingRequest, Reply } from '../../core/call/exchange.ts'
import { fail } from '../../core/call/failure.ts'
import { invoke } from '../../core/call/invoke.ts'
import { mapRequestError } from '../../core/call/outcome.ts'
import type { Input } from '../../core/input/input.ts'
import { eventIds } from '../../core/streams/progress.ts'
import { decodeBody, getMediaType, parseJson } from '../body/body.ts'
import { readUrlEncoded } from '../body/url-encoded.ts'
import { applyCacheControl, privateCacheControl } from '../cache-control.ts'
import { createEtagReply, createProblemReply, createReply } from '../replies.ts'
import type { RestMatch } from './router.ts'
import { createSseReply } from './sse.ts'

const jsonType = 'application/json'
const formType = 'application/x-www-form-urlencoded'
const multipartType = 'multipart/form-data'

/** Serves a REST request: reads the input from the path, query string and body, and invokes the function. */
export async function serveRest(match: RestMatch, exchange: Exchange, query: string): Promise<Reply> {
  const { request } = exchange
  const { limits } = match.endpoint.settings
  const hasBody = request.method !== 'GET' && request.method !== 'HEAD'
  const mediaType = hasBody ? getMediaType(request) : ''

  // A browser's EventSource reconnects after every end of a stream, until it receives a 204.
  if (!hasBody && request.header('last-event-id') === eventIds.done) {
    // A shared cache would give the 204 to every caller of the URL.
    exchange.setHeader('cache-control', 'no-store')
    return createReply(exchange, 204, '', '')
  }

  let reply: Reply

  try {
    let input: Input
    if (mediaType === multipartType) {
      input = createUploadInput(match, query, request)
    } else {
      const body = hasBody ? decodeBody(await request.readBody(limits), request, limits) : ''
      input = readInput(match, query, body, mediaType, request)
    }

    const pending = invoke(match.endpoint, exchange, input)
    const outcome = pending instanceof Promise ? await pending : pending
    const status = exchange.status ?? 200

    if (outcome.kind === 'failure') reply = createProblemReply(exchange, outcome)
    else if (outcome.kind === 'stream') reply = createSseReply(exchange, outcome.stream)
    else if (outcome.kind === 'file') reply = (await import('../download.ts')).createFileReply(exchange, outcome)
    else if (hasBody || status !== 200) reply = createReply(exchange, status, jsonType, outcome.json)
    else reply = createEtagReply(exchange, jsonType, outcome.json, privateCacheControl)
  } catch (error) {
    reply = createProblemReply(exchange, mapRequestError(error, exchange))
  }
  return applyCacheControl(reply, exchange)
}

function readInput(match: RestMatch, query: string, body: string, mediaType: string, request: IncomingRequest): Input {
  const { limits } = match.endpoint.settings
  const format =
    body.trim() === ''
      ? detectEmptyForm(match.endpoint, mediaType, request)
      : detectBodyFormat(match.endpoint, body, mediaType)
  const json = format === 'json' ? asArguments(parseJson(body, limits)) : undefined
  if (json && query === '' && match.named.size === 0 && match.segments.length === 0) return { json }

  const fields = parseQuery(query, match)
  const inUrl = format === 'form' ? new Set(fields.children?.keys()) : undefined
  // A form body that was read from a file ends with the file's last line break. Trimming is safe, because a browser
  // escapes any line break that the user typed.
  if (format === 'form') readUrlEncoded(body.trimEnd(), fields, match.endpoint, request.header('content-type'))
  const formNames = inUrl && listNewNames(fields, inUrl)
  return { json, text: { fields, isForm: format === 'form', formNames, named: match.named, segments: match.segments } }
}

function createUploadInput(match: RestMatch, query: string, request: IncomingRequest): Input {
  const { endpoint, named, segments } = match
  const fields = parseQuery(query, match)
  checkAccepted(endpoint, multipartType)

  return {
    async receive(onEnd) {
      const { readMultipart } = await import('../body/multipart.ts')
      const inUrl = new Set(fields.children?.keys())
      const json = await readMultipart(endpoint, request, fields, onEnd)
      return {
        json: json === undefined ? undefined : asArguments(json),
        text: { fields, isForm: true, formNames: listNewNames(fields, inUrl), named, segments },
      }
    },
  }
}

function parseQuery(query: string, { endpoint }: RestMatch): Fields {
  const fields = createFields()
  readUrlEncoded(query, fields, endpoint)
  return fields
}

function listNewNames({ children }: Fields, earlier: Set<string>): string[] {
  return [...(children?.keys() ?? [])].filter((name) => !earlier.has(name))
}

function asArguments(json: unknown): Input['json'] {
  if (typeof json === 'object' && json !== null) return json as Input['json']
  throw fail('INVALID_REQUEST', { message: 'The body must be an array of arguments, or an object of them by name.' })
}

/**
 * An HTML form with only unchecked boxes is a POST with the form content type and an empty body. Some HTTP libraries
 * also set that type on a request with no data. The method and `Accept` tell the two apart: an HTML form is never
 * sent by PUT, and never asks for JSON in return.
 */
function detectEmptyForm({ options }: Endpoint, mediaType: string, request: IncomingRequest): 'form' | undefined {
  // A script such as htmx does send forms by other methods, and a browser then adds Origin.
  const isFormMethod = request.method === 'POST' || request.header('origin') !== undefined
  if (mediaType !== formType || !isFormMethod || request.header('accept')?.startsWith(jsonType)) return undefined
  return !options.accepts || options.accepts.some((type) => type.toLowerCase() === formType) ? 'form' : undefined
}

function detectBodyFormat(endpoint: Endpoint, body: string, mediaType: string): 'json' | 'form' {
  checkAccepted(endpoint, mediaType)

  if (mediaType === jsonType || mediaType === '' || mediaType === 'text/plain' || /[/+-]json$/.test(mediaType))
    return 'json'
  // `curl -d` labels every body as a form, even JSON. A real form escapes a leading bracket, and has an equals sign
  // unless it is only an empty list, which qs writes as `tags[]`.
  if (mediaType === formType) return /^\s*[[{]/.test(body) || !/=|(\[]|%5B%5D)\s*$/i.test(body) ? 'json' : 'form'
  throw createMediaTypeError(endpoint, [jsonType, formType, multipartType], mediaType)
}

/** Throws a 415 failure if the function's `accepts` option does not list the media type. */
export function checkAccepted(endpoint: Endpoint, mediaType: string): void {
  const { accepts } = endpoint.options
  if (accepts && !accepts.some((type) => type.toLowerCase() === mediaType))
    throw createMediaTypeError(endpoint, accepts, mediaType)
}

function createMediaTypeError({ name }: Endpoint, types: string[], mediaType: string): unknown {
  const message = `${name} takes ${types.join(' or ')}, not ${mediaType || 'a body with no Content-Type'}.`
  return fail('INVALID_REQUEST', { status: 415, message })
}
