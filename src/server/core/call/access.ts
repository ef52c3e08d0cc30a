// Finds out which functions a caller may call, without calling any. The answer grants nothing: each call is still checked.

import type { Endpoint } from '../app/endpoint.ts'
import type { Authenticate } from '../options/function-options.ts'
import type { CallerAccess } from '../plugin-api/http-types.ts'
import { authorize, hasCredentialHeader, hasRoles } from '../steps/auth.ts'
import { createRateLimits } from '../steps/rate-limits.ts'
import { Call } from './call.ts'
import type { User } from './context.ts'
import type { Exchange } from './exchange.ts'
import { type FailureOutcome, mapCallError } from './outcome.ts'
import { runStandalone } from './standalone-auth.ts'

interface Identity {
  user?: User | undefined
  failure?: FailureOutcome
  /** Whether the identity holds for every function with the same `authenticate`. */
  isShared: boolean
}

/** Returns the endpoints whose `auth` and `roles` the caller meets, or the failure that refuses the caller altogether. */
export async function checkAccess(endpoints: Endpoint[], exchange: Exchange): Promise<CallerAccess | FailureOutcome> {
  const shared = new Map<Authenticate | undefined, Identity>()
  const allowed = new Set<Endpoint>()
  let isSignedIn = false
  let refusal: FailureOutcome | undefined

  // A wrong guess counts against the limits of the first endpoint. If an endpoint has no limit of its own, a guesser
  // would choose that one, so counting against another would only lock out its users.
  const hasOwnLimit = ({ options }: Endpoint): number => Number(options.rateLimit !== undefined)

  for (const endpoint of endpoints.toSorted((one, other) => hasOwnLimit(one) - hasOwnLimit(other))) {
    const { authenticate, needsUser, roles } = endpoint.guards
    const identity = shared.get(authenticate) ?? (await identifyCaller(endpoint, exchange))
    const { user, failure } = identity
    if (identity.isShared) shared.set(authenticate, identity)
    if (failure && isTemporary(failure)) return failure

    refusal ??= failure
    isSignedIn ||= user !== undefined
    if (!failure && (user || !needsUser) && hasRoles(user, roles)) allowed.add(endpoint)
  }

  // A credential that one `authenticate` refuses may be meant for another.
  if (refusal && !isSignedIn && hasCredentialHeader(exchange)) return refusal
  return { kind: 'access', allowed: endpoints.filter((each) => allowed.has(each)).map(({ name }) => name), isSignedIn }
}

async function identifyCaller(endpoint: Endpoint, exchange: Exchange): Promise<Identity> {
  if (!endpoint.guards.authenticate) return { isShared: true }

  const guards = { ...endpoint.guards, needsUser: false, roles: [] }
  const call = new Call({ ...endpoint, guards }, exchange, { refusesBadCredential: true })
  const limits = createRateLimits(endpoint)

  try {
    // A guess at a credential is counted, but no call is, because none is made.
    await runStandalone(call, () => authorize(call, limits && { ...limits, count: async () => {} }))
    return { user: call.user, isShared: !call.isAuthenticatedByName }
  } catch (error) {
    return { failure: mapCallError(error, call), isShared: !call.isAuthenticatedByName }
  }
}

/** Whether a failure says nothing about what the caller may do, so that a list made from it would be wrong. */
function isTemporary({ code, status }: FailureOutcome): boolean {
  return status === 429 || (status >= 500 && code !== 'INTERNAL')
}
