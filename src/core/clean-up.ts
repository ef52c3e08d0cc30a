import type { Logger } from './logger.ts'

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
