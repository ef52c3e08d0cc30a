import type { Call } from './call.ts'

/** Runs and removes each clean-up, in reverse order. If a clean-up throws, the rest still run. */
export async function runCleanUps(cleanUps: (() => unknown)[], onError: (error: unknown) => void): Promise<void> {
  for (let cleanUp = cleanUps.pop(); cleanUp; cleanUp = cleanUps.pop()) {
    try {
      await cleanUp()
    } catch (error) {
      onError(error)
    }
  }
}

export function runCallCleanUps(cleanUps: (() => unknown)[], call: Call): Promise<void> {
  return runCleanUps(cleanUps, (error) =>
    call.exchange.environment.errors.report(error, {
      source: 'dispose',
      message: `A clean-up failed after ${call.name}.`,
      call,
    }),
  )
}

/**
 * Ends a call whose function has ended, and never rejects. Work from `ctx.waitUntil` may still use the call's
 * dependencies and uploads. They are then released when that work ends, and the returned promise does not wait for it.
 */
export async function endCall(call: Call): Promise<void> {
  if (call.endTasks) await runCallCleanUps(call.endTasks, call)
  if (call.backgroundCount > 0) {
    call.afterBackground = () => endCall(call)
    return
  }

  call.afterBackground = undefined
  if (call.cleanUps) await runCallCleanUps(call.cleanUps, call)
  // A dependency may have written to the session while it was disposed of.
  if (call.endTasks) await runCallCleanUps(call.endTasks, call)
  call.hasEnded = true
}

/** Ends a call whose response has already been sent. A shutdown waits for its clean-ups. */
export function endCallInBackground(call: Call): Promise<void> {
  const ending = endCall(call)
  if (call.cleanUps || call.endTasks) call.trackInBackground(ending)
  return ending
}

/**
 * Waits for `work`, but for at most `time` milliseconds, so that a clean-up that hangs cannot block a response or a
 * shutdown. `work` must never reject.
 */
export function waitAtMost(time: number, work: Promise<unknown>): Promise<unknown> {
  if (time === Infinity) return work

  return new Promise((resolve) => {
    const timer = setTimeout(resolve, time)
    work.then(resolve).finally(() => clearTimeout(timer))
  })
}

/** Runs `work`, and rejects if it takes longer than `time` milliseconds. */
export function runWithTimeout(time: number, work: () => unknown): Promise<unknown> {
  let timer: NodeJS.Timeout | undefined

  return new Promise((resolve, reject) => {
    if (time !== Infinity) timer = setTimeout(() => reject(new Error(`It did not finish within ${time} ms.`)), time)
    Promise.resolve(work()).then(resolve, reject)
  }).finally(() => clearTimeout(timer))
}

export function createDeadline(time: number): AbortSignal {
  return time === Infinity ? new AbortController().signal : AbortSignal.timeout(Math.ceil(time))
}
