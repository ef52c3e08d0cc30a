import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Http2ServerRequest, Http2ServerResponse } from 'node:http2'
import { pipeline, Readable } from 'node:stream'
import { StartError } from '../../contract/start-error.ts'
import type { Service } from '../../server/core/app/service.ts'
import { createCookieCheck } from '../../server/core/call/cookies.ts'
import type { Reply } from '../../server/core/call/exchange.ts'
import { makePrivate, privateCacheControl } from '../../server/transports/cache-control.ts'
import type { HttpHandler } from '../../server/transports/http.ts'
import { hasNoContent, reportUnsentReply } from '../../server/transports/replies.ts'
import { formatMountError, mountCoversApp } from '../mount.ts'
import { isWebSocketUpgrade, type SocketRoutes } from '../socket-routes.ts'
import { lingerTime } from './body.ts'
import { Http2Request } from './http2.ts'
import { NodeRequest } from './request.ts'

/**
 * A request listener for `node:http` and `node:http2`. If it gets `next`, as in Express, it calls `next` for paths that
 * it does not serve.
 */
export type NodeListener = (
  request: IncomingMessage | Http2ServerRequest,
  response: ServerResponse | Http2ServerResponse,
  next?: (error?: Error) => void,
) => void

/** Express removes the mount path from `url`, and stores it in `baseUrl`. */
type ExpressRequest = IncomingMessage & { baseUrl?: string; originalUrl?: string }

export function createNodeListener(handle: HttpHandler, routes: SocketRoutes, service: Service): NodeListener {
  const { environment, settings } = service
  const checkCookies = createCookieCheck(settings)
  // An app without pages generates no links, so it works at any mount path. Its explorer does generate links.
  const worksAtAnyMount = settings.paths.base === '' && !service.pages
  const isExplorer = (target = ''): boolean =>
    service.explorer !== undefined && target.replace(/\/?(\?.*)?$/, '') === settings.paths.kingpost

  function send(reply: Reply, request: NodeRequest): void {
    try {
      if (request instanceof Http2Request) request.prepareReply(reply, environment.isClosing)
      // This header stops the client from sending its next request on a connection that is about to close.
      else if (environment.isDraining || reply.status === 408) reply.headers.connection = 'close'
      if (reply.headers['set-cookie']) checkCookies(reply, request)
      if (reply.headers['set-cookie'] || reply.headers.vary) mergeHostHeaders(reply, request.response)
      if (reply.headers['cache-control']) mergeHostCaching(reply, request.response)
      if (reply.body instanceof Readable) writeStream(reply, reply.body, request)
      else writeBuffered(reply, reply.body, request)
    } catch (error) {
      if (reply.body instanceof Readable) reply.body.destroy()
      request.response.destroy()
      reportUnsentReply(error, request, environment)
    }
  }

  function rejectUnattachedUpgrade(request: NodeRequest, mount: string | undefined): Reply | undefined {
    if (request.method !== 'GET' || !isWebSocketUpgrade(request) || !routes.find(request.target)) return undefined

    const prefix = mount && worksAtAnyMount ? `Load the app with { prefix: ${JSON.stringify(mount)} }. ` : ''
    return routes.rejectUpgrade(request, `${prefix}Call app.attach(server) with your HTTP server.`)
  }

  return (incoming, response, next) => {
    const message = incoming as ExpressRequest
    const mount = message.baseUrl
    const isMounted = mount && (!worksAtAnyMount || isExplorer(message.url))
    if (isMounted && !mountCoversApp(mount, settings)) return next?.(new StartError(formatMountError(mount, settings)))

    const RequestClass = message.httpVersionMajor === 2 && 'stream' in message ? Http2Request : NodeRequest
    const request = new RequestClass(
      message,
      response as ServerResponse,
      isMounted ? getFullTarget(message) : message.url,
    )
    if (mount && !isMounted) request.mountedTarget = getFullTarget(message)
    const reply = rejectUnattachedUpgrade(request, mount) ?? handle(request, next !== undefined)

    if (reply instanceof Promise) reply.then((settled) => send(settled, request))
    else if (reply) send(reply, request)
    else next?.()
  }
}

function getFullTarget({ baseUrl, url = '', originalUrl = '' }: ExpressRequest): string {
  // If the path equals the mount path, Express sets `url` to a slash that the client did not send.
  const isBare = /^\/(\?|$)/.test(url) && originalUrl.split('?')[0] === baseUrl
  return baseUrl + (isBare ? url.slice(1) : url)
}

/** Merges `Set-Cookie` and `Vary` with the values from the host's middleware, which `writeHead` would replace. */
function mergeHostHeaders({ headers }: Reply, response: ServerResponse): void {
  const [cookies, vary] = [response.getHeader('set-cookie'), response.getHeader('vary')]

  if (cookies && headers['set-cookie']) headers['set-cookie'] = [cookies as string[], headers['set-cookie']].flat()
  if (vary && headers.vary) headers.vary = `${vary}, ${headers.vary}`
}

/** A cookie from the host's middleware must not be stored by a shared cache, and its `no-store` beats the default. */
function mergeHostCaching({ headers }: Reply, response: ServerResponse): void {
  const hostValue = response.getHeader('cache-control')

  if (hostValue && headers['cache-control'] === privateCacheControl && /no-store/i.test(String(hostValue)))
    headers['cache-control'] = String(hostValue)
  if (response.hasHeader('set-cookie')) makePrivate(headers)
}

function writeBuffered({ status, headers }: Reply, body: string | Uint8Array | undefined, request: NodeRequest): void {
  const { message, response } = request
  if (response.headersSent) return

  const length = body === undefined ? undefined : Buffer.byteLength(body)
  if (length !== undefined) headers['content-length'] = String(length)
  response.writeHead(status, headers)

  // Text with one byte for each character is ASCII, and Node copies Latin-1 faster than it encodes UTF-8. Other text is
  // sent as a buffer, because Node would otherwise encode the headers as UTF-8 along with the text.
  const content = typeof body === 'string' && body.length !== length ? Buffer.from(body) : body

  if (request.isStillSending && status !== 408) endAfterDraining(content, message, response)
  // node:http ignores a body in these replies, but node:http2 fails the stream.
  else if (request.method === 'HEAD' || hasNoContent(status)) response.end()
  else response.end(content, 'latin1')
}

function writeStream({ status, headers }: Reply, body: Readable, request: NodeRequest): void {
  const { method, response, isStillSending } = request
  // The rest of the request body is never read and has no timeout, so the connection must close after the reply.
  if (isStillSending) headers.connection = 'close'
  response.writeHead(status, headers)

  if (response.destroyed || method === 'HEAD' || hasNoContent(status)) {
    body.destroy()
    response.end()
    return
  }
  // A body of unknown length may be slow to start, and the client should not have to wait for the headers.
  if (!headers['content-length']) response.flushHeaders()
  pipeline(body, response, () => {})
  // node:http2 reports a cancelled response as finished, so `pipeline` would leave the body open.
  if (request instanceof Http2Request) request.onAbort(() => body.destroy())
}

/**
 * Sends the reply, but discards the rest of the request body before ending it. Closing a socket with unread data resets
 * the connection, and the client would never see the reply.
 */
function endAfterDraining(
  body: string | Uint8Array | undefined,
  message: IncomingMessage,
  response: ServerResponse,
): void {
  const timer = setTimeout(() => message.socket.destroy(), lingerTime).unref()

  response.write(body ?? '', 'latin1')
  response.on('close', () => clearTimeout(timer))
  message.on('end', () => response.end())
  message.unpipe().resume()
}
