// https://fetch.spec.whatwg.org/#http-cors-protocol
import type { Exchange, Reply } from '../core/call/exchange.ts'
import { createFailureOutcome } from '../core/call/outcome.ts'
import type { Settings } from '../core/options/settings.ts'
import { createProblemReply, createReply } from './replies.ts'

/** This header tells the client that a reply is a `file` or a `response`, and not JSON. */
export const resultHeader = 'kingpost-result'

const defaultMethods = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE']
const headersReadByClient = ['content-disposition', resultHeader, 'retry-after']

/**
 * Sets the CORS headers on the exchange, so that an allowed origin can read any reply, including an error. Returns the
 * reply to a preflight request, and undefined for any other request.
 */
export function applyCors(exchange: Exchange, cors: NonNullable<Settings['cors']>): Reply | undefined {
  const { request } = exchange
  const origin = request.header('origin')
  const allowsAnyOrigin = cors.origins.has('*')
  const isPreflight = request.method === 'OPTIONS' && request.header('access-control-request-method') !== undefined

  if (!allowsAnyOrigin) exchange.setHeader('vary', 'Origin')
  if (!allowsAnyOrigin && (origin === undefined || !cors.origins.has(origin))) {
    return isPreflight
      ? createProblemReply(exchange, createFailureOutcome('FORBIDDEN', 'This origin is not listed in cors.origins.'))
      : undefined
  }

  exchange.setHeader('access-control-allow-origin', allowsAnyOrigin ? '*' : (origin as string))
  if (cors.credentials) exchange.setHeader('access-control-allow-credentials', 'true')

  if (!isPreflight) {
    exchange.setHeader(
      'access-control-expose-headers',
      [...(cors.exposedHeaders ?? []), ...headersReadByClient].join(', '),
    )
    return undefined
  }

  const headers = cors.headers?.join(', ') ?? request.header('access-control-request-headers')
  if (headers) exchange.setHeader('access-control-allow-headers', headers)
  if (!cors.headers) exchange.setHeader('vary', 'Access-Control-Request-Headers')
  exchange.setHeader('access-control-allow-methods', (cors.methods ?? defaultMethods).join(', ').toUpperCase())
  exchange.setHeader('access-control-max-age', String(cors.maxAge ?? 600))
  return createReply(exchange, 204, '', '')
}
