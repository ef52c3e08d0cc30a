import type { IncomingMessage, ServerResponse } from 'node:http'
import { pipeline, Readable } from 'node:stream'
import { StartError } from '../../contract/start-error.ts'
import type { Service } from '../../server/core/app/service.ts'
import type { Reply } from '../../server/core/call/exchange.ts'
import type { HttpHandler } from '../../server/transports/http.ts'
import { hasNoContent } from '../../server/transports/replies.ts'
import { formatMountError, mountCoversApp } from '../mount.ts'
import { isWebSocketUpgrade, type SocketRoutes } from '../socket-routes.ts'
import { NodeRequest } from './request.ts'

/** A request listener for `node:http`. Given `next`, as in Express, it passes on the paths that it does not serve. */
export type NodeListener = (request: IncomingMessage, response: ServerResponse, next?: (error?: Error) => void) => void

/** Express takes the path that it mounted us at off the URL, and keeps it here. */
type ExpressRequest = IncomingMessage & { baseUrl?: string; originalUrl?: string }

/** How long a caller may go on sending a body that has been refused. */
const lingerTime = 5000

export function createNodeListener(handle: HttpHandler, routes: SocketRoutes, service: Service): NodeListener {
  const { environment, settings } = service
  // An API writes no links, so it works wherever it is put. Its explorer does not.
  const worksAtAnyMount = settings.paths.base === '' && !service.pages
  const isExplorer = (target = ''): boolean =>
    service.explorer !== undefined && target.replace(/\/?(\?.*)?$/, '') === settings.paths.kingpost

  function send(reply: Reply, request: NodeRequest): void {
    try {
      // Told so, a caller sends its next request elsewhere, and does not lose it to a closing connection.
      if (environment.isClosing || reply.status === 408) reply.headers.connection = 'close'
      if (reply.headers['set-cookie'] || reply.headers.vary) mergeHostHeaders(reply, request.response)
      if (reply.body instanceof Readable) writeStream(reply, reply.body, request)
      else writeBuffered(reply, reply.body, request)
    } catch (error) {
      if (reply.body instanceof Readable) reply.body.destroy()
      request.response.destroy()
      settings.logger.error({ err: error }, 'A reply could not be sent.')
    }
  }

  function rejectUnattachedUpgrade(request: NodeRequest, mount: string | undefined): Reply | undefined {
    if (request.method !== 'GET' || !isWebSocketUpgrade(request) || !routes.find(request.target)) return undefined

    const prefix = mount && worksAtAnyMount ? `Load the app with { prefix: ${JSON.stringify(mount)} }. ` : ''
    return routes.rejectUpgrade(request, `${prefix}Call app.attach(server) with the server that listens.`)
  }

  return (message: ExpressRequest, response, next) => {
    const mount = message.baseUrl
    const isMounted = mount && (!worksAtAnyMount || isExplorer(message.url))
    if (isMounted && !mountCoversApp(mount, settings)) return next?.(new StartError(formatMountError(mount, settings)))

    const request = new NodeRequest(message, response, isMounted ? getFullTarget(message) : message.url)
    const reply = rejectUnattachedUpgrade(request, mount) ?? handle(request, next !== undefined)

    if (reply instanceof Promise) reply.then((settled) => send(settled, request))
    else if (reply) send(reply, request)
    else next?.()
  }
}

function getFullTarget({ baseUrl, url = '', originalUrl = '' }: ExpressRequest): string {
  // Where nothing is left of the path, Express adds a slash.
  const isBare = /^\/(\?|$)/.test(url) && originalUrl.split('?')[0] === baseUrl
  return baseUrl + (isBare ? url.slice(1) : url)
}

/** These two add up, and `writeHead` would replace what the host's middleware has set. */
function mergeHostHeaders({ headers }: Reply, response: ServerResponse): void {
  const [cookies, vary] = [response.getHeader('set-cookie'), response.getHeader('vary')]

  if (cookies && headers['set-cookie']) headers['set-cookie'] = [cookies as string[], headers['set-cookie']].flat()
  if (vary && headers.vary) headers.vary = `${vary}, ${headers.vary}`
}

function writeBuffered({ status, headers }: Reply, body: string | Uint8Array | undefined, request: NodeRequest): void {
  const { message, response } = request
  if (response.headersSent) return

  const length = body === undefined ? undefined : Buffer.byteLength(body)
  if (length !== undefined) headers['content-length'] = String(length)
  response.writeHead(status, headers)

  // Text with a byte for each character is ASCII, and Node copies Latin-1 faster than it encodes UTF-8.
  // Other text goes as bytes, or Node would write the headers as UTF-8 along with it.
  const content = typeof body === 'string' && body.length !== length ? Buffer.from(body) : body

  if (request.isStillSending && status !== 408) endAfterDraining(content, message, response)
  else response.end(content, 'latin1')
}

function writeStream(
  { status, headers }: Reply,
  body: Readable,
  { method, response, isStillSending }: NodeRequest,
): void {
  // Nothing reads or times a body that is still coming, so the connection must end with the reply.
  if (isStillSending) headers.connection = 'close'
  response.writeHead(status, headers)

  if (response.destroyed || method === 'HEAD' || hasNoContent(status)) {
    body.destroy()
    response.end()
    return
  }
  // A body of unknown length may be slow to begin, and the caller should not have to wait for the head.
  if (!headers['content-length']) response.flushHeaders()
  pipeline(body, response, () => {})
}

/** Closing a socket with unread data resets it, and the caller never sees why. So the rest is read and dropped first. */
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
