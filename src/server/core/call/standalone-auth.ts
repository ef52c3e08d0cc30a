// Authentication and authorization outside the pipeline: for a WebSocket upgrade, and for a long-running stream.

import type { Endpoint } from '../app/endpoint.ts'
import type { Settings } from '../options/settings.ts'
import { authorize, checkAuthAndRateLimits } from '../steps/auth.ts'
import { Call } from './call.ts'
import { endCall } from './clean-up.ts'
import { Exchange } from './exchange.ts'
import { fail } from './failure.ts'
import { type FailureOutcome, mapCallError } from './outcome.ts'
import type { CallHandler } from './pipeline.ts'

/**
 * Authenticates a stream's caller again, without any cached data. Throws unless the caller is still the same user,
 * still has the required roles, and still passes `authorize`.
 */
export async function reauthorizeCall(call: Call): Promise<void> {
  const { request, environment, isDirect } = call.exchange
  const fresh = new Call(call.endpoint, new Exchange(request, environment, isDirect), {})
  fresh.parent = call
  fresh.exchange.openedAt = call.exchange.openedAt
  // The check reuses the stream's signal, because a new signal would leave one more listener on the request each time.
  Object.defineProperty(fresh, 'signal', { value: call.signal })

  try {
    await runStandalone(fresh, async () => {
      await authorize(fresh, undefined)
      if (fresh.user?.id !== call.user?.id)
        throw fail('UNAUTHORIZED', { message: 'The user of this stream has signed out.' })
      await call.reauthorizeInput?.(fresh)
    })
    await call.reauthorizeIssuers?.(fresh)
  } finally {
    // An error that is already mapped must not be logged again, or be encoded as one of the function's own failures.
    call.mappedError = fresh.mappedError ?? call.mappedError
  }
  call.user = fresh.user
}

/**
 * Creates the check for a WebSocket upgrade. An upgrade counts as one call towards the app's rate limit, and is
 * rejected if no call on the socket could be authorized. Passing this check grants nothing: each call on the socket is
 * still authorized separately.
 */
export function authorizeUpgrade(
  endpoints: Endpoint[],
  settings: Settings,
): (exchange: Exchange) => Promise<FailureOutcome | undefined> {
  const sharesAuthenticate = endpoints.every(({ guards }) => guards.authenticate === settings.authenticate)
  const authenticate = sharesAuthenticate ? settings.authenticate : undefined
  // A browser does not tell a page why an upgrade was rejected. So a socket for live regions is allowed to open, and
  // each region gets the failure from its own call.
  const isForLiveRegions = endpoints.some(({ render }) => render)
  const isAllProtected = endpoints.length > 0 && endpoints.every(({ guards }) => guards.needsUser)

  return async (exchange) => {
    const needsUser =
      authenticate !== undefined &&
      !isForLiveRegions &&
      (isAllProtected || exchange.request.header('authorization') !== undefined)
    const guards = { authenticate, needsUser, roles: [], authorizers: [], middleware: [], validators: [] }
    const upgradeEndpoint: Endpoint = { ...(endpoints[0] as Endpoint), name: 'rpc.open', options: {}, guards, settings }
    const call = new Call(upgradeEndpoint, exchange, {})

    try {
      await runStandalone(
        call,
        checkAuthAndRateLimits(upgradeEndpoint, () => undefined),
      )
      return undefined
    } catch (error) {
      return mapCallError(error, call)
    }
  }
}

/**
 * Runs a handler outside `invoke`. As in a normal call, the handler has a timeout, and its clean-ups run afterwards.
 */
export async function runStandalone(call: Call, run: CallHandler): Promise<void> {
  const { timeout } = call.endpoint.settings.limits
  const work = (async () => run(call))().finally(() => endCall(call))
  let timer: NodeJS.Timeout | undefined

  await new Promise((resolve, reject) => {
    work.then(resolve, reject)
    if (timeout !== Infinity)
      timer = setTimeout(() => reject(fail('TIMEOUT', { message: 'Checking the caller took too long.' })), timeout)
  }).finally(() => clearTimeout(timer))
}
