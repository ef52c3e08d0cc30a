import { setImmediate } from 'node:timers'

/** Gives a `setImmediate` whose tasks share one: Node empties its tick queues after each of its own, which costs more than a small task. */
export function createTurnQueue(): (task: () => void) => void {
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
