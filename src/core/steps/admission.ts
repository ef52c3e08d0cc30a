import { isObject } from '../../codec/checks.ts'
import type { Call } from '../call.ts'
import type { User } from '../context.ts'
import type { Endpoint } from '../endpoint.ts'
import { type Failure, fail, isFailure } from '../failure.ts'
import type { Authenticate } from '../function-options.ts'
import type { Run } from '../pipeline.ts'
import { createRateLimits } from './rate-limits.ts'

interface Identity {
  user: User | undefined
  /** `authenticate` itself refused the caller. */
  failure: Failure | undefined
  /** It went by something that a caller could guess at: a token, and not a signed session. */
  sawCredentials: boolean
}

const nobody: Identity = { user: undefined, failure: undefined, sawCredentials: false }

/** Who is calling, whether they may, and whether they have called too often. */
export function admission(endpoint: Endpoint, next: Run): Run {
  const { authenticate, needsUser, roles } = endpoint.guards
  const limits = createRateLimits(endpoint)
  if (!authenticate && !limits) return next

  return async (call) => {
    const identity = authenticate ? await call.exchange.once(authenticate, () => identify(call, authenticate)) : nobody
    const { user, failure } = identity
    call.user = user

    // A call is counted before it is refused, so that being refused is no way to try for free.
    if (limits && identity.sawCredentials) await limits.countGuess(call, user === undefined)
    if (limits) await limits.count(call)

    if (failure) throw failure
    if (needsUser && !user) throw fail('UNAUTHORIZED', { message: 'Sign in first.' })
    if (!roles.every((wanted) => wanted.some((role) => user?.roles?.includes(role)))) {
      throw fail('FORBIDDEN', { message: 'You do not have a role that may do this.' })
    }
    return next(call)
  }
}

async function identify(call: Call, authenticate: Authenticate): Promise<Identity> {
  let found: unknown
  try {
    found = await authenticate(call)
  } catch (error) {
    // An error that the app maps to a failure, such as that of a token library, is a refusal like any other.
    found = isFailure(error) ? error : call.endpoint.settings.mapError?.(error, call)
    if (!isFailure(found) || found.details.status >= 500) throw error
  }

  const sawCredentials = call.hasReadRequest
  if (isFailure(found)) return { user: undefined, failure: found, sawCredentials }
  return { user: found ? asUser(found) : undefined, failure: undefined, sawCredentials }
}

/** Limits and caches tell users apart by id, and a role must never match a part of a string. */
function asUser(found: unknown): User {
  if (!isObject(found) || !['string', 'number'].includes(typeof found.id) || !Array.isArray(found.roles ?? [])) {
    throw new TypeError(
      'authenticate must give nothing, or an object with an id that is a string or a number, and any roles as an array.',
    )
  }
  return found as unknown as User
}
