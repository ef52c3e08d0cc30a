import { once } from 'node:events'
import { Worker } from 'node:worker_threads'
import type { Compilation } from './compiler-worker.ts'
import { describeError } from './exit.ts'

/**
 * Returns a function that compiles an entry in another thread. Deriving blocks its thread, and the main thread must go
 * on passing requests and streams. Two calls must not overlap.
 */
export function startCompilerThread(): (entry: string) => Promise<Compilation> {
  let worker: Worker | undefined = startWorker()

  function startWorker(): Worker {
    return new Worker(new URL('./compiler-worker.js', import.meta.url)).on('error', () => {
      worker = undefined
    })
  }

  return async (entry) => {
    worker ??= startWorker()
    worker.postMessage(entry)
    return once(worker, 'message').then(
      ([compilation]) => compilation,
      (error) => ({ error: describeError(error), files: [] }),
    )
  }
}
