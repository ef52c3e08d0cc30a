import { Readable } from 'node:stream'
import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Environment } from '../../server/core/app/environment.ts'
import type { Reply } from '../../server/core/call/exchange.ts'
import type { FetchRequest } from './request.ts'

/**
 * Resolves when nothing is left of a request: its reply has been sent, and its background work is done. A serverless host
 * stops the code as soon as it has the response, unless it is given this promise.
 */
export async function waitForRequestEnd(
  pending: object | Promise<object>,
  request: FetchRequest,
  { background }: Environment,
): Promise<void> {
  const { body } = (await pending) as Partial<Reply>
  if (body instanceof Readable) {
    if (!body.closed) await new Promise((resolve) => body.once('close', resolve))
    // The end of a stream runs hooks and clean-ups, which may add work.
    await nextTurn()
  }
  await background.getPending(request)
}
