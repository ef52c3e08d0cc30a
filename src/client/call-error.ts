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

/** One validation error. `path` locates the invalid value in the input. */
export interface CallIssue {
  path: (string | number)[]
  message: string
  /** Default: `custom`. */
  rule?: IssueRule
}

/** The error of a failed call. `code` identifies the cause. */
export class CallError<Code extends string = string, Data = unknown> extends Error {
  override readonly name: string = 'CallError'
  declare readonly code: Code
  declare readonly data: Data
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

/** What a call returns when the client has `throws: false`. */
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
