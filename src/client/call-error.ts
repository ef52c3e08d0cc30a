import { restoresFailures } from './features.ts'
import type { Plan } from './plan.ts'
import { restore } from './restore.ts'

/** The error codes that any call can fail with. The last three come from the client, not from the server. */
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

/** The rules that Kingpost itself reports. */
export type BuiltInRule =
  | 'required'
  | 'type'
  | 'enum'
  | 'minLength'
  | 'maxLength'
  | 'min'
  | 'max'
  | 'integer'
  | 'multipleOf'
  | 'precision'
  | 'pattern'
  | 'format'
  | 'unknownField'
  | 'misplaced'
  | 'syntax'
  | 'nesting'
  | 'custom'

/** Names the rule that an input broke. An app may add names of its own. */
export type IssueRule = BuiltInRule | (string & {})

/** One validation error. */
export interface CallIssue {
  /** The keys and indexes that lead to the invalid value, such as `['items', 0, 'price']`. */
  path: (string | number)[]
  /** What is wrong with the value. */
  message: string
  /** The rule that the value broke, such as `minLength`. Default: `custom`. */
  rule?: IssueRule
}

/**
 * The error of a failed call. Besides the server's codes, a generated client can fail with these:
 *
 * | Code | Cause |
 * |---|---|
 * | `INVALID_INPUT` | An argument has no JSON form, such as `NaN`, an invalid `Date` or a cycle. |
 * | `TIMEOUT`, `ABORTED` | The `timeout` passed, or the `signal` aborted. |
 * | `NETWORK_ERROR` | The connection was lost, or `fetch` or the `headers` function threw. See `cause`. |
 * | `BAD_RESPONSE` | The response is not Kingpost's, such as a proxy's error page. See `data.status`. |
 */
export class CallError<Code extends string = string, Data = unknown> extends Error {
  override readonly name: string = 'CallError'
  /** Identifies the cause, such as `NOT_FOUND`. */
  declare readonly code: Code
  /** The `data` that the function passed to `fail`. */
  declare readonly data: Data
  /** The validation errors. The list is empty unless the input was invalid. */
  declare readonly issues: Required<CallIssue>[]

  constructor(
    code: Code,
    message: string,
    details: { data?: Data; issues?: CallIssue[] | undefined; cause?: unknown } = {},
  ) {
    super(message)
    Object.assign(this, details, { code, issues: (details.issues ?? []).map((each) => ({ rule: 'custom', ...each })) })
  }
}

/**
 * What a call returns when the client has `throws: false`. Checking `error.code` narrows `error.data`. A code that the
 * function throws instead of returning also arrives, but is not in the type.
 */
export type CallResult<Data, Declared extends CallError = never> =
  { ok: true; data: Data } | { ok: false; error: Declared | CallError<Exclude<CommonCode, Declared['code']>> }

/** The details of a failure, in the form that every transport sends. */
export interface WireFailure {
  code: string
  data?: unknown
  issues?: CallIssue[]
}

/** Converts a failure from the server to a `CallError`, and restores its `data` to the declared type. */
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
