import { Readable } from 'node:stream'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { waitAtMost } from '../../core/call/clean-up.ts'
import { classifyName } from '../../core/call/credential-names.ts'
import type { Exchange, Reply } from '../../core/call/exchange.ts'
import { fail } from '../../core/call/failure.ts'
import { invoke } from '../../core/call/invoke.ts'
import type { FileOutcome } from '../../core/call/outcome.ts'
import { decodeComponent } from '../body/url-encoded.ts'
import { resultHeader } from '../cors.ts'
import { createFileReply } from '../download.ts'
import { createProblemReply, hasNoContent } from '../replies.ts'
import { hasDotSegment } from '../rest/wildcards.ts'
import { captureSegments, splitPath } from '../route-tree.ts'
import type { RawRoute } from './endpoints.ts'
import { prepareHandler } from './request.ts'

export async function serveRawRoute(route: RawRoute, exchange: Exchange, path: string): Promise<Reply> {
  const json = [readParams(route, path)]
  const outcome = await invoke(route.getEndpoint(exchange.request.method), exchange, {
    receive: async (_, call) => ({ json, runHandler: prepareHandler(call) }),
  })
  if (outcome.kind === 'failure') return createProblemReply(exchange, outcome)

  exchange.noteCallerRead(hasCredentials(exchange))
  return createResponseReply(exchange, outcome as FileOutcome)
}

function readParams({ pattern }: RawRoute, path: string): Record<string, string> {
  const segments = splitPath(path).map(decodeComponent)
  // `request.url` resolves these, so a handler with a router of its own would serve a path that has other guards.
  if (segments.some(hasDotSegment) || /[\\#]/.test(path))
    throw fail('INVALID_REQUEST', { message: 'The path must not have the segment "." or "..", a backslash or a #.' })

  const params = captureSegments(pattern, segments).map(([name, captured]) => [name, captured.join('/')])
  const last = pattern.at(-1)
  // As in a function's route, a wildcard keeps a trailing slash, because `a/` and `a` are different keys.
  const rest = last?.kind === 'wildcard' && last.text ? params.at(-1) : undefined
  if (rest?.[1] && path.endsWith('/')) rest[1] += '/'
  return Object.fromEntries(params)
}

/** Nothing shows which headers a handler has read from its `Request`, so any credential counts as read. */
function hasCredentials({ request, environment }: Exchange): boolean {
  return [...request.headers().keys()].some(
    (name) => name === 'cookie' || classifyName('header', name, environment.settings) === 'credential',
  )
}

async function createResponseReply(exchange: Exchange, outcome: FileOutcome): Promise<Reply> {
  let released: Promise<void> | undefined
  const release = (): Promise<void> => (released ??= outcome.release())
  const reply = createFileReply(exchange, { ...outcome, release })
  const { status, headers, body } = reply
  delete headers[resultHeader]

  // The Content-Length of a reply to HEAD describes a body that is not there.
  const bytes = exchange.request.method === 'HEAD' ? undefined : await readIfComplete(body)
  if (!bytes && body instanceof Readable && body.errored) {
    // The body has reported its own error.
    const message = `Internal error. Its request id is ${exchange.id}.`
    throw fail('INTERNAL', { message, data: { requestId: exchange.id } })
  }
  if (!bytes) {
    stopEventsOnShutdown(reply, outcome, exchange)
    return reply
  }

  await waitAtMost(exchange.environment.settings.limits.timeout, release())
  if (hasNoContent(status)) return { status, headers, body: undefined }
  delete headers['content-length']
  return { status, headers, body: bytes }
}

/** An event stream may never end, so a shutdown stops it like a function's stream, and does not wait as for a download. */
function stopEventsOnShutdown({ headers, body }: Reply, { call }: FileOutcome, { environment }: Exchange): void {
  if (!(body instanceof Readable) || !/^text\/event-stream/i.test(String(headers['content-type']))) return

  environment.streams.addBody(body, () => {
    call?.abort(new DOMException('The server is shutting down.', 'AbortError'))
    body.destroy()
  })
}

/**
 * Returns the bytes of a body that is already in memory, as most are, and leaves any other body as it was. A reply
 * with known bytes has a length and can be compressed. It also reaches a client that is still sending its own body.
 */
async function readIfComplete(body: Reply['body']): Promise<Buffer | undefined> {
  if (!(body instanceof Readable)) return undefined
  const chunks: Buffer[] = []

  function collect(chunk: Buffer): void {
    if (chunks.push(chunk) > 1) (body as Readable).pause()
  }
  body.on('data', collect)
  await nextTurn()
  body.off('data', collect).pause()

  if (body.readableEnded) return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks)

  for (const chunk of chunks.reverse()) body.unshift(chunk)
  return undefined
}
