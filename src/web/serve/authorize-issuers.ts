import { Call } from '../../server/core/call/call.ts'
import { Exchange, type IncomingRequest } from '../../server/core/call/exchange.ts'
import { fail } from '../../server/core/call/failure.ts'
import { runStandalone } from '../../server/core/call/standalone-auth.ts'
import { authorize } from '../../server/core/steps/auth.ts'
import { createRateLimits, type RateLimits } from '../../server/core/steps/rate-limits.ts'
import { getIssuerGuards, type Issuer } from '../pages/issuers.ts'

/**
 * Throws unless the caller passes the `authenticate`, `auth` and `roles` of each issuer. Returns the issuers with the
 * users that they now have. If the call is a stream, it repeats this check whenever it authenticates its caller again.
 */
export async function authorizeIssuers(issuers: Issuer[], call: Call): Promise<Issuer[]> {
  const authorized: Issuer[] = []
  for (const issuer of issuers) authorized.push(await authorizeIssuer(issuer, call, createGuessLimits(issuer)))

  const signedIn = authorized.filter(({ user }) => user)
  if (signedIn.length > 0) call.reauthorizeIssuers = (fresh) => reauthorizeIssuers(signedIn, fresh)
  return authorized
}

async function reauthorizeIssuers(issuers: Issuer[], call: Call): Promise<void> {
  for (const issuer of issuers) {
    const { user } = await authorizeIssuer(issuer, call, undefined)
    if (user?.id !== issuer.user?.id) throw fail('UNAUTHORIZED', { message: 'The user of this stream has signed out.' })
  }
}

async function authorizeIssuer(issuer: Issuer, call: Call, limits: RateLimits | undefined): Promise<Issuer> {
  const guards = getIssuerGuards(issuer)
  if (!guards.authenticate) return issuer

  // The callee decides whether a redirect from `authenticate` can be sent, or only means that nobody is signed in.
  const { render, returnsStream } = call.endpoint
  const exchange = issuer.target === undefined ? call.exchange : createExchangeAt(issuer.target, call.exchange)
  const check = new Call({ ...issuer.endpoint, guards, render, returnsStream }, exchange, {})
  check.parent = call
  Object.defineProperty(check, 'signal', { get: () => call.signal })

  try {
    await runStandalone(check, () => authorize(check, limits))
  } finally {
    // An unexpected error from `authenticate` has already been logged, and must not be logged again.
    call.mappedError = check.mappedError
    call.exchange.noteCallerRead(exchange.hasIdentifiedCaller)
  }
  return { ...issuer, user: check.user, target: check.isAuthenticatedByUrl ? exchange.request.target : undefined }
}

/**
 * A call is not a visit of its page, so it does not count towards the page's rate limit. A wrong credential does count.
 * Otherwise an action would be a way to guess the page's password without any limit.
 */
function createGuessLimits({ endpoint }: Issuer): RateLimits | undefined {
  const limits = createRateLimits(endpoint)
  return limits && { ...limits, count: async () => {} }
}

/** Creates an exchange for the same request with another URL. Both exchanges set the headers of one response. */
function createExchangeAt(target: string, original: Exchange): Exchange {
  const request = new Proxy(original.request, {
    get(source, key: keyof IncomingRequest) {
      const value = key === 'target' ? target : source[key]
      return typeof value === 'function' ? value.bind(source) : value
    },
  })
  const exchange = new Exchange(request, original.environment)
  original.replyHeaders ??= {}
  return Object.assign(exchange, { replyHeaders: original.replyHeaders, openedAt: original.openedAt })
}
