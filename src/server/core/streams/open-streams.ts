import { setTimeout as pause } from 'node:timers/promises'
import type { Settings } from '../options/settings.ts'
import { claimedSessionId } from '../sessions/session.ts'
import { type Stream, shuttingDown } from './stream.ts'

/** The streams that an app is serving. They share one timer, which runs only while there are any. */
export interface OpenStreams {
  add(stream: Stream): void
  /** Its caller has been told of its end. */
  delete(stream: Stream): void
  /** The function of one has ended too, and what it held has been freed. */
  finish(): void
  /** Has the streams that were opened in this session ask again who their caller is. */
  sessionChanged(id: string | undefined): void
  /** Ends those that can go on elsewhere at once, and gives the others a moment to finish. */
  close(): Promise<void>
}

const graceTime = 5000
const cleanUpTime = 1000

export function createOpenStreams({ streams: { heartbeat }, limits }: Settings): OpenStreams {
  const all = new Set<Stream>()
  const bySession = new Map<string, Set<Stream>>()
  let timer: NodeJS.Timeout | undefined
  let unfinished = 0

  const sessionOf = ({ call }: Stream): string | undefined => call.user && claimedSessionId(call.exchange)

  return {
    add(stream) {
      const id = sessionOf(stream)
      if (id) bySession.set(id, (bySession.get(id) ?? new Set<Stream>()).add(stream))

      all.add(stream)
      unfinished++
      timer ??= setInterval(() => {
        for (const each of all) each.heartbeat()
      }, heartbeat).unref()
    },

    delete(stream) {
      const id = sessionOf(stream) ?? ''
      const ofSession = bySession.get(id)
      if (ofSession?.delete(stream) && ofSession.size === 0) bySession.delete(id)

      all.delete(stream)
      if (all.size > 0) return
      clearInterval(timer)
      timer = undefined
    },

    finish() {
      unfinished--
    },

    sessionChanged(id) {
      for (const stream of bySession.get(id ?? '') ?? []) stream.confirm()
    },

    async close() {
      const deadline = Date.now() + Math.min(graceTime, limits.shutdown)

      while (all.size > 0) {
        for (const stream of all) if (stream.progress.isResumable || Date.now() >= deadline) stream.stop(shuttingDown())
        if (all.size > 0) await pause(20)
      }

      // Their `finally` blocks may still need the app's dependencies. One that ignores its signal is not waited for.
      const lastMoment = Date.now() + cleanUpTime
      while (unfinished > 0 && Date.now() < lastMoment) await pause(5)
    },
  }
}
