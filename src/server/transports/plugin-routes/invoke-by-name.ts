import { Readable } from 'node:stream'
import { createFields } from '../../../contract/codec/fields.ts'
import { parseJsonSafely } from '../../../contract/codec/safe-parse.ts'
import { getFailureCodes } from '../../../contract/failure-codes.ts'
import type { Endpoint } from '../../core/app/endpoint.ts'
import type { Service } from '../../core/app/service.ts'
import type { Exchange } from '../../core/call/exchange.ts'
import { fail } from '../../core/call/failure.ts'
import { invoke } from '../../core/call/invoke.ts'
import { createFailureOutcome, type FailureOutcome, mapRequestError, type Outcome } from '../../core/call/outcome.ts'
import type { Input } from '../../core/input/input.ts'
import { addSentField } from '../../core/input/sent-fields.ts'
import type {
  CallFailure,
  CallFile,
  CallOutcome,
  InvokeOptions,
  StreamEvent,
} from '../../core/plugin-api/http-types.ts'
import type { Stream } from '../../core/streams/stream.ts'
import { createMethodNotFound } from '../json-rpc/messages.ts'

type AllInvokeOptions = InvokeOptions & { file?: boolean }

/** Implements `request.invoke`, which is the only way for a plugin's route to call a function. */
export async function invokeByName(
  service: Service,
  exchange: Exchange,
  name: string,
  input: unknown,
  options: AllInvokeOptions = {},
): Promise<CallOutcome | CallFile> {
  const outcome = await invokeEndpoint(service, exchange, String(name), input, options).catch((error) =>
    mapRequestError(error, exchange),
  )

  if (outcome.kind === 'file') {
    const open = getOpenCalls(exchange)
    // A cancelled call can outlast the response, and nothing would then release its file.
    if (open.hasEnded) outcome.release()
    else open.releases.push(outcome.release)
    return { kind: 'file', file: outcome.file }
  }
  if (outcome.kind !== 'stream') return outcome.kind === 'value' ? outcome : toCallFailure(outcome)

  const events = createEventStream(outcome.stream)
  getOpenCalls(exchange).releases.push(() => outcome.stream.cancel())
  return { kind: 'stream', events }
}

/**
 * Cancels the request's streams, and releases its files. A stream that the plugin never read, as for HEAD, would keep
 * its call open.
 */
export function endCalls(exchange: Exchange): void {
  const open = getOpenCalls(exchange)
  open.hasEnded = true
  for (const release of open.releases.splice(0)) release()
}

function getOpenCalls(exchange: Exchange): { releases: (() => unknown)[]; hasEnded: boolean } {
  return exchange.once(getOpenCalls, () => ({ releases: [], hasEnded: false }))
}

async function invokeEndpoint(
  { endpoints }: Service,
  exchange: Exchange,
  name: string,
  input: unknown,
  { stream, restart, file, signal, refuseBadCredential }: AllInvokeOptions,
): Promise<Outcome> {
  const endpoint = endpoints.get(name)
  if (!endpoint) return createMethodNotFound(name)
  if (endpoint.kind !== 'query' && ['GET', 'HEAD'].includes(exchange.request.method))
    return createFailureOutcome('INVALID_REQUEST', `${name} is not a query, so GET cannot reach it.`, 405)

  // All calls in one request share its idempotency key, so the calls of each function are numbered in order.
  const counts = exchange.once(invokeByName, () => new Map<string, number>())
  const earlier = counts.get(name)
  counts.set(name, (earlier ?? 0) + 1)
  return invoke(endpoint, exchange, {
    ...toInput(input, endpoint),
    jsonOnly: !file,
    signal,
    refusesBadCredential: refuseBadCredential,
    singleReply: !stream,
    restart,
    earlier,
  })
}

function toInput(input: unknown, endpoint: Endpoint): Input {
  if (input instanceof URLSearchParams) {
    const fields = createFields()
    for (const [name, value] of input) addSentField(fields, name, value, endpoint)
    return { text: { fields, isForm: false, named: new Map(), segments: [] } }
  }
  if (input === undefined || (typeof input === 'object' && input !== null)) return { json: input as Input['json'] }
  throw fail('INVALID_REQUEST', {
    message: 'The input must be an array of arguments, or an object of named arguments.',
  })
}

export function toCallFailure({ code, status, message, details }: FailureOutcome): CallFailure {
  return { kind: 'failure', status, rpcCode: getFailureCodes(code).rpc, message, ...parseJsonSafely(details) }
}

/**
 * Converts a stream to the events that a plugin reads. The next value is requested only after the previous value was
 * read. The function is cancelled when the plugin stops reading.
 */
function createEventStream(stream: Stream): Readable {
  const events = new Readable({
    objectMode: true,
    highWaterMark: 1,
    read: () => stream.resume(),

    destroy(error, done) {
      stream.cancel()
      done(error)
    },
  })
  const push = (event: StreamEvent): boolean => events.push(event)

  stream.pipe({
    write: (json, id) => push({ kind: 'value', json, id }),
    heartbeat: (id) => events.readableLength === 0 && push({ kind: 'heartbeat', id }),

    end(failure, id) {
      push({ kind: 'end', failure: failure && toCallFailure(failure), id })
      events.push(null)
    },
  })
  return events
}
