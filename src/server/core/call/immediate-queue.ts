import { setImmediate } from 'node:timers'

/**
 * Returns a function like `setImmediate`, which runs all the tasks of one turn in a single callback. Node drains its
 * tick queues after each `setImmediate` callback, and that costs more than a small task does.
 */
export function createImmediateQueue(): (task: () => void) => void {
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
