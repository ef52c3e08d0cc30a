import { describeIssue, type Invalid, toReportedIssue } from '../../../contract/codec/invalid.ts'
import { type Encoder, writeAny } from '../../../contract/codec/runtime.ts'
import type { Overload } from '../app/endpoint.ts'
import type { Stream } from '../streams/stream.ts'
import type { Call } from './call.ts'
import type { Exchange } from './exchange.ts'
import { type Failure, fail, isFailure } from './failure.ts'

/** The encoded result or failure of a call, ready for any transport to send. */
export type Outcome =
  { kind: 'value'; json: string } | FailureOutcome | FileOutcome | { kind: 'stream'; stream: Stream }

/** A call's outcome, together with the original result or error that the hooks receive. */
export interface CallCompletion {
  outcome: Outcome
  result?: unknown
  error?: unknown
}

/** Rendered markup. It is serialized as JSON only when it is stored, or sent on a WebSocket. */
export class Rendered<Value = unknown> {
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
  /** The call that returned the file. A plugin's response has none. */
  call?: Call
  /** Releases the call's resources. The transport calls this once it has sent the file, or has given up. */
  release(): Promise<void>
}

/** An encoded failure. Idempotency entries store this object, so its keys are part of a stored format. */
export interface FailureOutcome {
  kind: 'failure'
  code: string
  status: number
  message: string
  /** The JSON text of `{ code, data?, issues? }`. */
  details: string
}

/**
 * Encodes a failure. Pass `encode` if the failure's data has a declared type. Otherwise the data is encoded according
 * to its run-time value.
 */
export function encodeFailure(failure: Failure, encode: Encoder = writeAny): FailureOutcome {
  const { code, status, message, data, issues } = failure.details
  let details = `{"code":${JSON.stringify(code)}`

  if (data !== undefined) details += `,"data":${requireEncoded(encode(data), `The data of the failure ${code}`)}`
  if (issues) details += `,"issues":${JSON.stringify(issues.map(toReportedIssue))}`
  return { kind: 'failure', code, status, message: String(message), details: `${details}}` }
}

export function createFailureOutcome(code: string, message: string, status?: number): FailureOutcome {
  return encodeFailure(fail(code, status ? { message, status } : { message }))
}

/** Encodes a function's result. Throws if the result does not match its declared type. */
export function encodeResult(result: unknown, call: Call): Outcome {
  const { endpoint } = call
  if (result instanceof Rendered) return result
  if (call.encoded && Object.is(call.encoded.result, result)) return call.encoded.outcome
  if ((endpoint.returnsFile || endpoint.render) && (result instanceof Blob || result instanceof Response))
    return { kind: 'file', file: result, release: async () => {} }

  const encoded = getOverload(call).codec.encode(result)
  return {
    kind: 'value',
    json: typeof encoded === 'string' ? encoded : requireEncoded(encoded, `The result of ${endpoint.name}`),
  }
}

export function createNoStreamError(call: Call): TypeError {
  return new TypeError(`${call.name} is declared as a stream, but did not return an async iterable.`)
}

/** Throws if a `Response` cannot be sent. */
export function checkResponse(response: Response): void {
  if (response.bodyUsed || response.type === 'error')
    throw new TypeError('The Response cannot be sent, because its body was already read or it is Response.error().')
}

/** Maps the error that ended a call to the failure that the caller receives. This never throws. */
export function mapCallError(error: unknown, call: Call): FailureOutcome {
  call.exchange.failedCall = call
  if (!call.mappedError || call.mappedError.error !== error)
    call.mappedError = { error, outcome: convertCallError(error, call) }
  return call.mappedError.outcome
}

function convertCallError(error: unknown, call: Call): FailureOutcome {
  if (call.isOwnAbort(error)) return createFailureOutcome('ABORTED', 'The call was aborted.')

  try {
    const failure = isFailure(error) ? error : call.endpoint.settings.mapError?.(error, call)
    if (!isFailure(failure)) return reportInternalError(error, call.name, call.exchange, call)

    // A guard's failure may have the same code as a failure that the function declares, but different data. So the
    // declared encoder is used only after the input was decoded, and never for a failure from `mapError`.
    return encodeFailure(
      failure,
      call.decoded && failure === error ? getOverload(call).codec.failures.get(failure.details.code) : undefined,
    )
  } catch (mappingError) {
    const message = `${call.name} failed.`
    if (!isFailure(error)) call.exchange.environment.errors.notify(error, { source: 'call', message, call })
    return reportInternalError(mappingError, call.name, call.exchange, call)
  }
}

/** Returns the chosen overload, or the first overload if middleware responded before the input was decoded. */
function getOverload({ decoded, endpoint }: Call): Overload {
  return decoded?.overload ?? (endpoint.overloads[0] as Overload)
}

/** The error for a value that breaks its declared type. */
export class UnfitValueError extends TypeError {}

export function requireEncoded(encoded: string | Invalid, subject: string): string {
  if (typeof encoded === 'string') return encoded

  const reasons = encoded.issues(1).map((issue) => describeIssue(issue, 'it'))
  throw new UnfitValueError(`${subject} breaks its declared type: ${reasons.join('')}.`)
}

/**
 * Reports an unexpected error, and returns an `INTERNAL` failure. Outside development, the failure reveals only the
 * request id that the log entry has.
 */
export function reportInternalError(error: unknown, where: string, exchange: Exchange, call?: Call): FailureOutcome {
  const { errors, settings } = exchange.environment
  const requestId = exchange.id
  errors.report(error, {
    source: call ? 'call' : 'request',
    message: `${where} failed (request ${requestId})`,
    fields: { name: where },
    call,
    exchange,
  })

  if (!settings.dev)
    return encodeFailure(
      fail('INTERNAL', { message: `Internal error. Its request id is ${requestId}.`, data: { requestId } }),
    )

  const { message, stack } =
    error instanceof Error ? error : { message: `A ${typeof error} was thrown.`, stack: undefined }
  return encodeFailure(
    fail('INTERNAL', { message: typeof error === 'string' ? error : message, data: { requestId, stack } }),
  )
}

/** Maps an error that happened outside any call to the failure that the caller receives. */
export function mapRequestError(error: unknown, exchange: Exchange): FailureOutcome {
  return isFailure(error) ? encodeFailure(error) : reportInternalError(error, 'A request', exchange)
}
