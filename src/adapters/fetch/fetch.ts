import { Readable } from 'node:stream'
import type { Service } from '../../server/core/app/service.ts'
import { createCookieCheck } from '../../server/core/call/cookies.ts'
import type { Reply } from '../../server/core/call/exchange.ts'
import type { HttpHandler } from '../../server/transports/http.ts'
import { hasNoContent, reportUnsentReply } from '../../server/transports/replies.ts'
import { createKeepAlive } from '../bun/keep-alive.ts'
import { removeConnectionHeaders } from '../node/http2.ts'
import type { ServerInfo } from '../platforms.ts'
import { type CachedBody, FetchRequest } from './request.ts'
import type { FetchUpgrades } from './upgrade.ts'

export interface FetchHandler {
  /**
   * Handles a request for `Bun.serve` or `Deno.serve`. Pass on their second argument, which Kingpost needs for
   * WebSockets and the client's IP address.
   */
  (request: Request, server?: unknown): Promise<Response>
  /** Takes the same arguments as the global `fetch`, and handles the request with no network. */
  (input: Request | string | URL, init?: RequestInit): Promise<Response>
}

/**
 * Handles a Fetch request, and returns a promise only if the call is asynchronous. With `canFallThrough`, returns
 * undefined when no route matches.
 */
export type Responder = (
  request: Request,
  server: ServerInfo | undefined,
  canFallThrough: boolean,
  cachedBody?: CachedBody,
) => Response | Promise<Response> | undefined

export function createFetchHandler(respond: Responder): FetchHandler {
  return (input: Request | string | URL, second?: unknown): Promise<Response> => {
    try {
      // A server may pass anything after a `Request`, so the second argument is a `RequestInit` only after a URL.
      const response =
        typeof input === 'string' || input instanceof URL
          ? respond(new Request(new URL(input, 'http://localhost'), second as RequestInit), undefined, false)
          : respond(input, asServerInfo(second), false)
      return Promise.resolve(response as Response)
    } catch (error) {
      return Promise.reject(error)
    }
  }
}

export function asServerInfo(value: unknown): ServerInfo | undefined {
  const info = value as ServerInfo | undefined
  return info?.requestIP || info?.remoteAddr || info?.incoming ? info : undefined
}

export function createResponder(handle: HttpHandler, upgrades: FetchUpgrades, { environment }: Service): Responder {
  const keepAlive = createKeepAlive(environment.settings.limits)
  const checkCookies = createCookieCheck(environment.settings)

  function send(reply: Reply, request: FetchRequest): Response {
    if (reply.body instanceof Readable && !reply.body.destroyed) {
      keepAlive.hold(request)
      reply.body.on('close', () => keepAlive.release(request))
    }
    if (request.server?.incoming?.httpVersionMajor === 2) removeConnectionHeaders(reply.headers)
    else if (request.server && (environment.isDraining || reply.status === 408)) reply.headers.connection = 'close'
    try {
      if (reply.headers['set-cookie']) checkCookies(reply, request)
      return toResponse(reply, request)
    } catch (error) {
      if (reply.body instanceof Readable) reply.body.destroy()
      reportUnsentReply(error, request, environment)
      return new Response(null, { status: 500 })
    }
  }

  return (webRequest, server, canFallThrough, cachedBody) => {
    const request = new FetchRequest(webRequest, server, cachedBody)
    const reply = (request.method === 'GET' ? upgrades.accept(request) : undefined) ?? handle(request, canFallThrough)
    if (!(reply instanceof Promise)) return reply && send(reply, request)

    keepAlive.hold(request)
    return reply.then((settled) => {
      keepAlive.release(request)
      return 'upgradeResponse' in settled ? settled.upgradeResponse : send(settled, request)
    })
  }
}

function toResponse({ status, headers, body }: Reply, request: FetchRequest): Response {
  const head = { status, headers: toHeadersInit(headers) }
  const hasNoBody = request.method === 'HEAD' || hasNoContent(status)

  if (body instanceof Readable && !hasNoBody) {
    request.onAbort(() => body.destroy())
    return new Response(toWebStream(body, request), head)
  }

  request.isAnswered = true
  if (body instanceof Readable) body.destroy()
  return new Response(hasNoBody ? null : (body as string | undefined), head)
}

/** Returns the same object, unless a header has several values and so needs a list of pairs. */
function toHeadersInit(headers: Reply['headers']): Record<string, string> | [string, string][] {
  for (const name in headers) {
    if (typeof headers[name] === 'string') continue
    return Object.entries(headers).flatMap(([each, values]) =>
      [values].flat().map((value): [string, string] => [each, value]),
    )
  }
  return headers as Record<string, string>
}

/** Replaces `Readable.toWeb`, which on Node 20 reads thousands of chunks ahead of a slow reader. */
function toWebStream(body: Readable, request: FetchRequest): ReadableStream<Uint8Array> {
  const chunks = body[Symbol.asyncIterator]()

  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await chunks.next()
      if (!done) return controller.enqueue(value)

      request.isAnswered = true
      controller.close()
    },

    cancel: () => void body.destroy(),
  })
}
