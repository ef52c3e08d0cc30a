import type { FetchRequest } from '../fetch/request.ts'

/** The idle timeout that each renewal sets. Bun measures the timeout in steps of four seconds. */
const timeoutSeconds = 12

export interface KeepAlive {
  hold(request: FetchRequest): void
  release(request: FetchRequest): void
}

/**
 * Keeps connections open during slow calls and quiet streams. Bun closes a connection that is idle for ten seconds.
 * Turning the timeout off for a request would let its connection stay idle forever afterwards, so the timeout is
 * instead renewed between `hold` and `release`.
 */
export function createKeepAlive(): KeepAlive {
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
