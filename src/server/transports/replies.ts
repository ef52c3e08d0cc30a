import { createHash } from 'node:crypto'
import { STATUS_CODES } from 'node:http'
import { rpcOffMessage } from '../../contract/contract.ts'
import type { Environment } from '../core/app/environment.ts'
import { Exchange, type IncomingRequest, type Reply } from '../core/call/exchange.ts'
import { createFailureOutcome, type FailureOutcome } from '../core/call/outcome.ts'

export type { Route } from '../core/app/service.ts'

/** Creates a reply that includes the headers set on the exchange. */
export function createReply(exchange: Exchange, status: number, type: string, body: string): Reply {
  if (hasNoContent(status)) return { status, headers: { ...exchange.replyHeaders }, body: undefined }

  const headers = exchange.replyHeaders ? { 'content-type': type, ...exchange.replyHeaders } : { 'content-type': type }
  return { status, headers, body }
}

/** Whether a reply with this status must have no body (RFC 9110 sections 6.4.1 and 15.3.6). */
export function hasNoContent(status: number): boolean {
  return status === 204 || status === 205 || status === 304
}

/**
 * Creates a reply with an ETag, or a 304 if `If-None-Match` matches. An `ETag` or `Cache-Control` header that the
 * function set has priority.
 */
export function createEtagReply(exchange: Exchange, type: string, body: string, cacheControl: string): Reply {
  const tag = String(exchange.replyHeaders?.etag ?? `W/"${createHash('sha1').update(body).digest('base64url')}"`)
  exchange.replyHeaders = { 'cache-control': cacheControl, ...exchange.replyHeaders, etag: tag }
  return createReply(exchange, matchesIfNoneMatch(exchange, tag) ? 304 : 200, type, body)
}

/** Whether `If-None-Match` matches the ETag. The comparison is weak (RFC 9110 section 13.1.2). */
export function matchesIfNoneMatch({ request }: Exchange, tag: string): boolean {
  const stripWeakPrefix = (each: string): string => each.trim().replace(/^W\//, '')
  const clientTags = request.header('if-none-match')?.split(',').map(stripWeakPrefix) ?? []
  return clientTags.includes(stripWeakPrefix(tag)) || clientTags[0] === '*'
}

/** Creates an `application/problem+json` reply for a failure. */
export function createProblemReply(exchange: Exchange, failure: FailureOutcome): Reply {
  const headers = { ...exchange.replyHeaders, 'content-type': 'application/problem+json' }
  const body = serializeProblem(failure)
  exchange.problem = { failure, body }
  return { status: failure.status, headers, body }
}

/** Returns the header that sends the request's id back, if the app has the option `requestId`. */
export function getRequestIdHeaders(exchange: Exchange): Record<string, string> {
  const { requestId } = exchange.environment.settings
  return requestId ? { [requestId.header.toLowerCase()]: exchange.id } : {}
}

/** Adds the request's id to a finished reply. It replaces the id in a `Response` that came from another server. */
export function addRequestId(reply: Reply, exchange: Exchange): Reply {
  return { ...reply, headers: { ...reply.headers, ...getRequestIdHeaders(exchange) } }
}

/** Serializes a failure as RFC 9457 problem details. With the type `about:blank`, the title is the status text. */
export function serializeProblem({ status, message, details }: FailureOutcome): string {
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
  return createProblemReply(exchange, createFailureOutcome('INVALID_REQUEST', message, 405))
}

export function notFound(exchange: Exchange): Reply {
  const { base, rest, rpc, kingpost } = exchange.environment.settings.paths
  const path = exchange.request.target.split('?')[0] as string
  const isBelow = (prefix: string): boolean => `${path}/`.startsWith(`${prefix}/`)
  if (!rpc && (isBelow(`${base}/rpc`) || isBelow(`${kingpost}/rpc`)))
    return createProblemReply(
      exchange,
      createFailureOutcome('METHOD_NOT_FOUND', `${rpcOffMessage} Use the REST routes.`),
    )

  const code = path.startsWith(`${rest}/`) || (rpc && path.startsWith(`${rpc}/`)) ? 'METHOD_NOT_FOUND' : 'NOT_FOUND'
  const hint = isBelow(base) ? '' : ` The app is under ${base}, and needs the whole path.`
  return createProblemReply(exchange, createFailureOutcome(code, `Nothing is served at ${path.slice(0, 200)}.${hint}`))
}

/** Reports a reply that the host refused, such as one with an invalid header from a plugin. */
export function reportUnsentReply(error: unknown, request: IncomingRequest, environment: Environment): void {
  const exchange = new Exchange(request, environment)
  // The exchange is a new one, so its id would match no other log entry.
  const fields = { requestId: undefined }
  environment.errors.report(error, { source: 'request', message: 'A response could not be sent.', exchange, fields })
}
