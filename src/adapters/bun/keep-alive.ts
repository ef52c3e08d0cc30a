import type { Limits } from '../../server/core/options/limits.ts'
import type { FetchRequest } from '../fetch/request.ts'

/** In seconds. Bun rejects a longer idle timeout. */
export const maxIdleTimeout = 255
/** Bun measures idle time in steps of this many seconds, so a timeout can end that much too early. */
const timerStep = 4

export interface KeepAlive {
  hold(request: FetchRequest): void
  release(request: FetchRequest): void
}

/**
 * Converts `limits.keepAlive` to Bun's idle timeout. A time that is too long for Bun becomes 0, which means no timeout,
 * because closing a connection too early would fail a load balancer's request.
 */
export function toIdleTimeout(keepAlive: number): number {
  const seconds = Math.ceil(keepAlive / 1000) + timerStep
  return seconds > maxIdleTimeout ? 0 : seconds
}

/**
 * Keeps connections open during slow calls and quiet streams. Bun closes a connection that is idle for ten seconds.
 * Turning the timeout off for a request would let its connection stay idle forever afterwards, so the timeout is
 * instead renewed between `hold` and `release`.
 */
export function createKeepAlive({ keepAlive }: Limits): KeepAlive {
  const timeoutSeconds = toIdleTimeout(keepAlive)
  const held = new Set<FetchRequest>()
  let timer: NodeJS.Timeout | undefined

  function renew(): void {
    for (const { server, request } of held) server?.timeout?.(request, timeoutSeconds)
    if (held.size > 0) return

    clearInterval(timer)
    timer = undefined
  }

  return {
    hold(request) {
      if (!request.server?.timeout) return
      held.add(request)
      timer ??= setInterval(renew, 1000).unref()
    },

    release: (request) => void held.delete(request),
  }
}
