// The value conversions that server code shares with the client. Generated clients do not include this file.

export type { BuiltInRule, IssueRule } from './call-error.ts'
export type { Plan } from './plan.ts'
export { restore } from './restore.ts'
export { stringify } from './stringify.ts'
