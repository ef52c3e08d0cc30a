import type { Exchange, Reply } from '../core/call/exchange.ts'

/**
 * Starts timing a request, and returns the function that logs its reply. The query string is not logged, because it may
 * contain secrets.
 */
export function startRequestLog(exchange: Exchange, path: string): (reply: Reply) => Reply {
  const started = performance.now()
  const { method } = exchange.request
  const { ip } = exchange.origin
  const calls: string[] = []
  exchange.calls = calls

  return (reply) => {
    const { status } = reply
    const duration = Math.round((performance.now() - started) * 10) / 10
    const shown = calls.length > 5 ? [...calls.slice(0, 5), `and ${calls.length - 5} more`] : calls
    const message = `${method} ${path.replace(/\p{Cc}/gu, encodeURIComponent)} ${status} ${duration} ms${calls.length > 0 ? ` (${shown.join(', ')})` : ''}`

    try {
      exchange.environment.settings.logger.info(
        { method, path, status, duration, ip, requestId: exchange.id, calls },
        message,
      )
    } catch {
      // A broken logger has no way to report its error, and the client must still get the reply.
    }
    return reply
  }
}
