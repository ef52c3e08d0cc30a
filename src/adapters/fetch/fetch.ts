import { Readable } from 'node:stream'
import type { Service } from '../../server/core/app/service.ts'
import type { Reply } from '../../server/core/call/exchange.ts'
import type { HttpHandler } from '../../server/transports/http.ts'
import { hasNoContent } from '../../server/transports/replies.ts'
import { createKeepAlive } from '../bun/patience.ts'
import type { ServerInfo } from '../platforms.ts'
import { FetchRequest, type ReadCachedBody } from './request.ts'
import type { FetchUpgrades } from './upgrade.ts'

export interface FetchHandler {
  /** Answers a request for `Bun.serve` or `Deno.serve`, whose second argument brings sockets and the caller's address. */
  (request: Request, server?: unknown): Promise<Response>
  /** Answers what the global `fetch` takes, with no socket. */
  (input: Request | string | URL, init?: RequestInit): Promise<Response>
}

/** It makes no promise that the call does not need. With `mayPass`, it gives nothing when no route has the path. */
export type Responder = (
  request: Request,
  server: ServerInfo | undefined,
  canFallThrough: boolean,
  readCachedBody?: ReadCachedBody,
) => Response | Promise<Response> | undefined

export function createFetchHandler(respond: Responder): FetchHandler {
  return (input: Request | string | URL, second?: unknown): Promise<Response> => {
    try {
      // A server that calls this with a `Request` may pass anything second, so options count only beside a URL.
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
  const keepAlive = createKeepAlive()

  function send(reply: Reply, request: FetchRequest): Response {
    if (reply.body instanceof Readable && !reply.body.destroyed) {
      keepAlive.hold(request)
      reply.body.on('close', () => keepAlive.release(request))
    }
    if (request.server && (environment.isClosing || reply.status === 408)) reply.headers.connection = 'close'
    try {
      return toResponse(reply, request)
    } catch (error) {
      if (reply.body instanceof Readable) reply.body.destroy()
      environment.settings.logger.error({ err: error }, 'A reply could not be sent.')
      return new Response(null, { status: 500 })
    }
  }

  return (webRequest, server, canFallThrough, readCachedBody) => {
    const request = new FetchRequest(webRequest, server, readCachedBody)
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

/** The reply's own object serves, unless a header has several lines. */
function toHeadersInit(headers: Reply['headers']): Record<string, string> | [string, string][] {
  for (const name in headers) {
    if (typeof headers[name] === 'string') continue
    return Object.entries(headers).flatMap(([each, values]) =>
      [values].flat().map((value): [string, string] => [each, value]),
    )
  }
  return headers as Record<string, string>
}

/** On Node 20, `Readable.toWeb` reads thousands of chunks ahead of a slow reader. */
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
