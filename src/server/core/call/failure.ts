import type { Issue } from '../../../contract/codec/invalid.ts'
import { numbersOf } from '../../../contract/failure-codes.ts'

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
  const { message = toSentence(code), status = numbersOf(code).status, data, issues } = options

  if (!Number.isInteger(status) || status < 400 || status > 599) {
    throw new RangeError(`fail('${code}') was given the status ${status}. Use one from 400 to 599.`)
  }
  return new FailureError({ code, message, status, data, issues }) as Failure as Failure<Code, Data, Status>
}

/** Tells a failure from a result, for when one of your functions calls another. */
export function isFailure(value: unknown): value is Failure {
  return value instanceof FailureError
}

function toSentence(code: string): string {
  if (typeof code !== 'string' || code === '') throw new TypeError("fail() needs a code, such as 'NOT_FOUND'.")
  return `${code.charAt(0).toUpperCase()}${code.slice(1).toLowerCase().replaceAll('_', ' ')}.`
}

/** A failure that was returned is thrown from here on, so that every step sees just one way to fail. */
export function orThrow<Value>(value: Value): Exclude<Value, Failure> {
  if (isFailure(value)) throw value
  return value as Exclude<Value, Failure>
}
