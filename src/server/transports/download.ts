import { Readable } from 'node:stream'
import { create as disposition } from 'content-disposition'
import { addHeader, type Exchange, type Reply } from '../core/call/exchange.ts'
import type { FileOutcome } from '../core/call/outcome.ts'
import { createGcTrigger } from './body/minor-gc.ts'
import { makePrivate } from './cache-control.ts'
import { resultHeader } from './cors.ts'

/** Creates the reply for a function's file result. A `File` becomes a download, and a `Response` is sent unchanged. */
export function createFileReply(exchange: Exchange, { file, release }: FileOutcome): Reply {
  try {
    const { status, headers } =
      file instanceof Response ? createResponseHead(file, exchange) : createFileHead(file, exchange)
    const source = file instanceof Response ? file.body : file.stream()
    const body = source ? toReadable(source, exchange) : Readable.from([])

    body.on('close', release)
    logStreamErrors(body, exchange)
    return { status, headers, body }
  } catch (error) {
    release()
    throw error
  }
}

/** Logs errors of a body stream. After the headers are sent, the client can no longer be told why the body stopped. */
export function logStreamErrors(body: Readable, exchange: Exchange): void {
  body.on('error', (error) => {
    if (!isClientDisconnect(error))
      exchange.environment.settings.logger.error({ err: error, requestId: exchange.id }, 'A download broke off.')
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
  if (response.bodyUsed || response.type === 'error')
    throw new TypeError('The Response has been read already, or is an error.')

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

/** Converts a web stream to a Node stream that reads only on demand, so a slow client slows the source down. */
function toReadable(source: ReadableStream<Uint8Array>, { environment }: Exchange): Readable {
  const reader = source.getReader()
  const countForGc = createGcTrigger(environment.settings)

  return new Readable({
    async read() {
      try {
        let chunk = await reader.read()
        while (!chunk.done && chunk.value.length === 0) chunk = await reader.read()
        countForGc(chunk.value?.length ?? 0)
        this.push(chunk.value ?? null)
      } catch (error) {
        this.destroy(error as Error)
      }
    },

    destroy(error, done) {
      reader.cancel().catch(() => {})
      done(error)
    },
  })
}

function isClientDisconnect({ code }: NodeJS.ErrnoException): boolean {
  return code === 'ERR_STREAM_PREMATURE_CLOSE' || code === 'ABORT_ERR'
}
