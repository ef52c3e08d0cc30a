import { describeIssue, type Invalid } from '../../../contract/codec/invalid.ts'
import { type Encoder, writeAny } from '../../../contract/codec/runtime.ts'
import type { Overload } from '../app/endpoint.ts'
import type { Stream } from '../streams/stream.ts'
import type { Call } from './call.ts'
import type { Exchange } from './exchange.ts'
import { type Failure, fail, isFailure } from './failure.ts'

/** How a call ended, encoded and ready for any transport. */
export type Outcome = { kind: 'value'; json: string } | Refusal | FileOutcome | { kind: 'stream'; stream: Stream }

/** How a call ended, before and after encoding. */
export interface CallCompletion {
  outcome: Outcome
  result?: unknown
  error?: unknown
}

/** Markup that has been rendered. It is written as JSON only if it is to be stored, or sent on a socket. */
export class Presented<Value = unknown> {
  readonly kind = 'value'
  readonly value: Value

  constructor(value: Value) {
    this.value = value
  }

  get json(): string {
    return JSON.stringify(this.value)
  }

  toJSON(): Value {
    return this.value
  }
}

export interface FileOutcome {
  kind: 'file'
  file: Blob | Response
  /** The transport calls it once the file has been sent, or never will be. */
  release(): Promise<void>
}

export interface Refusal {
  kind: 'failure'
  code: string
  status: number
  message: string
  /** The JSON text of `{ code, data?, issues? }`. */
  details: string
}

/** Encodes a failure. Its data goes by its declared type where it has one, and else by what it is. */
export function encodeFailure(failure: Failure, encode: Encoder = writeAny): Refusal {
  const { code, status, message, data, issues } = failure.details
  let details = `{"code":${JSON.stringify(code)}`

  if (data !== undefined) details += `,"data":${requireEncoded(encode(data), `The data of the failure ${code}`)}`
  if (issues) details += `,"issues":${JSON.stringify(issues.map(({ path, message }) => ({ path, message })))}`
  return { kind: 'failure', code, status, message: String(message), details: `${details}}` }
}

export function refuse(code: string, message: string, status?: number): Refusal {
  return encodeFailure(fail(code, status ? { message, status } : { message }))
}

/** It throws if the result breaks its type. */
export function encodeResult(result: unknown, call: Call): Outcome {
  const { endpoint } = call
  if (result instanceof Presented) return result
  if ((endpoint.givesFile || endpoint.present) && (result instanceof Blob || result instanceof Response))
    return { kind: 'file', file: result, release: async () => {} }

  const encoded = getOverload(call).codec.encode(result)
  return {
    kind: 'value',
    json: typeof encoded === 'string' ? encoded : requireEncoded(encoded, `The result of ${endpoint.name}`),
  }
}

/** What the caller is told of an error that ended a call. It never throws. */
export function refusalFor(error: unknown, call: Call): Refusal {
  if (!call.mappedError || call.mappedError.error !== error)
    call.mappedError = { error, outcome: convertCallError(error, call) }
  return call.mappedError.outcome
}

function convertCallError(error: unknown, call: Call): Refusal {
  if (call.isOwnAbort(error)) return refuse('ABORTED', 'The call was aborted.')

  try {
    const failure = isFailure(error) ? error : call.endpoint.settings.mapError?.(error, call)
    if (!isFailure(failure)) return internalRefusal(error, call.name, call.exchange)

    // A guard's failure may share its code with one that the function declares, but not its data.
    return encodeFailure(
      failure,
      call.decoded && failure === error ? getOverload(call).codec.failures.get(failure.details.code) : undefined,
    )
  } catch (mappingError) {
    return internalRefusal(mappingError, call.name, call.exchange)
  }
}

/** Middleware can answer before the input has been read, and so before an overload has been chosen. */
function getOverload({ decoded, endpoint }: Call): Overload {
  return decoded?.overload ?? (endpoint.overloads[0] as Overload)
}

export function requireEncoded(encoded: string | Invalid, subject: string): string {
  if (typeof encoded === 'string') return encoded

  const reasons = encoded.issues(1).map((issue) => describeIssue(issue, 'it'))
  throw new TypeError(`${subject} breaks its declared type: ${reasons.join('')}.`)
}

/** Logs an unexpected error. The caller gets only the id under which it was logged, except in development. */
export function internalRefusal(error: unknown, where: string, exchange: Exchange): Refusal {
  const { logger, dev } = exchange.environment.settings
  const requestId = exchange.id
  logger.error({ err: error, requestId, name: where }, `${where} failed (request ${requestId})`)

  if (!dev)
    return encodeFailure(
      fail('INTERNAL', { message: `Internal error. Its request id is ${requestId}.`, data: { requestId } }),
    )

  const { message, stack } =
    error instanceof Error ? error : { message: `A ${typeof error} was thrown.`, stack: undefined }
  return encodeFailure(
    fail('INTERNAL', { message: typeof error === 'string' ? error : message, data: { requestId, stack } }),
  )
}

/** What the caller is told of an error that arose outside any call. */
export function refusalOutside(error: unknown, exchange: Exchange): Refusal {
  return isFailure(error) ? encodeFailure(error) : internalRefusal(error, 'A request', exchange)
}
