import type { FetchRequest } from '../fetch/request.ts'

/** Seconds that a connection is given at each renewal. Bun counts them in steps of four. */
const timeoutSeconds = 12

export interface KeepAlive {
  hold(request: FetchRequest): void
  release(request: FetchRequest): void
}

/**
 * Bun drops a connection that is silent for ten seconds, as a slow call or a quiet stream is. Turning that off for a
 * request would leave its connection idle for ever afterwards, so the time is renewed while the request is held.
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
