import { Readable } from 'node:stream'
import type { IncomingRequest, Reply } from '../core/exchange.ts'
import { fail } from '../core/failure.ts'
import type { HttpHandler } from '../transports/http.ts'
import { hasNoContent } from '../transports/replies.ts'

/** Answers a `Request` with no socket. It takes the same arguments as the global `fetch`. */
export type FetchHandler = (input: Request | string | URL, init?: RequestInit) => Promise<Response>

export function createFetchHandler(handle: HttpHandler): FetchHandler {
  return async (input, init) => {
    // A server that calls this with a `Request` may pass anything second, so options count only beside a URL.
    const request = fromFetch(input instanceof Request ? input : new Request(new URL(input, 'http://localhost'), init))
    return toResponse((await handle(request, false)) as Reply, request.method)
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
    readBody: (limits) => readBody(request, limits.body),
    streamBody: () => Readable.from(chunksOf(request), { objectMode: false }),

    onAbort(listener) {
      if (request.signal.aborted) listener()
      else request.signal.addEventListener('abort', listener, { once: true })
    },
  }
}

async function readBody(request: Request, limit: number): Promise<Uint8Array | undefined> {
  if (Number(request.headers.get('content-length')) > limit) return undefined

  const chunks: Uint8Array[] = []
  let size = 0

  for await (const chunk of chunksOf(request)) {
    size += chunk.length
    if (size > limit) return undefined
    chunks.push(chunk)
  }
  return Buffer.concat(chunks)
}

async function* chunksOf({ body, bodyUsed }: Request): AsyncGenerator<Uint8Array> {
  if (bodyUsed) throw new Error('Something read the body before Kingpost did. Pass Kingpost the request unread.')

  try {
    yield* body ?? []
  } catch {
    throw fail('INVALID_REQUEST', { message: 'The body was cut short.' })
  }
}

function toResponse({ status, headers, body }: Reply, method: string): Response {
  const lines = Object.entries(headers).flatMap(([name, values]) =>
    [values].flat().map((value): [string, string] => [name, value]),
  )
  const isWanted = method !== 'HEAD' && !hasNoContent(status)

  if (!isWanted && body instanceof Readable) body.destroy()
  const content =
    body instanceof Readable && isWanted ? (Readable.toWeb(body) as ReadableStream) : (body as string | undefined)
  return new Response(isWanted ? content : undefined, { status, headers: lines })
}
