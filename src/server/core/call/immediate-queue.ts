import { setImmediate } from 'node:timers'
import { isWorkerd } from '../../../contract/workerd.ts'

/**
 * Returns a function like `setImmediate`, which runs all the tasks of one turn in a single callback. Node drains its
 * tick queues after each `setImmediate` callback, and that costs more than a small task does.
 */
export function createImmediateQueue(): (task: () => void) => void {
  // On Workers, a shared callback would start the timers of all requests in one of them, and they would end with it.
  if (isWorkerd) return (task) => queueMicrotask(task)

  let tasks: (() => void)[] = []

  function runAll(): void {
    const due = tasks
    tasks = []
    for (const task of due) task()
  }

  return (task) => {
    if (tasks.push(task) === 1) setImmediate(runAll)
  }
}
