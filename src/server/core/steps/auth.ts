import { isObject } from '../../../contract/codec/checks.ts'
import type { Endpoint } from '../app/endpoint.ts'
import type { Call } from '../call/call.ts'
import type { User } from '../call/context.ts'
import { classifyName } from '../call/credential-names.ts'
import { CredentialWatch } from '../call/credential-watch.ts'
import type { Exchange } from '../call/exchange.ts'
import { fail, throwIfFailure } from '../call/failure.ts'
import { mapCallError } from '../call/outcome.ts'
import type { CallHandler } from '../call/pipeline.ts'
import type { Authenticate } from '../options/function-options.ts'
import { type CredentialAttempt, createRateLimits, type RateLimits } from './rate-limits.ts'
import { canRedirect, isEffect } from './render.ts'

interface AuthResult {
  user?: User | undefined
  /** The error that `authenticate` threw, or the failure that it returned. */
  rejection?: { error: unknown }
  /** Set unless `authenticate` reported an outage. */
  attempt?: CredentialAttempt | undefined
  /** Whether the result may depend on which function was called. If so, the other calls of a batch cannot reuse it. */
  isForOneCall?: boolean
  hasReadName?: boolean
  hasReadUrl?: boolean
}

/** Creates the step that authenticates the caller, applies the rate limits, and checks `auth` and `roles`. */
export function checkAuthAndRateLimits(endpoint: Endpoint, next: CallHandler): CallHandler {
  const limits = createRateLimits(endpoint)
  if (!endpoint.guards.authenticate && !limits) return next

  return async (call) => {
    await authorize(call, limits)
    if (call.hasTimedOut) throw call.signal.reason
    return next(call)
  }
}

/** Sets `call.user`. Throws if the caller is over a rate limit, or is not allowed to call the function. */
export async function authorize(call: Call, limits: RateLimits | undefined): Promise<void> {
  const { authenticate, needsUser, roles } = call.endpoint.guards
  const chosenUser = call.exchange.request.user
  const {
    user,
    rejection,
    attempt,
    hasReadName = false,
    hasReadUrl = false,
  }: AuthResult = authenticate && !chosenUser ? await authenticateOnce(call, authenticate) : { user: chosenUser }
  call.user = user
  call.isAuthenticatedByName = hasReadName
  call.isAuthenticatedByUrl = hasReadUrl

  // The rate limits come before the checks below, so that rejected calls are counted too.
  if (limits && attempt?.watch.hasReadCredential) await limits.countAttempt(call, attempt)
  if (limits) await limits.count(call)

  if (call.input.refusesBadCredential && isBadCredential({ attempt, rejection }, call))
    throw fail('UNAUTHORIZED', { message: 'The credential is not valid, or has expired. Sign in again.' })
  if (rejection && (!isEffect(rejection.error) || canRedirect(call.endpoint))) throw rejection.error
  if (rejection || (needsUser && !user)) throw fail('UNAUTHORIZED', { message: 'Sign in first.' })
  if (!hasRoles(user, roles)) throw fail('FORBIDDEN', { message: 'You do not have a role that may do this.' })
}

export function hasRoles(user: User | undefined, roles: (readonly string[])[]): boolean {
  return roles.every((wanted) => wanted.some((role) => user?.roles?.includes(role)))
}

/**
 * Whether `authenticate` read a credential from a header, and found no user or threw, as token libraries do. A failure
 * that `authenticate` chose is left as it is. A stale cookie does not count, because its sender may not know of it.
 */
function isBadCredential({ attempt, rejection }: AuthResult, call: Call): boolean {
  if (!attempt?.isInvalid || attempt.watch.classifyAttempt() !== 'guess') return false

  const isChosen = rejection && !isEffect(rejection.error) && mapCallError(rejection.error, call).code !== 'INTERNAL'
  return !isChosen && hasCredentialHeader(call.exchange)
}

export function hasCredentialHeader({ request, environment }: Exchange): boolean {
  const names = [...request.headers().keys()]
  return names.some((name) => classifyName('header', name, environment.settings) === 'credential')
}

/** Authenticates once per batch. Later calls reuse the first call's result, unless it may apply only to that call. */
function authenticateOnce(call: Call, authenticate: Authenticate): Promise<AuthResult> {
  const first = call.exchange.once(authenticate, () => ({ call, identity: runAuthenticate(call, authenticate) }))
  if (first.call === call) return first.identity
  return first.identity.then((identity) => (identity.isForOneCall ? runAuthenticate(call, authenticate) : identity))
}

async function runAuthenticate(call: Call, authenticate: Authenticate): Promise<AuthResult> {
  let hasReadName = false
  let hasReadUrl = false
  let user: User | undefined
  let rejection: AuthResult['rejection']

  const watchedCall = new Proxy(call, {
    get(_, key: keyof Call & string) {
      hasReadName ||= key === 'name'
      hasReadUrl ||= key === 'url'
      const value = call[key]
      return typeof value === 'function' ? value.bind(call) : value
    },
  })

  const watch = new CredentialWatch(call.exchange)
  call.credentialWatch = watch

  try {
    const found = throwIfFailure(await authenticate(watchedCall))
    user = found ? toUser(found) : undefined
  } catch (error) {
    rejection = { error }
  }

  call.credentialWatch = undefined
  call.exchange.noteCallerRead(user !== undefined)

  const isAttempt = !(rejection && isOutage(rejection.error, call))
  return {
    user,
    rejection,
    hasReadName,
    hasReadUrl,
    attempt: isAttempt ? { isInvalid: !user, watch } : undefined,
    // A per-call dependency can also read the function's name, and it is disposed with its call. The abort signal also
    // belongs to one call, so a result after a timeout is not shared.
    isForOneCall: hasReadName || call.dependencyValues !== undefined || call.hasTimedOut,
  }
}

/**
 * Returns whether `authenticate` reported an outage with a 5xx failure, which does not count as a failed attempt. An
 * unexpected error does count, because token libraries throw on an invalid token.
 */
function isOutage(error: unknown, call: Call): boolean {
  if (isEffect(error)) return false

  const { code, status } = mapCallError(error, call)
  return status >= 500 && code !== 'INTERNAL'
}

/**
 * Validates what `authenticate` returned. Rate limits and caches identify a user by id. `roles` must be an array,
 * because `includes` on a string would match a substring.
 */
function toUser(found: unknown): User {
  if (!isUser(found)) {
    throw new TypeError(
      'authenticate must return undefined or a user. A user has an id that is a string or a number, and any roles in an array.',
    )
  }
  return found
}

export function isUser(value: unknown): value is User {
  return isObject(value) && ['string', 'number'].includes(typeof value.id) && Array.isArray(value.roles ?? [])
}
