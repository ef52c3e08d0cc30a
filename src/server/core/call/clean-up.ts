import type { Logger } from '../app/logger.ts'

/** Empties a list of clean-ups, latest first. One that fails is logged, and the rest still run. */
export async function runCleanUps(cleanUps: (() => unknown)[], logger: Logger, when: string): Promise<void> {
  for (let cleanUp = cleanUps.pop(); cleanUp; cleanUp = cleanUps.pop()) {
    try {
      await cleanUp()
    } catch (error) {
      logger.error({ err: error }, `A clean-up failed ${when}.`)
    }
  }
}

/** Waits for work that never rejects, but not for ever: a clean-up that hangs must not hold a reply or a shutdown. */
export function atMost(time: number, work: Promise<unknown>): Promise<unknown> {
  if (time === Infinity) return work

  return new Promise((resolve) => {
    const timer = setTimeout(resolve, time)
    work.then(resolve).finally(() => clearTimeout(timer))
  })
}
