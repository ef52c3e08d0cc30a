import type { BuiltInRule, IssueRule } from '../../client/values.ts'

/** The name of a field, or the index of an item. */
export type PathKey = string | number

/** One validation error, with the path of the value that caused it. */
export interface Issue {
  /**
   * The keys that lead to the invalid value, such as `['owner', 'emails', 0]`. In a response, the path starts with the
   * parameter's name, unless the only parameter is an object.
   */
  path: PathKey[]
  /** Says what is wrong, for people to read, such as `must be an email address`. */
  message: string
  /** Names the broken rule for programs, such as `required`. You may use names of your own. Default: `custom`. */
  rule?: string | undefined
}

/** An issue as a caller receives it. */
export interface ReportedIssue extends Issue {
  /** Names the broken rule. Match this in a program, because the message may change. */
  rule: IssueRule
}

export function toReportedIssue({ path, message, rule }: Issue): ReportedIssue {
  return { path, message, rule: typeof rule === 'string' && rule !== '' ? rule : 'custom' }
}

/**
 * The result of a codec for an invalid value. Errors form a tree, and each parent codec adds its key as it returns.
 * This way no path is built for a valid value.
 */
export class Invalid {
  readonly message: string | undefined
  readonly rule: BuiltInRule
  readonly children: [key: PathKey, child: Invalid][] = []
  /** The number of issues in the tree. */
  size: number

  constructor(message?: string, rule: BuiltInRule = 'type') {
    this.message = message
    this.rule = rule
    this.size = message === undefined ? 0 : 1
  }

  issues(limit: number, path: PathKey[] = [], found: Issue[] = []): Issue[] {
    if (this.message !== undefined) found.push({ path, message: this.message, rule: this.rule })

    for (const [key, child] of this.children) {
      if (found.length >= limit) break
      child.issues(limit, [...path, key], found)
    }
    return found
  }
}

/** Adds `child` to `parent` as the error of `key`, and returns `parent`. It creates the parent if there is none yet. */
export function addChildError(key: PathKey, child: Invalid, parent: Invalid = new Invalid()): Invalid {
  parent.children.push([key, child])
  parent.size += child.size
  return parent
}

/** Creates the error for a value of the wrong type. The message never includes the value, which may be a secret. */
export function createTypeMismatch(wanted: string, value: unknown): Invalid {
  if (value === undefined) return new Invalid('is required', 'required')
  return new Invalid(`must be ${wanted}, not ${describeKind(value)}`)
}

function describeKind(value: unknown): string {
  if (value === null || (typeof value === 'number' && !Number.isFinite(value))) return String(value)
  if (Array.isArray(value)) return 'an array'
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`
}

/** Formats an issue as a sentence, such as `owner.emails[0] must be an email address`. */
export function describeIssue({ path, message }: Issue, whole = 'the input'): string {
  const location = path.map(formatPathKey).join('')
  return `${location || whole} ${message}`
}

function formatPathKey(key: PathKey, index: number): string {
  if (typeof key === 'number') return `[${key}]`
  return index === 0 ? key : `.${key}`
}
