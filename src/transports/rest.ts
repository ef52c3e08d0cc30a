import { createFields } from '../codec/fields.ts'
import type { Endpoint } from '../core/endpoint.ts'
import type { Exchange, Reply } from '../core/exchange.ts'
import { fail, isFailure } from '../core/failure.ts'
import type { Input } from '../core/input.ts'
import { invoke } from '../core/invoke.ts'
import { refusalOf } from '../core/outcome.ts'
import { decodeBody, mediaTypeOf, parseJson } from './body.ts'
import { problem, reply } from './replies.ts'
import type { Match } from './router.ts'
import { readUrlEncoded } from './url-encoded.ts'

const formType = 'application/x-www-form-urlencoded'

export async function serveRest(match: Match, exchange: Exchange, query: string): Promise<Reply> {
  const { request } = exchange
  const { limits } = match.endpoint.settings
  const hasBody = request.method !== 'GET' && request.method !== 'HEAD'

  try {
    const body = hasBody ? decodeBody(await request.readBody(limits.body), request, limits) : ''
    const pending = invoke(match.endpoint, exchange, readInput(match, query, body, mediaTypeOf(request)))
    const outcome = pending instanceof Promise ? await pending : pending

    if (outcome.kind === 'failure') return problem(exchange, outcome)
    return reply(exchange, exchange.status ?? 200, 'application/json', outcome.json)
  } catch (error) {
    if (!isFailure(error)) throw error
    return problem(exchange, refusalOf(error))
  }
}

function readInput({ endpoint, named, segments }: Match, query: string, body: string, mediaType: string): Input {
  const { limits } = endpoint.settings
  const format = formatOf(endpoint, body, mediaType)
  const json = format === 'json' ? parseJson(body, limits) : undefined

  if (format === 'json' && (typeof json !== 'object' || json === null)) {
    throw fail('INVALID_REQUEST', { message: 'The body must be an array of arguments, or an object of them by name.' })
  }
  if (format === 'json' && query === '' && named.size === 0 && segments.length === 0)
    return { json: json as Input['json'] }

  const fields = createFields()
  readUrlEncoded(query, fields, limits.nesting)
  // A form read from a file ends with the file's last line break; a browser would have escaped one of the user's.
  if (format === 'form') readUrlEncoded(body.trimEnd(), fields, limits.nesting)
  return { json: json as Input['json'], text: { fields, isForm: format === 'form', named, segments } }
}

function formatOf({ name, options }: Endpoint, body: string, mediaType: string): 'json' | 'form' | undefined {
  if (body === '' || body.trim() === '') return undefined

  if (options.accepts && !options.accepts.some((type) => type.toLowerCase() === mediaType)) {
    throw unsupported(`${name} takes ${options.accepts.join(' or ')}`, mediaType)
  }
  if (
    mediaType === 'application/json' ||
    mediaType === '' ||
    mediaType === 'text/plain' ||
    /[/+-]json$/.test(mediaType)
  )
    return 'json'
  // `curl -d` calls everything a form. A real one would have escaped a leading bracket.
  if (mediaType === formType) return /^\s*[[{]/.test(body) ? 'json' : 'form'
  throw unsupported(`${name} takes application/json or ${formType}`, mediaType)
}

function unsupported(takes: string, mediaType: string): unknown {
  return fail('INVALID_REQUEST', {
    status: 415,
    message: `${takes}, not ${mediaType || 'a body with no Content-Type'}.`,
  })
}
