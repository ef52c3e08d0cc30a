// Passes a request on to the private server of the running version, and its response back, as unchanged as possible.
import { Agent, type IncomingMessage, type ServerResponse, request as sendRequest } from 'node:http'
import type { Socket } from 'node:net'
import { lingerTime } from '../../adapters/node/body.ts'
import { clientHeader, privateHost } from './dev-messages.ts'

export interface ProxiedRequest {
  request: IncomingMessage
  response: ServerResponse
  /** For a WebSocket upgrade, the bytes that came after the headers. */
  head?: Buffer
}

/** `onUnanswered` is called if the app drops the request before it responds. */
export type Forward = (client: ProxiedRequest, onUnanswered: () => void) => void

/** These headers describe the connection to the app. The client's connection outlives each version. */
const connectionHeader = /^(connection|keep-alive|transfer-encoding|trailer)$/i

export function createForward(port: number, token: string, isUnixSocket: boolean): Forward {
  return (client, onUnanswered) => {
    const { request, response, head } = client
    const { socket, method, url: path } = request
    const address = isUnixSocket ? 'unix' : socket.remoteAddress
    const headers = [...listHeaders(request), clientHeader, `${token} ${address} ${'encrypted' in socket}`]
    const agent = getAgent(socket)
    const outgoing = sendRequest({ host: privateHost, port, agent, method, path, headers, maxHeaderSize: 2 ** 20 })

    outgoing.on('response', (reply) => relayResponse(reply, client, () => outgoing.destroy()))
    outgoing.on('upgrade', (reply, appSocket, appHead) => relaySocket(reply, appSocket, appHead, client))
    outgoing.on('error', () => {
      if (response.headersSent) return
      request.unpipe().resume()
      onUnanswered()
    })
    response.on('close', () => response.writableFinished || outgoing.destroy())

    if (head) outgoing.end()
    else request.pipe(outgoing)
    // The app may refuse a request, or start its response, before the body's first byte.
    if (!head && !request.complete) outgoing.flushHeaders()
  }
}

const agents = new WeakMap<Socket, Agent>()

/** Each client connection gets its own connection to the app, because the app reads the client's address from it. */
function getAgent(socket: Socket): Agent {
  const known = agents.get(socket)
  if (known) return known

  const agent = new Agent({ keepAlive: true })
  agents.set(socket, agent)
  socket.once('close', () => agent.destroy())
  return agent
}

function listHeaders({ rawHeaders, headers, method = '' }: IncomingMessage): string[] {
  // Trailers are not passed on, and Node throws if a request announces some without being chunked.
  const listed = listPairs(rawHeaders)
    .filter(([name]) => name.toLowerCase() !== 'trailer')
    .flat()
  // Node would otherwise send an empty body in chunks.
  const hasFraming = headers['content-length'] ?? headers['transfer-encoding']
  if (!hasFraming && !/^(GET|HEAD|DELETE|OPTIONS|TRACE)$/.test(method)) listed.push('content-length', '0')
  // HTTP/1.0 needs no Host header, but the app gets every request as HTTP/1.1.
  if (headers.host === undefined) listed.push('host', 'localhost')
  return listed
}

function relayResponse(reply: IncomingMessage, { request, response, head }: ProxiedRequest, abort: () => void): void {
  const { statusCode = 502, statusMessage, rawHeaders } = reply
  const headers = listPairs(rawHeaders).filter(([name]) => !connectionHeader.test(name))
  const isStillSending = (): boolean => !head && !request.complete

  if (isStillSending() && reply.headers.connection === 'close') response.shouldKeepAlive = false
  response.writeHead(statusCode, statusMessage, headers.flat())
  if (!reply.headers['content-length']) response.flushHeaders()

  reply.on('error', () => response.destroy()).pipe(response, { end: false })
  reply.on('end', () => {
    if (!isStillSending() || statusCode === 408) return void response.end()

    // The app has refused the body. Closing a socket with unread data resets it, and the client would miss the reply.
    const timer = setTimeout(() => request.socket.destroy(), lingerTime).unref()
    response.on('close', () => clearTimeout(timer))
    request.on('end', () => response.end())
    request.unpipe().resume()
    abort()
  })
}

function relaySocket(reply: IncomingMessage, appSocket: Socket, appHead: Buffer, client: ProxiedRequest): void {
  const { socket } = client.request
  const lines = listPairs(reply.rawHeaders).map(([name, value]) => `${name}: ${value}\r\n`)

  client.response.detachSocket(socket)
  socket.write(`HTTP/1.1 101 ${reply.statusMessage}\r\n${lines.join('')}\r\n`, 'latin1')
  socket.write(appHead)
  appSocket.write(client.head ?? '')

  for (const [from, to] of [
    [socket, appSocket],
    [appSocket, socket],
  ] as const) {
    from.on('error', () => to.destroy())
    from.on('close', () => to.end(() => to.destroy())).pipe(to)
  }
}

function listPairs(rawHeaders: string[]): [name: string, value: string][] {
  return rawHeaders.flatMap((name, index) => (index % 2 === 0 ? [[name, rawHeaders[index + 1] as string]] : []))
}
