import { getOwn } from '../../contract/codec/checks.ts'
import { Invalid } from '../../contract/codec/invalid.ts'
import { parseJsonSafely } from '../../contract/codec/safe-parse.ts'
import { Call } from '../../server/core/call/call.ts'
import { Exchange, type IncomingRequest } from '../../server/core/call/exchange.ts'
import { fail } from '../../server/core/call/failure.ts'
import { runStandalone } from '../../server/core/call/standalone-auth.ts'
import { type Decoded, getNamedInput } from '../../server/core/input/input.ts'
import { authorize } from '../../server/core/steps/auth.ts'
import { runAuthorizers } from '../../server/core/steps/authorization.ts'
import { createRateLimits, type RateLimits } from '../../server/core/steps/rate-limits.ts'
import { applySchemas } from '../../server/core/steps/validation.ts'
import { getIssuerGuards, type Issuer } from '../pages/issuers.ts'
import { isHtmxRequest } from '../pages/page-rendering.ts'

/**
 * Throws unless the caller passes the `authenticate`, `auth`, `roles` and `authorize` of each issuer. Returns the
 * issuers with the users that they now have. If the call is a stream, it repeats this check whenever it authenticates
 * its caller again.
 */
export async function authorizeIssuers(issuers: Issuer[], call: Call): Promise<Issuer[]> {
  const authorized: Issuer[] = []
  for (const issuer of issuers) authorized.push(await authorizeIssuer(issuer, call, createGuessLimits(issuer)))

  const revocable = authorized.filter((issuer) => issuer.user || getIssuerGuards(issuer).authorizers.length > 0)
  if (revocable.length > 0) call.reauthorizeIssuers = (fresh) => reauthorizeIssuers(revocable, fresh)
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
  if (!guards.authenticate && guards.authorizers.length === 0) return issuer

  // The callee decides whether a guard's redirect can be sent, or only means a refusal.
  const { render, returnsStream } = call.endpoint
  const exchange = issuer.target === undefined ? call.exchange : createExchangeAt(issuer.target, call.exchange)
  const check = new Call({ ...issuer.endpoint, guards, render, returnsStream }, exchange, {})
  check.parent = call
  Object.defineProperty(check, 'signal', { get: () => call.signal })

  try {
    await runStandalone(check, async () => {
      await authorize(check, limits)
      if (guards.authorizers.length > 0) await authorizeInput(issuer, check)
    })
  } finally {
    // An unexpected error from `authenticate` has already been logged, and must not be logged again.
    call.mappedError = check.mappedError
    call.exchange.noteCallerRead(exchange.hasIdentifiedCaller)
  }
  return { ...issuer, user: check.user, target: check.isAuthenticatedByUrl ? exchange.request.target : undefined }
}

/** Runs an issuer's `authorize` with the same values as when the issuer rendered its markup. */
async function authorizeInput(issuer: Issuer, check: Call): Promise<void> {
  check.decoded = decodeIssuerInput(issuer)
  if (!check.decoded) throw createOutdatedFailure(check)

  await applySchemas(check)
  await runAuthorizers(getNamedInput(check.decoded), check)
}

/** Returns undefined if the token is from a version of the app in which the issuer had other parameters or no `authorize`. */
function decodeIssuerInput({ endpoint, input }: Issuer): Decoded | undefined {
  const byName = parseJsonSafely(input || '{}') as Record<string, unknown>

  for (const overload of endpoint.overloads) {
    const names = overload.signature.parameters.map(({ name }) => name)
    const fitsNames = input ? Object.keys(byName).every((name) => names.includes(name)) : names.length === 0
    const sent = names.map((name) => getOwn(byName, name))
    const values = fitsNames && overload.codec.decode(sent)
    if (values && !(values instanceof Invalid)) return { overload, values, sent }
  }
  return undefined
}

/** Without JavaScript, the failure is a page of its own. Reloading that page would send the same form again. */
export function createOutdatedFailure({ exchange }: Call): unknown {
  const staysOnPage = isHtmxRequest(exchange) || exchange.request.isSocket
  const message = staysOnPage
    ? 'This page is out of date. Reload it.'
    : 'The page is out of date. Go back, and reload it.'
  return fail('FORBIDDEN', { message })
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
