import type { IncomingRequest, Reply } from '../core/exchange.ts'
import { fail } from '../core/failure.ts'
import type { HttpHandler } from '../transports/http.ts'

/** Answers a `Request` with no socket. It takes the same arguments as the global `fetch`. */
export type FetchHandler = (input: Request | string | URL, init?: RequestInit) => Promise<Response>

export function createFetchHandler(handler: HttpHandler): FetchHandler {
  return async (input, init) => {
    // A server that calls this with a `Request` may pass anything second, so options count only beside a URL.
    const request = fromFetch(input instanceof Request ? input : new Request(new URL(input, 'http://localhost'), init))

    try {
      return toResponse((await handler.route(request)) ?? handler.notFound(request), request.method)
    } catch (error) {
      return toResponse(handler.recover(request, error), request.method)
    }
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
    readBody: (limit) => readBody(request, limit),

    onAbort(listener) {
      if (request.signal.aborted) listener()
      else request.signal.addEventListener('abort', listener, { once: true })
    },
  }
}

async function readBody({ body, headers, bodyUsed }: Request, limit: number): Promise<Uint8Array | undefined> {
  if (bodyUsed) throw new Error('Something read the body before Kingpost did. Pass Kingpost the request unread.')
  if (Number(headers.get('content-length')) > limit) return undefined

  const chunks: Uint8Array[] = []
  let size = 0

  try {
    for await (const chunk of body ?? []) {
      size += chunk.length
      if (size > limit) return undefined
      chunks.push(chunk)
    }
  } catch {
    throw fail('INVALID_REQUEST', { message: 'The body was cut short.' })
  }
  return Buffer.concat(chunks)
}

function toResponse({ status, headers, body }: Reply, method: string): Response {
  const lines = Object.entries(headers).flatMap(([name, values]) =>
    [values].flat().map((value): [string, string] => [name, value]),
  )
  return new Response(method === 'HEAD' ? undefined : body, { status, headers: lines })
}
