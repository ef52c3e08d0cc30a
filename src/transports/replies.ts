import { STATUS_CODES } from 'node:http'
import type { Exchange, Reply } from '../core/exchange.ts'
import { type Refusal, refuse } from '../core/outcome.ts'

/** A reply with the headers that the calls have set. */
export function reply(exchange: Exchange, status: number, type: string, body: string): Reply {
  // RFC 9110 section 6.4.1 and 15.3.6: these have no content.
  if (status === 204 || status === 205 || status === 304)
    return { status, headers: { ...exchange.replyHeaders }, body: undefined }

  const headers = exchange.replyHeaders ? { 'content-type': type, ...exchange.replyHeaders } : { 'content-type': type }
  return { status, headers, body }
}

/** A failure as an RFC 9457 problem. With no `type`, its title is the phrase of the status. */
export function problem(exchange: Exchange, { status, message, details }: Refusal): Reply {
  const head = JSON.stringify({
    type: 'about:blank',
    title: STATUS_CODES[status] ?? 'Failure',
    status,
    detail: message,
  })
  const headers = { ...exchange.replyHeaders, 'content-type': 'application/problem+json' }
  return { status, headers, body: `${head.slice(0, -1)},${details.slice(1)}` }
}

export function methodNotAllowed(exchange: Exchange, allowed: string[], hint = ''): Reply {
  const message = `This route takes ${allowed.join(', ')}, not ${exchange.request.method}.${hint}`
  exchange.setHeader('allow', allowed.join(', '))
  return problem(exchange, refuse('INVALID_REQUEST', message, 405))
}
