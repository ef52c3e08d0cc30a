import type { RequestOptions } from './options.ts'

/** One call of a hook's `next`, which waits for the stream to end. */
interface StreamAttempt {
  resolve(): void
  reject(error: unknown): void
}

/**
 * Reads a stream inside a hook. Each time the hook calls `next`, the stream opens and its values go to the reader. A
 * later attempt resumes after the last event, so that the reader never gets a value twice.
 */
export async function* hookStream(
  runHook: (next: () => Promise<void>) => Promise<void>,
  open: (resumption: RequestOptions) => AsyncIterable<unknown>,
): AsyncGenerator<unknown> {
  const attempts: StreamAttempt[] = []
  let wake: (() => void) | undefined
  let isOver = false
  let hasValues = false
  let lastId = '~'
  let lastError: unknown

  const resumption: RequestOptions = {
    headers: () => (lastId === '~' ? {} : { 'last-event-id': lastId }),
    onId(id) {
      lastId = id
    },
  }

  function next(): Promise<void> {
    if (isOver) return Promise.resolve()
    // The stream cannot resume, and to start it again would repeat its values.
    if (hasValues && lastId === '~') return Promise.reject(lastError)

    return new Promise((resolve, reject) => {
      attempts.push({ resolve, reject })
      wake?.()
    })
  }

  let hasHookEnded = false
  const endHook = (): void => {
    hasHookEnded = true
    wake?.()
  }
  const outcome = (async () => runHook(next))()
  outcome.then(endHook, endHook)

  try {
    while (!isOver && (attempts[0] || !hasHookEnded)) {
      if (!attempts[0]) {
        await new Promise<void>((resolve) => {
          wake = resolve
        })
        continue
      }

      try {
        for await (const value of open(resumption)) {
          hasValues = true
          yield value
        }
        isOver = true
      } catch (error) {
        lastError = error
        attempts.shift()?.reject(error)
      }
    }
  } finally {
    // The reader may have left its loop early, which the hook sees as the stream's end.
    isOver = true
    for (const attempt of attempts) attempt.resolve()
    await outcome
  }
}
