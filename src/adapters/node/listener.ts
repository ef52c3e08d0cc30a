import type { IncomingMessage, ServerResponse } from 'node:http'
import { pipeline, Readable } from 'node:stream'
import { StartError } from '../../contract/start-error.ts'
import type { Service } from '../../server/core/app/service.ts'
import type { Reply } from '../../server/core/call/exchange.ts'
import type { HttpHandler } from '../../server/transports/http.ts'
import { hasNoContent } from '../../server/transports/replies.ts'
import { holdsApp, wrongMount } from '../mount.ts'
import { asksForSocket, type SocketRoutes } from '../socket-routes.ts'
import { NodeRequest } from './request.ts'

/** A request listener for `node:http`. Given `next`, as in Express, it passes on the paths that it does not serve. */
export type NodeListener = (request: IncomingMessage, response: ServerResponse, next?: (error?: Error) => void) => void

/** Express takes the path that it mounted us at off the URL, and keeps it here. */
type Mounted = IncomingMessage & { baseUrl?: string; originalUrl?: string }

/** How long a caller may go on sending a body that has been refused. */
const lingerTime = 5000

export function createNodeListener(handle: HttpHandler, routes: SocketRoutes, service: Service): NodeListener {
  const { environment, settings } = service
  // An API writes no links, so it works wherever it is put. Its explorer does not.
  const fitsAnywhere = settings.paths.base === '' && !service.pages
  const isExplorer = (target = ''): boolean =>
    service.explorer !== undefined && target.replace(/\/?(\?.*)?$/, '') === settings.paths.kingpost

  function send(reply: Reply, request: NodeRequest): void {
    try {
      // Told so, a caller sends its next request elsewhere, and does not lose it to a closing connection.
      if (environment.isClosing || reply.status === 408) reply.headers.connection = 'close'
      if (reply.headers['set-cookie'] || reply.headers.vary) keepHostHeaders(reply, request.response)
      if (reply.body instanceof Readable) writeStream(reply, reply.body, request)
      else writeWhole(reply, reply.body, request)
    } catch (error) {
      if (reply.body instanceof Readable) reply.body.destroy()
      request.response.destroy()
      settings.logger.error({ err: error }, 'A reply could not be sent.')
    }
  }

  function refuseSocket(request: NodeRequest, mount: string | undefined): Reply | undefined {
    if (request.method !== 'GET' || !asksForSocket(request) || !routes.find(request.target)) return undefined

    const prefix = mount && fitsAnywhere ? `Load the app with { prefix: ${JSON.stringify(mount)} }. ` : ''
    return routes.refuse(request, `${prefix}Call app.attach(server) with the server that listens.`)
  }

  return (message: Mounted, response, next) => {
    const mount = message.baseUrl
    const isMounted = mount && (!fitsAnywhere || isExplorer(message.url))
    if (isMounted && !holdsApp(mount, settings)) return next?.(new StartError(wrongMount(mount, settings)))

    const request = new NodeRequest(message, response, isMounted ? wholeTarget(message) : message.url)
    const reply = refuseSocket(request, mount) ?? handle(request, next !== undefined)

    if (reply instanceof Promise) reply.then((settled) => send(settled, request))
    else if (reply) send(reply, request)
    else next?.()
  }
}

function wholeTarget({ baseUrl, url = '', originalUrl = '' }: Mounted): string {
  // Where nothing is left of the path, Express adds a slash.
  const isBare = /^\/(\?|$)/.test(url) && originalUrl.split('?')[0] === baseUrl
  return baseUrl + (isBare ? url.slice(1) : url)
}

/** These two add up, and `writeHead` would replace what the host's middleware has set. */
function keepHostHeaders({ headers }: Reply, response: ServerResponse): void {
  const [cookies, vary] = [response.getHeader('set-cookie'), response.getHeader('vary')]

  if (cookies && headers['set-cookie']) headers['set-cookie'] = [cookies as string[], headers['set-cookie']].flat()
  if (vary && headers.vary) headers.vary = `${vary}, ${headers.vary}`
}

function writeWhole({ status, headers }: Reply, body: string | Uint8Array | undefined, request: NodeRequest): void {
  const { message, response } = request
  if (response.headersSent) return

  const length = body === undefined ? undefined : Buffer.byteLength(body)
  if (length !== undefined) headers['content-length'] = String(length)
  response.writeHead(status, headers)

  // Text with a byte for each character is ASCII, and Node copies Latin-1 faster than it encodes UTF-8.
  // Other text goes as bytes, or Node would write the headers as UTF-8 along with it.
  const content = typeof body === 'string' && body.length !== length ? Buffer.from(body) : body

  if (request.isStillSending && status !== 408) linger(content, message, response)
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
function linger(body: string | Uint8Array | undefined, message: IncomingMessage, response: ServerResponse): void {
  const timer = setTimeout(() => message.socket.destroy(), lingerTime).unref()

  response.write(body ?? '', 'latin1')
  response.on('close', () => clearTimeout(timer))
  message.on('end', () => response.end())
  message.unpipe().resume()
}
