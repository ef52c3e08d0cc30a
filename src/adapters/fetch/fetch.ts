import { Readable } from 'node:stream'
import { isWorkerd } from '../../contract/workerd.ts'
import type { Service } from '../../server/core/app/service.ts'
import { createCookieCheck } from '../../server/core/call/cookies.ts'
import type { Reply } from '../../server/core/call/exchange.ts'
import type { HttpHandler } from '../../server/transports/http.ts'
import { hasNoContent, reportUnsentReply } from '../../server/transports/replies.ts'
import { createKeepAlive } from '../bun/keep-alive.ts'
import { removeConnectionHeaders } from '../node/http2.ts'
import type { ServerInfo } from '../platforms.ts'
import { holdRequest } from '../workers/workers.ts'
import { waitForRequestEnd } from './background.ts'
import { type FetchOptions, type HostContext, readHostContext } from './host-context.ts'
import { type CachedBody, FetchRequest } from './request.ts'
import type { FetchUpgrades } from './upgrade.ts'

/** The ways to call `app.fetch`. */
export interface FetchHandler {
  /** Handles a request inside another framework, which knows the caller's address. */
  (input: Request | string | URL, options: RequestInit & FetchOptions): Promise<Response>
  /**
   * Handles a request for `Bun.serve` or `Deno.serve`. Pass on their second argument, which Kingpost needs for
   * WebSockets and the client's IP address.
   */
  (request: Request, server?: unknown): Promise<Response>
  /** Takes the same arguments as the global `fetch`, and handles the request with no network. */
  (input: Request | string | URL, init?: RequestInit): Promise<Response>
  /** Handles a request as the `fetch` of a Cloudflare Worker, or as a route handler of Next.js. */
  (request: Request, env: unknown, ctx?: unknown): Promise<Response>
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
  host?: HostContext,
) => Response | Promise<Response> | undefined

export function createFetchHandler(respond: Responder): FetchHandler {
  return (input: Request | string | URL, second?: unknown, third?: unknown): Promise<Response> => {
    try {
      // A server may pass anything after a `Request`, so the second argument is a `RequestInit` only after a URL.
      const isUrl = typeof input === 'string' || input instanceof URL
      const request = isUrl ? new Request(new URL(input, 'http://localhost'), second as RequestInit) : input
      const server = isUrl || isWorkerd ? undefined : asServerInfo(second)
      const response = respond(request, server, false, undefined, server ? undefined : readHostContext(second, third))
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
  let hasWarned = false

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

  function extendLifetime(reply: object, request: FetchRequest, host: HostContext | undefined): void {
    if (host?.waitUntil) {
      host.waitUntil(waitForRequestEnd(reply, request, environment))
      return
    }

    Promise.resolve(reply).then(() => {
      if (hasWarned || !environment.background.getPending(request)) return
      hasWarned = true
      const fix = 'Pass on all three arguments, as in app.fetch(request, env, ctx).'
      environment.settings.logger.warn({}, `Workers will cancel the background work of this request. ${fix}`)
    })
  }

  return (webRequest, server, canFallThrough, cachedBody, host) => {
    const request = new FetchRequest(webRequest, server, cachedBody, host)
    const reply = (request.method === 'GET' ? upgrades.accept(request) : undefined) ?? handle(request, canFallThrough)
    if (reply && (host?.waitUntil || isWorkerd)) extendLifetime(reply, request, host)
    if (!(reply instanceof Promise)) return reply && send(reply, request)

    keepAlive.hold(request)
    return (isWorkerd ? holdRequest(reply) : reply).then((settled) => {
      keepAlive.release(request)
      return 'upgradeResponse' in settled ? settled.upgradeResponse : send(settled, request)
    })
  }
}

function toResponse({ status, headers, body }: Reply, request: FetchRequest): Response {
  const head: ResponseInit & { encodeBody?: 'manual' } = { status, headers: toHeadersInit(headers) }
  // workerd takes `Content-Encoding` as an order to compress the body, which is compressed already.
  if (isWorkerd) head.encodeBody = 'manual'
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
