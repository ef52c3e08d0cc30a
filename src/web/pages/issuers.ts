// The issuers of a call are the page and the guarded actions that a visitor went through to receive its markup. The
// call must pass their `authenticate`, `auth`, `roles` and `authorize` again, so that a button stops working when its
// page does.

import type { Endpoint } from '../../server/core/app/endpoint.ts'
import type { Call } from '../../server/core/call/call.ts'
import type { User } from '../../server/core/call/context.ts'
import type { Guards } from '../../server/core/options/guards.ts'
import { isPage } from './routes.ts'
import { takesSecret } from './secret-names.ts'

export interface Issuer {
  endpoint: Endpoint
  /** The user that the endpoint's `authenticate` found. */
  user: User | undefined
  /** The path and query of the issuer's request. Set only if a guard read `ctx.url`, and so needs it again. */
  target: string | undefined
  /**
   * The input that passed the endpoint's `authorize`, as JSON. It is `false` if the markup does not depend on that
   * `authorize`, as on an error page. It is undefined if the endpoint had no `authorize` when the markup was rendered.
   */
  input?: string | false | undefined
  /** True for the error page of a caller whom the endpoint refused. Only `authenticate` then applies. */
  wasRefused: boolean
}

/** What the calls in an action's markup inherit from the token that called the action. */
export interface Inheritance {
  issuers: Issuer[]
  /** True if the chain of calls began with a token of format 1, which does not name its page. */
  isLegacy: boolean
}

const inheritances = new WeakMap<Call, Inheritance>()
const refusedCalls = new WeakSet<Call>()

export function setInheritance(call: Call, inheritance: Inheritance): void {
  inheritances.set(call, inheritance)
}

/**
 * Records that a call renders an error page for a caller who has not passed the endpoint's guards. The calls on that
 * page, such as a sign-out button in the layout, must still work for that caller.
 */
export function markRefused(call: Call): void {
  refusedCalls.add(call)
}

/** Returns the issuers of every call in the markup that `call` renders. */
export function findInheritance(call: Call): Inheritance {
  const { endpoint, user, exchange } = call
  const authorizedInput = call.authorizedInput && mayShowInput(endpoint) ? call.authorizedInput : undefined
  const { issuers = [], isLegacy = false } = inheritances.get(call) ?? {}
  const wasRefused = refusedCalls.has(call)

  // A page is named even if it has no guards, because a later deployment may give it some.
  const isIssuer = wasRefused
    ? user !== undefined
    : isPage(endpoint) || authorizedInput !== undefined || addsGuards(call, issuers)
  if (!isIssuer) return { issuers, isLegacy }

  const target = call.isAuthenticatedByUrl ? exchange.request.target : undefined
  const input = endpoint.guards.authorizers.length > 0 ? (authorizedInput ?? false) : undefined
  // An action whose markup calls it again keeps only its latest input. Otherwise the token would grow with each call.
  const earlier = authorizedInput ? issuers.filter((issuer) => issuer.endpoint !== endpoint) : issuers
  return { issuers: [...earlier, { endpoint, user, target, input, wasRefused }], isLegacy }
}

/** A token can be read. A page's input is already in its URL, but an action's password must not go into markup. */
function mayShowInput(endpoint: Endpoint): boolean {
  return isPage(endpoint) || !takesSecret(endpoint)
}

export function getIssuerGuards({ endpoint: { guards }, input, wasRefused }: Issuer): Guards {
  if (wasRefused) return { ...guards, needsUser: false, roles: [], authorizers: [] }
  return input === false ? { ...guards, authorizers: [] } : guards
}

/**
 * Whether an action checks anything that its issuers do not. Leaving out the other actions keeps a token short, however
 * many actions follow each other.
 */
function addsGuards({ endpoint, user }: Call, issuers: Issuer[]): boolean {
  const { authenticate, needsUser, roles } = endpoint.guards
  if (!authenticate) return false

  const checked = issuers
    .filter((issuer) => issuer.endpoint.guards.authenticate === authenticate && issuer.user?.id === user?.id)
    .map(getIssuerGuards)
  if (checked.length === 0 || (needsUser && !checked.some((guards) => guards.needsUser))) return true

  const checkedRoles = checked.flatMap((guards) => guards.roles)
  return !roles.every((allowed) => checkedRoles.some((list) => list.every((role) => allowed.includes(role))))
}
