import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Reply } from '../core/exchange.ts'
import type { HttpHandler } from '../transports/http.ts'
import { NodeRequest } from './node-request.ts'

/** A request listener for `node:http`. Given `next`, as in Express, it passes on the paths that it does not serve. */
export type NodeListener = (request: IncomingMessage, response: ServerResponse, next?: () => void) => void

/** How long a caller may go on sending a body that has been refused. */
const lingerTime = 5000

export function createNodeListener(handler: HttpHandler): NodeListener {
  return (message, response, next) => {
    const request = new NodeRequest(message, response)
    const reply = handler.route(request)

    if (reply instanceof Promise) {
      reply.then(
        (settled) => send(settled, message, response),
        (error) => send(handler.recover(request, error), message, response),
      )
    } else if (reply || !next) {
      send(reply ?? handler.notFound(request), message, response)
    } else {
      next()
    }
  }
}

function send({ status, headers, body }: Reply, message: IncomingMessage, response: ServerResponse): void {
  if (response.headersSent) return

  if (body !== undefined) headers['content-length'] = String(Buffer.byteLength(body))
  response.writeHead(status, headers)

  if (message.complete || !(message.headers['content-length'] || message.headers['transfer-encoding']))
    response.end(body)
  else linger(body, message, response)
}

/** Closing a socket with unread data resets it, and the caller never sees why. So the rest is read and dropped first. */
function linger(body: string | undefined, message: IncomingMessage, response: ServerResponse): void {
  const timer = setTimeout(() => message.socket.destroy(), lingerTime)

  response.write(body ?? '')
  response.on('close', () => clearTimeout(timer))
  message.on('end', () => response.end())
  message.resume()
}
