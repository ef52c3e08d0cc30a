import { setImmediate } from 'node:timers'
import { isWorkerd } from '../../../contract/workerd.ts'

/**
 * A task in the queue. Clear `run` to cancel the task. That also frees the request that the function refers to: finished
 * requests that survive garbage collections make V8 grow its young generation.
 */
export interface QueuedTask {
  run: (() => void) | undefined
}

/**
 * Returns a function like `setImmediate`, which runs all the tasks of one turn in a single callback. Node drains its
 * tick queues after each `setImmediate` callback, and that costs more than a small task does.
 */
export function createImmediateQueue(): (run: () => void) => QueuedTask {
  let tasks: QueuedTask[] = []

  function runAll(): void {
    const due = tasks
    tasks = []
    for (const task of due) task.run?.()
  }

  return (run) => {
    const task: QueuedTask = { run }
    // On Workers, a shared callback would start the timers of all requests in one of them, and they would end with it.
    if (isWorkerd) queueMicrotask(() => task.run?.())
    else if (tasks.push(task) === 1) setImmediate(runAll)
    return task
  }
}
