import { createHash } from 'node:crypto'
import { STATUS_CODES } from 'node:http'
import type { Exchange, Reply } from '../core/call/exchange.ts'
import { type Refusal, refuse } from '../core/call/outcome.ts'

export type { Route } from '../core/app/service.ts'

/** A reply with the headers that the calls have set. */
export function reply(exchange: Exchange, status: number, type: string, body: string): Reply {
  if (hasNoContent(status)) return { status, headers: { ...exchange.replyHeaders }, body: undefined }

  const headers = exchange.replyHeaders ? { 'content-type': type, ...exchange.replyHeaders } : { 'content-type': type }
  return { status, headers, body }
}

/** RFC 9110 sections 6.4.1 and 15.3.6. */
export function hasNoContent(status: number): boolean {
  return status === 204 || status === 205 || status === 304
}

/** A reply to a GET that a caller may keep, and check again with `If-None-Match`. Headers that a function set win. */
export function createEtagReply(exchange: Exchange, type: string, body: string, cacheControl: string): Reply {
  const tag = String(exchange.replyHeaders?.etag ?? `W/"${createHash('sha1').update(body).digest('base64url')}"`)
  exchange.replyHeaders = { 'cache-control': cacheControl, ...exchange.replyHeaders, etag: tag }
  return reply(exchange, matchesIfNoneMatch(exchange, tag) ? 304 : 200, type, body)
}

/** Whether `If-None-Match` names this ETag. RFC 9110 section 13.1.2: the comparison is weak. */
export function matchesIfNoneMatch({ request }: Exchange, tag: string): boolean {
  const stripWeakPrefix = (each: string): string => each.trim().replace(/^W\//, '')
  const clientTags = request.header('if-none-match')?.split(',').map(stripWeakPrefix) ?? []
  return clientTags.includes(stripWeakPrefix(tag)) || clientTags[0] === '*'
}

export function problem(exchange: Exchange, failure: Refusal): Reply {
  const headers = { ...exchange.replyHeaders, 'content-type': 'application/problem+json' }
  return { status: failure.status, headers, body: serializeProblem(failure) }
}

/** A failure as an RFC 9457 problem. With no `type`, its title is the phrase of the status. */
export function serializeProblem({ status, message, details }: Refusal): string {
  const head = JSON.stringify({
    type: 'about:blank',
    title: STATUS_CODES[status] ?? 'Failure',
    status,
    detail: message,
  })
  return `${head.slice(0, -1)},${details.slice(1)}`
}

export function methodNotAllowed(exchange: Exchange, allowed: string[], hint = ''): Reply {
  const message = `This route takes ${allowed.join(', ')}, not ${exchange.request.method}.${hint}`
  exchange.setHeader('allow', allowed.join(', '))
  return problem(exchange, refuse('INVALID_REQUEST', message, 405))
}

export function notFound(exchange: Exchange): Reply {
  const { base, rest, rpc } = exchange.environment.settings.paths
  const path = exchange.request.target.split('?')[0] as string
  const code = path.startsWith(`${rest}/`) || path.startsWith(`${rpc}/`) ? 'METHOD_NOT_FOUND' : 'NOT_FOUND'
  const hint = `${path}/`.startsWith(`${base}/`) ? '' : ` The app is under ${base}, and needs the whole path.`
  return problem(exchange, refuse(code, `Nothing is served at ${path.slice(0, 200)}.${hint}`))
}
