import type { AbortSignalLike } from './options.ts'

/** Calls `stop` when the signal fires or the milliseconds have passed. It gives a function that calls the watch off. */
export function watchAbort(stop: () => void, signal: AbortSignalLike | undefined, milliseconds?: number): () => void {
  const timer = milliseconds && setTimeout(stop, milliseconds)
  signal?.addEventListener('abort', stop)
  if (signal?.aborted) stop()

  return () => {
    clearTimeout(timer)
    signal?.removeEventListener('abort', stop)
  }
}

/** Waits twice as long each time, up to 10 s. Chance keeps callers that failed together from coming back together. */
export function backOff(attempt: number, signal: AbortSignalLike | undefined): Promise<void> {
  let unwatch: () => void
  return new Promise<void>((resolve) => {
    unwatch = watchAbort(resolve, signal, Math.min(100 * 2 ** attempt, 5000) * (1 + Math.random()))
  }).finally(() => unwatch())
}
