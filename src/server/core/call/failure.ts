import type { Issue } from '../../../contract/codec/invalid.ts'

/** Kingpost's own failure codes, with the HTTP status and JSON-RPC error number of each. */
export const builtInFailures = {
  PARSE_ERROR: { status: 400, rpc: -32700 },
  INVALID_REQUEST: { status: 400, rpc: -32600 },
  METHOD_NOT_FOUND: { status: 404, rpc: -32601 },
  INVALID_INPUT: { status: 422, rpc: -32602 },
  INTERNAL: { status: 500, rpc: -32603 },
  UNAUTHORIZED: { status: 401, rpc: -32001 },
  FORBIDDEN: { status: 403, rpc: -32005 },
  RATE_LIMITED: { status: 429, rpc: -32002 },
  TIMEOUT: { status: 504, rpc: -32003 },
  NOT_FOUND: { status: 404, rpc: -32004 },
  TOO_LARGE: { status: 413, rpc: -32004 },
  UNAVAILABLE: { status: 503, rpc: -32004 },
  GAP: { status: 410, rpc: -32004 },
  NOT_RESUMABLE: { status: 409, rpc: -32004 },
  ABORTED: { status: 499, rpc: -32004 },
} as const

export function numbersOf(code: string): { status: number; rpc: number } {
  return Object.hasOwn(builtInFailures, code) ? builtInFailures[code as 'INTERNAL'] : { status: 400, rpc: -32004 }
}

/**
 * What `fail` makes. Everything sits under `details`: with a `message` or `code` of its own, the checker would take
 * it for a kind of any result that has such a field, and drop it from an inferred return type.
 */
export interface Failure<Code extends string = string, Data = unknown, Status extends number = number> {
  readonly '~kingpost.failure': true
  readonly details: { code: Code; message: string; status: Status; data: Data; issues: Issue[] | undefined }
}

export interface FailureOptions<Data, Status> {
  /** For a person to read. Default: the code, as a sentence. */
  message?: string
  /** For a program to read. It is encoded by its type, as a result is. */
  data?: Data
  /** The HTTP status, from 400 to 599. Default: that of a built-in code, else 400. */
  status?: Status
  /** Which parts of the input were at fault. */
  issues?: Issue[]
}

class FailureError extends Error implements Failure {
  declare readonly '~kingpost.failure': true
  override readonly name = 'Failure'
  readonly details: Failure['details']

  constructor(details: Failure['details']) {
    super(details.message)
    this.details = details
  }
}

/**
 * Makes a failure for the caller to see. Return it, and its code and data become part of the function's type
 * in the client; or throw it from any depth.
 *
 * @example return fail('TITLE_TAKEN', { status: 409, data: { title } })
 */
export function fail<Code extends string, Data = undefined, Status extends number = number>(
  code: Code,
  options: FailureOptions<Data, Status> = {},
): Failure<Code, Data, Status> {
  const { message = asSentence(code), status = numbersOf(code).status, data, issues } = options

  if (!Number.isInteger(status) || status < 400 || status > 599) {
    throw new RangeError(`fail('${code}') was given the status ${status}. Use one from 400 to 599.`)
  }
  return new FailureError({ code, message, status, data, issues }) as Failure as Failure<Code, Data, Status>
}

/** Tells a failure from a result, for when one of your functions calls another. */
export function isFailure(value: unknown): value is Failure {
  return value instanceof FailureError
}

function asSentence(code: string): string {
  if (typeof code !== 'string' || code === '') throw new TypeError("fail() needs a code, such as 'NOT_FOUND'.")
  return `${code.charAt(0).toUpperCase()}${code.slice(1).toLowerCase().replaceAll('_', ' ')}.`
}

/** A failure that was returned is thrown from here on, so that every step sees just one way to fail. */
export function orThrow<Value>(value: Value): Exclude<Value, Failure> {
  if (isFailure(value)) throw value
  return value as Exclude<Value, Failure>
}
