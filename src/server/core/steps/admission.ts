import { isObject } from '../../../contract/codec/checks.ts'
import type { Endpoint } from '../app/endpoint.ts'
import type { Call } from '../call/call.ts'
import type { User } from '../call/context.ts'
import { fail, orThrow } from '../call/failure.ts'
import { refusalFor } from '../call/outcome.ts'
import type { CallHandler } from '../call/pipeline.ts'
import type { Authenticate } from '../options/function-options.ts'
import { isEffect } from './presenting.ts'
import { type CredentialAttempt, createRateLimits, type RateLimits } from './rate-limits.ts'

interface AuthResult {
  user?: User | undefined
  /** What `authenticate` threw, or the failure that it returned. */
  rejection?: { error: unknown }
  /** Set if it went by something that a caller could guess at: a token, and not a signed session. */
  attempt?: CredentialAttempt | undefined
  /** It may have depended on which function was called, so it says nothing of the others in a batch. */
  isForOneCall?: boolean
}

/** Who is calling, whether they may, and whether they have called too often. */
export function checkAuthAndRateLimits(endpoint: Endpoint, next: CallHandler): CallHandler {
  const limits = createRateLimits(endpoint)
  if (!endpoint.guards.authenticate && !limits) return next

  return async (call) => {
    await admit(call, limits)
    if (call.hasTimedOut) throw call.signal.reason
    return next(call)
  }
}

/** Sets the call's user, or throws the reason why it may not go on. */
export async function admit(call: Call, limits: RateLimits | undefined): Promise<void> {
  const { authenticate, needsUser, roles } = call.endpoint.guards
  const { user, rejection, attempt }: AuthResult = authenticate ? await authenticateOnce(call, authenticate) : {}
  call.user = user

  // A call is counted before it is refused, so that being refused is no way to try for free.
  if (limits && attempt) await limits.countAttempt(call, attempt)
  if (limits) await limits.count(call)

  if (rejection && (!isEffect(rejection.error) || canRedirect(call.endpoint))) throw rejection.error
  if (rejection || (needsUser && !user)) throw fail('UNAUTHORIZED', { message: 'Sign in first.' })
  if (!roles.every((wanted) => wanted.some((role) => user?.roles?.includes(role)))) {
    throw fail('FORBIDDEN', { message: 'You do not have a role that may do this.' })
  }
}

/** To any other function, a redirect from `authenticate` says only that the caller is not signed in. */
function canRedirect({ present, givesStream }: Endpoint): boolean {
  return present !== undefined && !givesStream
}

/** The calls of a batch share the first one's answer, wherever that is sure to be theirs too. */
function authenticateOnce(call: Call, authenticate: Authenticate): Promise<AuthResult> {
  const first = call.exchange.once(authenticate, () => ({ call, identity: runAuthenticate(call, authenticate) }))
  if (first.call === call) return first.identity
  return first.identity.then((identity) => (identity.isForOneCall ? runAuthenticate(call, authenticate) : identity))
}

async function runAuthenticate(call: Call, authenticate: Authenticate): Promise<AuthResult> {
  let hasReadName = false
  let user: User | undefined
  let rejection: AuthResult['rejection']

  const watchedCall = new Proxy(call, {
    get(_, key: keyof Call & string) {
      hasReadName ||= key === 'name'
      const value = call[key]
      return typeof value === 'function' ? value.bind(call) : value
    },
  })

  try {
    const found = orThrow(await authenticate(watchedCall))
    user = found ? toUser(found) : undefined
  } catch (error) {
    rejection = { error }
  }

  const isAttempt = call.hasReadCredentials && !(rejection && isOutage(rejection.error, call))
  return {
    user,
    rejection,
    attempt: isAttempt ? { isInvalid: !user, limitChecks: new Map() } : undefined,
    // A per-call dependency can read the name too, and does not outlive its call. Nor does the signal.
    isForOneCall: hasReadName || call.dependencyValues !== undefined || call.hasTimedOut,
  }
}

/** Token libraries throw on a bad token, so an unexpected error counts as a wrong guess. A declared outage does not. */
function isOutage(error: unknown, call: Call): boolean {
  if (isEffect(error)) return false

  const { code, status } = refusalFor(error, call)
  return status >= 500 && code !== 'INTERNAL'
}

/** Limits and caches tell users apart by id, and a role must never match a part of a string. */
function toUser(found: unknown): User {
  if (!isObject(found) || !['string', 'number'].includes(typeof found.id) || !Array.isArray(found.roles ?? [])) {
    throw new TypeError(
      'authenticate must give nothing, or an object with an id that is a string or a number, and any roles as an array.',
    )
  }
  return found as unknown as User
}
