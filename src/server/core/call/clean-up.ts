import type { Logger } from '../app/logger.ts'

/**
 * Runs and removes each clean-up, in reverse order. If a clean-up throws, the error is logged and the rest still run.
 */
export async function runCleanUps(cleanUps: (() => unknown)[], logger: Logger, when: string): Promise<void> {
  for (let cleanUp = cleanUps.pop(); cleanUp; cleanUp = cleanUps.pop()) {
    try {
      await cleanUp()
    } catch (error) {
      logger.error({ err: error }, `A clean-up failed ${when}.`)
    }
  }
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
