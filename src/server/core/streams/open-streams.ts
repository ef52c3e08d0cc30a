import { setTimeout as sleep } from 'node:timers/promises'
import type { Settings } from '../options/settings.ts'
import { readUnverifiedSessionId } from '../sessions/session.ts'
import { type Stream, shuttingDown } from './stream.ts'

/** The streams that an app is serving. They share one timer, which runs only while there are any. */
export interface OpenStreams {
  add(stream: Stream): void
  /** Its caller has been told of its end. */
  delete(stream: Stream): void
  /** The function of one has ended too, and what it held has been freed. */
  finish(): void
  /** Has the streams that were opened in this session ask again who their caller is. */
  reauthorizeSession(id: string | undefined): void
  /** Ends those that can go on elsewhere at once, and gives the others a moment to finish. */
  close(): Promise<void>
}

const gracePeriod = 5000
const cleanUpTimeout = 1000

export function createOpenStreams({ streams: { heartbeat }, limits }: Settings): OpenStreams {
  const all = new Set<Stream>()
  const bySession = new Map<string, Set<Stream>>()
  let timer: NodeJS.Timeout | undefined
  let unfinished = 0

  const getSessionKey = ({ call }: Stream): string | undefined => call.user && readUnverifiedSessionId(call.exchange)

  return {
    add(stream) {
      const id = getSessionKey(stream)
      if (id) bySession.set(id, (bySession.get(id) ?? new Set<Stream>()).add(stream))

      all.add(stream)
      unfinished++
      timer ??= setInterval(() => {
        for (const each of all) each.heartbeat()
      }, heartbeat).unref()
    },

    delete(stream) {
      const id = getSessionKey(stream) ?? ''
      const sessionStreams = bySession.get(id)
      if (sessionStreams?.delete(stream) && sessionStreams.size === 0) bySession.delete(id)

      all.delete(stream)
      if (all.size > 0) return
      clearInterval(timer)
      timer = undefined
    },

    finish() {
      unfinished--
    },

    reauthorizeSession(id) {
      for (const stream of bySession.get(id ?? '') ?? []) stream.reauthorize()
    },

    async close() {
      const deadline = Date.now() + Math.min(gracePeriod, limits.shutdown)

      while (all.size > 0) {
        for (const stream of all) if (stream.progress.isResumable || Date.now() >= deadline) stream.stop(shuttingDown())
        if (all.size > 0) await sleep(20)
      }

      // Their `finally` blocks may still need the app's dependencies. One that ignores its signal is not waited for.
      const cleanUpDeadline = Date.now() + cleanUpTimeout
      while (unfinished > 0 && Date.now() < cleanUpDeadline) await sleep(5)
    },
  }
}
