// Runs generators that ask the checker questions. Unlike TypeScript's `api.batch`, this keeps the compiler busy with some
// requests while the responses to others are handled. Requests are handled in the order that they were made, so the
// result never depends on timing.
import type { APIRequest, BatchResponse } from 'typescript/proto'
import type { APIRequestGenerator } from 'typescript/sync'
import type { Compiler } from './compiler.ts'

/** A generator that makes requests to the checker. Many queries run together, and share each round trip. */
export type CheckerQuery<Result> = APIRequestGenerator<Result>

/** What a query yields: a request, or the queries that it gave to `all`. */
type QueryStep = APIRequest | { method: '__all'; generators: readonly CheckerQuery<unknown>[] }

/** Queries that run together, and the task that waits for all of them. */
interface TaskGroup {
  results: unknown[]
  remaining: number
  parent: Task | undefined
}

interface Task {
  query: CheckerQuery<unknown>
  group: TaskGroup
  index: number
}

interface WaitingTask {
  task: Task
  request: APIRequest
}

/**
 * A small batch lets V8 free its objects in the young generation. With thousands, a large API takes about 7% longer.
 */
const batchSize = 200

/** With fewer requests than this, a second round trip costs more than the overlap saves. */
const minSplitSize = 40

export function runQueries<Result>(compiler: Compiler, queries: CheckerQuery<Result>[]): Result[] {
  const results: Result[] = []
  for (let start = 0; start < queries.length; start += batchSize)
    results.push(...startQueries(compiler, queries.slice(start, start + batchSize))())
  return results
}

/** Sends the first requests of the queries, and returns a function that runs the queries to their end. Call it once. */
export function startQueries<Result>(compiler: Compiler, queries: CheckerQuery<Result>[]): () => Result[] {
  const waiting: WaitingTask[] = []

  function send(count: number): { tasks: WaitingTask[]; receive(): BatchResponse[] } | undefined {
    const tasks = waiting.splice(0, count)
    return tasks.length > 0 ? { tasks, receive: compiler.sendBatch(tasks.map(({ request }) => request)) } : undefined
  }
  // The second half is sent when the first has been answered. From then on, the two halves take turns.
  const sendHalf = (): ReturnType<typeof send> =>
    send(waiting.length < minSplitSize ? waiting.length : waiting.length >> 1)

  const { results } = startGroup(queries, undefined, waiting)
  let sent = sendHalf()

  return () => {
    while (sent) {
      const { tasks, receive } = sent
      const responses = receive()
      sent = send(waiting.length)

      responses.forEach(({ result, error }, index) => {
        if (error) throw new Error(error)
        resume((tasks[index] as WaitingTask).task, result, waiting)
      })
      sent ??= sendHalf()
    }
    return results as Result[]
  }
}

function startGroup(
  queries: readonly CheckerQuery<unknown>[],
  parent: Task | undefined,
  waiting: WaitingTask[],
): TaskGroup {
  const group: TaskGroup = { results: new Array(queries.length), remaining: queries.length, parent }
  for (let index = 0; index < queries.length; index++)
    advance({ query: queries[index] as CheckerQuery<unknown>, group, index }, undefined, waiting)
  return group
}

/** Gives a task the value that it waits for. If the task is the last of its group to end, the parent goes on too. */
function resume(task: Task, value: unknown, waiting: WaitingTask[]): void {
  advance(task, value, waiting)
  const { remaining, parent, results } = task.group
  if (remaining === 0 && parent) resume(parent, results, waiting)
}

/** Runs a task until it ends or has to wait. */
function advance(task: Task, value: unknown, waiting: WaitingTask[]): void {
  let next = task.query.next(value)

  while (!next.done) {
    const step = next.value as QueryStep
    if (step.method !== '__all') {
      waiting.push({ task, request: step })
      return
    }

    const { remaining, results } = startGroup(step.generators, task, waiting)
    if (remaining > 0) return
    next = task.query.next(results)
  }
  task.group.results[task.index] = next.value
  task.group.remaining--
}
