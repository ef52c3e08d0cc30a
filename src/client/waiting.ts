import type { AbortSignalLike } from './options.ts'

/** Calls `stop` when the signal aborts or the time has passed. Returns a function that cancels the watch. */
export function watchAbort(stop: () => void, signal: AbortSignalLike | undefined, milliseconds?: number): () => void {
  const timer = milliseconds && setTimeout(stop, milliseconds)
  signal?.addEventListener('abort', stop)
  if (signal?.aborted) stop()

  return () => {
    clearTimeout(timer)
    signal?.removeEventListener('abort', stop)
  }
}

/** Waits with exponential backoff, up to 10 s. Jitter keeps callers that failed together from retrying together. */
export function backOff(attempt: number, signal: AbortSignalLike | undefined): Promise<void> {
  let unwatch: () => void
  return new Promise<void>((resolve) => {
    unwatch = watchAbort(resolve, signal, Math.min(100 * 2 ** attempt, 5000) * (1 + Math.random()))
  }).finally(() => unwatch())
}
