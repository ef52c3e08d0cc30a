import { restoresFailures } from './features.ts'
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
  declare readonly code: Code
  declare readonly data: Data
  declare readonly issues: CallIssue[]

  constructor(
    code: Code,
    message: string,
    details: { data?: Data; issues?: CallIssue[] | undefined; cause?: unknown } = {},
  ) {
    super(message)
    Object.assign(this, details, { code, issues: details.issues ?? [] })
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
  { code, data, issues }: WireFailure,
  message: string,
  declared?: [string, Plan][],
  plans?: Plan[],
): CallError {
  return new CallError(code, message, {
    data: restoresFailures ? restore(declared?.find(([each]) => each === code)?.[1], data, plans ?? []) : data,
    issues,
  })
}
