import type { Plan } from './plan.ts'
import { restore } from './restore.ts'

/** The ways in which any call can fail. The last three arise in the client. */
export type CommonCode =
  | 'PARSE_ERROR'
  | 'INVALID_REQUEST'
  | 'METHOD_NOT_FOUND'
  | 'INVALID_INPUT'
  | 'INTERNAL'
  | 'UNAUTHORIZED'
  | 'FORBIDDEN'
  | 'RATE_LIMITED'
  | 'TIMEOUT'
  | 'NOT_FOUND'
  | 'TOO_LARGE'
  | 'UNAVAILABLE'
  | 'GAP'
  | 'NOT_RESUMABLE'
  | 'ABORTED'
  | 'NETWORK_ERROR'
  | 'BAD_RESPONSE'

/** One thing wrong with an input, and where. */
export interface CallIssue {
  path: (string | number)[]
  message: string
}

/** A call that failed. `code` says why. */
export class CallError<Code extends string = string, Data = unknown> extends Error {
  override readonly name: string = 'CallError'
  readonly code: Code
  readonly data: Data
  readonly issues: CallIssue[]

  constructor(
    code: Code,
    message: string,
    details: { data?: Data; issues?: CallIssue[] | undefined; cause?: unknown } = {},
  ) {
    super(message)
    this.code = code
    this.data = details.data as Data
    this.issues = details.issues ?? []
    if (details.cause !== undefined) Object.assign(this, { cause: details.cause })
  }
}

/** What a call gives under `throws: false`. */
export type CallResult<Data, Declared extends CallError = never> =
  { ok: true; data: Data } | { ok: false; error: Declared | CallError<Exclude<CommonCode, Declared['code']>> }

/** A failure's details, as every transport carries them. */
export interface WireFailure {
  code: string
  data?: unknown
  issues?: CallIssue[]
}

export function toCallError(
  details: WireFailure,
  message: string,
  declared: [string, Plan][] = [],
  plans: Plan[] = [],
): CallError {
  const plan = declared.find(([code]) => code === details.code)?.[1] ?? 0
  return new CallError(details.code, message, { data: restore(plan, details.data, plans), issues: details.issues })
}
