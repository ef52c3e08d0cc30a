import type { Exchange } from '../../core/call/exchange.ts'

/** Loads @fastify/send, which is an optional part. An app with static folders cannot start without that part. */
export function loadSend({ environment }: Exchange): Promise<typeof import('@fastify/send')> {
  return environment.settings.parts.staticFiles?.loadSend() as ReturnType<typeof loadSend>
}
