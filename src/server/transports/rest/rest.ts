import { createFields, type Fields } from '../../../contract/codec/fields.ts'
import { jsonType, multipartType } from '../../../contract/media-types.ts'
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
import { checkAccepted, detectBodyFormat } from './body-formats.ts'
import { getBodyParameter } from './body-options.ts'
import { readBodyParameter } from './body-parameter.ts'
import type { RestMatch } from './router.ts'
import { createSseReply } from './sse.ts'
import { getDeclaredStatus } from './status.ts'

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
    const parameter = hasBody && !match.isByName ? getBodyParameter(match.endpoint) : undefined
    const whole = parameter && (await readBodyParameter(parameter, match, parseQuery(query, match), request))
    if (whole && !(whole instanceof Uint8Array)) {
      input = whole
    } else if (mediaType === multipartType) {
      input = createUploadInput(match, query, request)
    } else {
      const body = hasBody ? decodeBody(whole ?? (await request.readBody(limits)), request, limits) : ''
      input = readInput(match, query, body, mediaType, request)
    }

    const pending = invoke(match.endpoint, exchange, input)
    const outcome = pending instanceof Promise ? await pending : pending
    if (outcome.kind !== 'failure' && match.endpoint.options.status && !match.isByName)
      exchange.status ??= getDeclaredStatus(match.endpoint)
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
  if (match.endpoint.options.accepts && body.trim() !== '') checkMediaType(match, mediaType)
  const format = detectBodyFormat(match.endpoint, body, mediaType, request)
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
  checkMediaType(match, multipartType)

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

/** With `body`, `accepts` describes that parameter. A call by name sends all the arguments, so it does not apply there. */
function checkMediaType({ endpoint, isByName }: RestMatch, mediaType: string): void {
  if (!isByName || endpoint.options.body === undefined) checkAccepted(endpoint, mediaType)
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
  throw fail('INVALID_REQUEST', { message: 'The body must be an array of arguments, or an object of named arguments.' })
}
