import { Readable } from 'node:stream'
import type { Limits } from '../core/app-options.ts'
import type { IncomingRequest, Reply } from '../core/exchange.ts'
import type { HttpHandler } from '../transports/http.ts'
import { hasNoContent } from '../transports/replies.ts'
import { collectBody, streamBody } from './node-body.ts'

/** Answers a `Request` with no socket. It takes the same arguments as the global `fetch`. */
export type FetchHandler = (input: Request | string | URL, init?: RequestInit) => Promise<Response>

export function createFetchHandler(handle: HttpHandler): FetchHandler {
  return async (input, init) => {
    // A server that calls this with a `Request` may pass anything second, so options count only beside a URL.
    const request = fromFetch(input instanceof Request ? input : new Request(new URL(input, 'http://localhost'), init))
    return toResponse((await handle(request, false)) as Reply, request)
  }
}

export function fromFetch(request: Request): IncomingRequest {
  const url = new URL(request.url)

  return {
    method: request.method,
    target: url.pathname + url.search,
    host: url.host,
    secure: url.protocol === 'https:',
    ip: undefined,
    header: (name) => request.headers.get(name) ?? undefined,
    headers: () => request.headers,
    readBody: (limits) => readBody(request, limits),
    streamBody: (limits) => streamBody(bodyOf(request), limits),

    onAbort(listener) {
      if (request.signal.aborted) listener()
      else request.signal.addEventListener('abort', listener, { once: true })
    },
  }
}

async function readBody(request: Request, limits: Limits): Promise<Uint8Array | undefined> {
  if (Number(request.headers.get('content-length')) > limits.body) return undefined

  const body = bodyOf(request)
  return collectBody(body, limits).finally(() => body.destroy())
}

/** What is left unread stays with the server that made the request, since a cancel could reset its connection. */
function bodyOf({ body, bodyUsed, signal }: Request): Readable {
  if (bodyUsed) throw new Error('Something read the body before Kingpost did. Pass Kingpost the request unread.')
  if (!body) return Readable.from([])

  const reader = body.getReader()
  const readable = new Readable({
    signal,

    read() {
      reader.read().then(
        ({ done, value }) => this.push(done ? null : value),
        (error) => this.destroy(error),
      )
    },
  })
  // The caller may leave when nothing is reading any more.
  return readable.on('error', () => {})
}

function toResponse({ status, headers, body }: Reply, request: IncomingRequest): Response {
  const lines = Object.entries(headers).flatMap(([name, values]) =>
    [values].flat().map((value): [string, string] => [name, value]),
  )
  const head = { status, headers: lines }

  if (request.method === 'HEAD' || hasNoContent(status)) {
    if (body instanceof Readable) body.destroy()
    return new Response(null, head)
  }
  if (!(body instanceof Readable)) return new Response(body as string | undefined, head)

  request.onAbort(() => body.destroy())
  return new Response(webStreamOf(body), head)
}

/** On Node 20, `Readable.toWeb` reads thousands of chunks ahead of a slow reader. */
function webStreamOf(body: Readable): ReadableStream<Uint8Array> {
  const chunks = body[Symbol.asyncIterator]()

  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await chunks.next()
      if (done) controller.close()
      else controller.enqueue(value)
    },

    cancel: () => void body.destroy(),
  })
}
