import type { Issue, ReportedIssue } from '../../../contract/codec/invalid.ts'
import { getFailureCodes } from '../../../contract/failure-codes.ts'

/**
 * An expected error, created by `fail`. In a written return type, give the code, the type of the data and the status:
 * `Failure<'TITLE_TAKEN', { title: string }, 409>`.
 *
 * All its fields are under `details`. If a failure had its own `message` or `code`, TypeScript would treat it as a
 * subtype of any result with such a field, and would drop it from an inferred return type.
 */
export interface Failure<Code extends string = string, Data = unknown, Status extends number = number> {
  readonly '~kingpost.failure': true
  /** The code and the options that were passed to `fail`, with their defaults. */
  readonly details: { code: Code; message: string; status: Status; data: Data; issues: Issue[] | undefined }
}

/** What `formatFailure` receives. It has the fields both directly and, like every failure, under `details`. */
export interface RestFailure extends Failure, Readonly<RestFailureDetails> {
  /** The same fields again, as every failure has them. */
  readonly details: RestFailureDetails
}

/** The fields of a failure, as its caller would receive them. */
export interface RestFailureDetails {
  /** The failure's code, such as `NOT_FOUND`. */
  code: string
  /** The message for people to read. For an unexpected error in production, it reveals only the request id. */
  message: string
  /** The HTTP status of the response. */
  status: number
  /** The data as JSON carries it, so a `Date` is text. */
  data: unknown
  /** The validation issues, if there are any. */
  issues: ReportedIssue[] | undefined
}

/** The options of `fail`. */
export interface FailureOptions<Data, Status> {
  /** A message for people to read. Default: the code, written as a sentence. */
  message?: string
  /** Data for programs to read. In a returned failure, it is encoded by its type, like a result. Default: none. */
  data?: Data
  /** The HTTP status, from 400 to 599. Default: the usual status for a built-in code, and 400 for any other code. */
  status?: Status
  /** The parts of the input that were invalid. Default: none. */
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
 * Creates a failure: an expected error that the caller will see.
 *
 * If you return the failure, its code and data become part of the function's type, and reach the client and OpenAPI.
 * You can also throw it from any nested function. TypeScript cannot see a thrown failure, so the client's types do not
 * list it. Its data is then sent whole, and a `Date` in it arrives as text.
 *
 * @example
 * ```ts
 * import { fail } from 'kingpost'
 *
 * const titles = new Set<string>()
 *
 * export function addTitle(title: string) {
 *   if (titles.has(title)) return fail('TITLE_TAKEN', { status: 409, data: { title } })
 *   return titles.add(title).size
 * }
 * ```
 */
export function fail<Code extends string, Data = undefined, Status extends number = number>(
  code: Code,
  options: FailureOptions<Data, Status> = {},
): Failure<Code, Data, Status> {
  const { message = toSentence(code), status = getFailureCodes(code).status, data, issues } = options

  if (!Number.isInteger(status) || status < 400 || status > 599) {
    throw new RangeError(`fail('${code}') was given the status ${status}. Use one from 400 to 599.`)
  }
  return new FailureError({ code, message, status, data, issues }) as Failure as Failure<Code, Data, Status>
}

/**
 * Returns whether a value is a failure. Use this when one of your functions calls another.
 *
 * @example
 * ```ts
 * import { fail, isFailure } from 'kingpost'
 *
 * const findPrice = (item: string) => (item === 'milk' ? 2 : fail('NOT_FOUND'))
 *
 * export function getTotal(item: string, count: number) {
 *   const price = findPrice(item)
 *   return isFailure(price) ? price : price * count
 * }
 * ```
 */
export function isFailure(value: unknown): value is Failure {
  // Another copy of Kingpost has its own FailureError class, so a failure is recognized by its fields.
  if (!(value instanceof Error) || value.name !== 'Failure') return false

  const details = Object((value as Partial<Failure>).details)
  return ['code', 'message', 'status', 'data', 'issues'].every((key) => key in details)
}

function toSentence(code: string): string {
  if (typeof code !== 'string' || code === '') throw new TypeError("fail() needs a code, such as 'NOT_FOUND'.")
  return `${code.charAt(0).toUpperCase()}${code.slice(1).toLowerCase().replaceAll('_', ' ')}.`
}

/** Throws a returned failure, so that the steps only have to handle thrown failures. Returns any other value. */
export function throwIfFailure<Value>(value: Value): Exclude<Value, Failure> {
  if (isFailure(value)) throw value
  return value as Exclude<Value, Failure>
}
