import type { Readable } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { isWorkerd } from '../../../contract/workerd.ts'
import type { Settings } from '../options/settings.ts'
import { readUnverifiedSessionId } from '../sessions/session.ts'
import { createShutdownFailure, type Stream } from './stream.ts'

/** The streams that an app is serving. They share one heartbeat timer, which runs only while a stream is open. */
export interface OpenStreams {
  add(stream: Stream): void
  /** Removes a stream that has ended for its caller. */
  delete(stream: Stream): void
  /** Adds an event stream that a raw route writes itself. `stop` must make the body close. */
  addBody(body: Readable, stop: () => void): void
  /** Records that a stream's function has also ended, and that its resources have been released. */
  finish(): void
  /** Authenticates the callers of this session's streams again. */
  reauthorizeSession(id: string | undefined): void
  /** Stops resumable streams immediately, since another process can continue them. Other streams get a grace period. */
  close(): Promise<void>
}

const gracePeriod = 5000
const cleanUpTimeout = 1000

export function createOpenStreams({ streams: { heartbeat }, limits }: Settings): OpenStreams {
  const all = new Set<Stream>()
  const bodies = new Map<Readable, () => void>()
  const bySession = new Map<string, Set<Stream>>()
  let timer: NodeJS.Timeout | undefined
  /** On Workers, a timer ends with the request that started it, so each stream has its own. */
  const ownTimers = new Map<Stream, NodeJS.Timeout>()
  let unfinished = 0

  const getSessionKey = ({ call }: Stream): string | undefined =>
    call.dependsOnUser ? readUnverifiedSessionId(call.exchange) : undefined

  return {
    add(stream) {
      const id = getSessionKey(stream)
      if (id) bySession.set(id, (bySession.get(id) ?? new Set<Stream>()).add(stream))

      all.add(stream)
      unfinished++
      if (isWorkerd)
        return void ownTimers.set(
          stream,
          setInterval(() => stream.heartbeat(), heartbeat),
        )

      timer ??= setInterval(() => {
        for (const each of all) each.heartbeat()
      }, heartbeat).unref()
    },

    delete(stream) {
      const id = getSessionKey(stream) ?? ''
      const sessionStreams = bySession.get(id)
      if (sessionStreams?.delete(stream) && sessionStreams.size === 0) bySession.delete(id)

      all.delete(stream)
      if (isWorkerd) clearInterval(ownTimers.get(stream))
      ownTimers.delete(stream)
      if (all.size > 0) return
      clearInterval(timer)
      timer = undefined
    },

    addBody(body, stop) {
      // A Worker has no shutdown, and may drop a request without closing its body.
      if (isWorkerd || body.destroyed) return
      bodies.set(body, stop)
      body.once('close', () => bodies.delete(body))
    },

    finish() {
      unfinished--
    },

    reauthorizeSession(id) {
      // On Workers, one request cannot write to the stream of another. Each stream checks its caller again by itself.
      if (isWorkerd) return
      for (const stream of bySession.get(id ?? '') ?? []) stream.reauthorize()
    },

    async close() {
      const deadline = Date.now() + Math.min(gracePeriod, limits.shutdown)

      while (all.size + bodies.size > 0) {
        if (Date.now() >= deadline) for (const stop of bodies.values()) stop()
        for (const stream of all)
          if (stream.progress.isResumable || Date.now() >= deadline) stream.stop(createShutdownFailure())
        if (all.size + bodies.size > 0) await sleep(20)
      }

      // The functions' `finally` blocks may still need the app's dependencies. The wait has a deadline, because a
      // function may ignore its abort signal.
      const cleanUpDeadline = Date.now() + cleanUpTimeout
      while (unfinished > 0 && Date.now() < cleanUpDeadline) await sleep(5)
    },
  }
}
