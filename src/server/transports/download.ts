import { Readable } from 'node:stream'
import { create as disposition } from 'content-disposition'
import { addHeader, type Exchange, type Reply } from '../core/call/exchange.ts'
import { type FileBody, openFileBody } from '../core/call/file-body.ts'
import { checkResponse, type FileOutcome } from '../core/call/outcome.ts'
import { createGcTrigger } from './body/minor-gc.ts'
import { makePrivate } from './cache-control.ts'
import { resultHeader } from './cors.ts'

/** The bodies whose errors are already reported. Plugin middleware passes the same body on, once for each layer. */
const watchedBodies = new WeakSet<Readable>()

/** Creates the reply for a function's file result. A `File` becomes a download, and a `Response` is sent unchanged. */
export function createFileReply(exchange: Exchange, outcome: FileOutcome): Reply {
  const { file, release } = outcome

  try {
    const { status, headers } =
      file instanceof Response ? createResponseHead(file, exchange) : createFileHead(file, exchange)
    const source = openFileBody(outcome, exchange)
    const body = source ? toReadable(source, exchange) : Readable.from([])

    // `openFileBody` reports the source's errors. The listener only keeps them from crashing the process.
    watchedBodies.add(body.on('close', release).on('error', () => {}))
    return { status, headers, body }
  } catch (error) {
    release()
    throw error
  }
}

/** Reports errors of a body stream. After the headers are sent, the client can no longer be told why the body stopped. */
export function reportStreamErrors(body: Readable, exchange: Exchange): void {
  if (watchedBodies.has(body)) return

  watchedBodies.add(body)
  body.on('error', (error) => {
    if (!isClientDisconnect(error))
      exchange.environment.errors.report(error, {
        source: 'download',
        message: 'A download failed after its headers were sent.',
        exchange,
      })
  })
}

/**
 * Returns the headers that make a browser save a file. With `nosniff` and as an attachment, a file that a user uploaded
 * cannot run as a page of this site.
 */
export function createAttachmentHeaders(name: string | undefined): Reply['headers'] {
  const safeName =
    name &&
    Buffer.from(name)
      .toString()
      .replace(/[\p{Cc}/\\]/gu, '_')
  const fallback = safeName
    ?.normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[^\x20-\x7e]|%/g, '_')
  return {
    'content-disposition': disposition(safeName || undefined, fallback ? { fallback } : {}),
    'x-content-type-options': 'nosniff',
  }
}

function createFileHead(file: Blob, { status = 200, replyHeaders }: Exchange): Omit<Reply, 'body'> {
  const headers = {
    'content-type': file.type || 'application/octet-stream',
    ...createAttachmentHeaders(file instanceof File ? file.name : undefined),
    ...replyHeaders,
    'content-length': String(file.size),
    [resultHeader]: 'file',
  }
  return { status, headers }
}

function createResponseHead(response: Response, { replyHeaders, hasIdentifiedCaller }: Exchange): Omit<Reply, 'body'> {
  checkResponse(response)

  // `fetch` decompresses the body of a response, but keeps the headers that describe the compressed body.
  const staleHeaders = [
    'connection',
    'keep-alive',
    'transfer-encoding',
    ...(response.url && response.headers.has('content-encoding') ? ['content-encoding', 'content-length'] : []),
  ]
  const headers: Reply['headers'] = { ...replyHeaders, [resultHeader]: 'response' }

  for (const [name, value] of response.headers) if (!staleHeaders.includes(name)) addHeader(headers, name, value)
  // The cache headers of a fetched response describe the other server's URL, and not who may read this one.
  if (response.url && replyHeaders?.['cache-control']) headers['cache-control'] = replyHeaders['cache-control']
  else if (response.url && hasIdentifiedCaller) makePrivate(headers)
  return { status: response.status, headers }
}

/** Converts a body to a Node stream that reads only on demand, so a slow client slows the source down. */
function toReadable(source: FileBody, { environment }: Exchange): Readable {
  const countForGc = createGcTrigger(environment.settings)

  return new Readable({
    async read() {
      try {
        let chunk = await source.next()
        while (!chunk.done && chunk.value.length === 0) chunk = await source.next()
        countForGc(chunk.value?.length ?? 0)
        this.push(chunk.value ?? null)
      } catch (error) {
        this.destroy(error as Error)
      }
    },

    destroy(error, done) {
      source.return()
      done(error)
    },
  })
}

function isClientDisconnect({ code }: NodeJS.ErrnoException): boolean {
  return code === 'ERR_STREAM_PREMATURE_CLOSE' || code === 'ABORT_ERR'
}
