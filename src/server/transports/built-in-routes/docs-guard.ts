import { group } from '../../core/app/definitions.ts'
import { createEndpoint, type Endpoint } from '../../core/app/endpoint.ts'
import { Call } from '../../core/call/call.ts'
import type { Exchange } from '../../core/call/exchange.ts'
import { type FailureOutcome, mapCallError } from '../../core/call/outcome.ts'
import { runStandalone } from '../../core/call/standalone-auth.ts'
import type { Settings } from '../../core/options/settings.ts'
import { authorize } from '../../core/steps/auth.ts'
import { createRateLimits } from '../../core/steps/rate-limits.ts'
import { createProblemReply, createReply, type Route } from '../replies.ts'

type DocsCheck = (exchange: Exchange) => Promise<FailureOutcome | undefined>

const checks = new WeakMap<Settings, DocsCheck>()

/**
 * Returns a wrapper that protects a route with the authentication and roles of the `docs` option. Throws if the app has
 * no way to authenticate a caller.
 */
export function createDocsGuard(settings: Settings): (route: Route) => Route {
  const { docs, signInPage, paths } = settings
  if (typeof docs !== 'object') return (route) => route
  const check = getDocsCheck(settings, docs)

  return (route) => async (exchange) => {
    const failure = await check(exchange)
    if (!failure) return route(exchange)

    const isPageVisit = exchange.request.method === 'GET' && exchange.request.header('accept')?.includes('text/html')
    if (failure.code !== 'UNAUTHORIZED' || !isPageVisit || !signInPage || docs.authenticate)
      return createProblemReply(exchange, failure)

    exchange.setHeader('location', `${paths.base}${signInPage}?next=${encodeURIComponent(exchange.request.target)}`)
    return createReply(exchange, 303, 'text/plain', '')
  }
}

/** Returns the failure for a caller who does not pass the authentication and roles of the `docs` option. */
export async function checkDocsAccess(settings: Settings, exchange: Exchange): Promise<FailureOutcome | undefined> {
  const { docs } = settings
  return typeof docs === 'object' ? getDocsCheck(settings, docs)(exchange) : undefined
}

function getDocsCheck(settings: Settings, docs: Extract<Settings['docs'], object>): DocsCheck {
  const check = checks.get(settings) ?? createDocsCheck(settings, docs)
  checks.set(settings, check)
  return check
}

function createDocsCheck(settings: Settings, docs: Extract<Settings['docs'], object>): DocsCheck {
  const signatures = [{ parameters: [], result: { kind: 'null' as const }, failures: [] }]
  const tree = group({ docs: (): void => {} }, { ...docs, auth: true })
  const endpoint = createEndpoint(tree, { path: ['docs'], signatures }, [], { types: {}, settings }) as Endpoint
  // Failed authentication counts towards the rate limit, as it does everywhere. Reading the docs does not count, so the
  // reader can still try the API's calls.
  const rateLimits = createRateLimits(endpoint)
  const limits = rateLimits && { ...rateLimits, count: async (): Promise<void> => {} }

  return async (exchange) => {
    const call = new Call(endpoint, exchange, {})
    exchange.setHeader('cache-control', 'private, no-store')

    try {
      await runStandalone(call, () => authorize(call, limits))
      return undefined
    } catch (error) {
      return mapCallError(error, call)
    }
  }
}
