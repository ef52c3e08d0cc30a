// Admission outside the pipeline: for a socket as it opens, and for a stream that goes on for long.

import type { Endpoint } from '../app/endpoint.ts'
import { Call } from '../call/call.ts'
import { runCleanUps } from '../call/clean-up.ts'
import { Exchange } from '../call/exchange.ts'
import { fail } from '../call/failure.ts'
import { type Refusal, refusalFor } from '../call/outcome.ts'
import type { CallHandler } from '../call/pipeline.ts'
import type { Settings } from '../options/settings.ts'
import { admit, checkAuthAndRateLimits } from './admission.ts'

/** Throws unless a stream's caller is still the same user, with the roles that it needs. Nothing known from before is used. */
export async function reauthorizeCall(call: Call): Promise<void> {
  const { request, environment, isDirect } = call.exchange
  const fresh = new Call(call.endpoint, new Exchange(request, environment, isDirect), {})
  fresh.exchange.openedAt = call.exchange.openedAt
  // A signal of its own would leave a listener on the request for each check.
  Object.defineProperty(fresh, 'signal', { value: call.signal })

  await runAlone(fresh, (each) => admit(each, undefined))
  if (fresh.user?.id !== call.user?.id)
    throw fail('UNAUTHORIZED', { message: 'The user of this stream has signed out.' })
  call.user = fresh.user
}

/**
 * Opening a socket counts as a call to the app's rate limit, and is refused where no call on it could be let in.
 * It lets nobody in: each call is still checked by itself.
 */
export function createDoorCheck(
  endpoints: Endpoint[],
  settings: Settings,
): (exchange: Exchange) => Promise<Refusal | undefined> {
  const sharesAuthenticate = endpoints.every(({ guards }) => guards.authenticate === settings.authenticate)
  const authenticate = sharesAuthenticate ? settings.authenticate : undefined
  // A page cannot see why a socket was refused, so a live region is told by its own call.
  const isAllProtected = endpoints.length > 0 && endpoints.every(({ guards, present }) => guards.needsUser && !present)

  return async (exchange) => {
    const needsUser =
      authenticate !== undefined && (isAllProtected || exchange.request.header('authorization') !== undefined)
    const guards = { authenticate, needsUser, roles: [], middleware: [], validators: [] }
    const upgradeEndpoint: Endpoint = { ...(endpoints[0] as Endpoint), name: 'rpc.open', options: {}, guards, settings }
    const call = new Call(upgradeEndpoint, exchange, {})

    try {
      await runAlone(
        call,
        checkAuthAndRateLimits(upgradeEndpoint, () => undefined),
      )
      return undefined
    } catch (error) {
      return refusalFor(error, call)
    }
  }
}

/** As in a call, it has a timeout, and what it asks for is freed afterwards. */
export async function runAlone(call: Call, run: CallHandler): Promise<void> {
  const { logger, limits } = call.endpoint.settings
  const { timeout } = limits
  const work = (async () => run(call))().finally(() => runCleanUps(call.cleanUps ?? [], logger, `after ${call.name}`))
  let timer: NodeJS.Timeout | undefined

  await new Promise((resolve, reject) => {
    work.then(resolve, reject)
    if (timeout !== Infinity)
      timer = setTimeout(
        () => reject(fail('TIMEOUT', { message: 'Finding out who is calling took too long.' })),
        timeout,
      )
  }).finally(() => clearTimeout(timer))
}
