// What the server's own callers share with a client. A generated client takes the parts one by one.
export type { Plan } from './plan.ts'
export { restore } from './restore.ts'
export { stringify } from './stringify.ts'
