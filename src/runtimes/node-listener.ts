import type { IncomingMessage, ServerResponse } from 'node:http'
import { pipeline, Readable } from 'node:stream'
import type { Environment } from '../core/environment.ts'
import type { Reply } from '../core/exchange.ts'
import type { HttpHandler } from '../transports/http.ts'
import { hasNoContent } from '../transports/replies.ts'
import { NodeRequest } from './node-request.ts'

/** A request listener for `node:http`. Given `next`, as in Express, it passes on the paths that it does not serve. */
export type NodeListener = (request: IncomingMessage, response: ServerResponse, next?: () => void) => void

/** How long a caller may go on sending a body that has been refused. */
const lingerTime = 5000

export function createNodeListener(handle: HttpHandler, environment: Environment): NodeListener {
  function send(reply: Reply, request: NodeRequest): void {
    try {
      // Told so, a caller sends its next request elsewhere, and does not lose it to a closing connection.
      if (environment.isClosing || reply.status === 408) reply.headers.connection = 'close'
      if (reply.body instanceof Readable) writeStream(reply, reply.body, request)
      else writeWhole(reply, reply.body, request)
    } catch (error) {
      if (reply.body instanceof Readable) reply.body.destroy()
      request.response.destroy()
      environment.settings.logger.error({ err: error }, 'A reply could not be sent.')
    }
  }

  return (message, response, next) => {
    const request = new NodeRequest(message, response)
    const reply = handle(request, next !== undefined)

    if (reply instanceof Promise) reply.then((settled) => send(settled, request))
    else if (reply) send(reply, request)
    else next?.()
  }
}

function writeWhole({ status, headers }: Reply, body: string | Uint8Array | undefined, request: NodeRequest): void {
  const { message, response } = request
  if (response.headersSent) return

  if (body !== undefined) headers['content-length'] = String(Buffer.byteLength(body))
  response.writeHead(status, headers)

  if (request.isStillSending && status !== 408) linger(body, message, response)
  else response.end(body)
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

  response.write(body ?? '')
  response.on('close', () => clearTimeout(timer))
  message.on('end', () => response.end())
  message.unpipe().resume()
}
