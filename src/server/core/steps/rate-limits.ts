import type { Endpoint } from '../app/endpoint.ts'
import type { Call } from '../call/call.ts'
import { fail } from '../call/failure.ts'
import type { RateLimit } from '../options/function-options.ts'
import { digest } from '../sessions/secrets.ts'

/** One check of credentials, which the calls of a batch may share. */
export interface CredentialAttempt {
  isInvalid: boolean
  /** What each limit said of it, so that it is counted there once. */
  limitChecks: Map<string, Promise<void>>
}

export interface RateLimits {
  /** Takes a token for the call from each limit, or throws `RATE_LIMITED`. */
  count(call: Call): Promise<void>
  /**
   * Wrong credentials are counted by address, apart from calls. Once they are used up, right ones are refused too:
   * otherwise a guesser could go on until the answer was something other than 429.
   */
  countAttempt(call: Call, attempt: CredentialAttempt): Promise<void>
}

/** The function's own limit goes first, so that a call that it refuses does not use up the app's. */
export function createRateLimits({ name, options, settings }: Endpoint): RateLimits | undefined {
  const limits = [
    ...(options.rateLimit ? [{ scope: JSON.stringify(name), rule: options.rateLimit }] : []),
    ...(settings.rateLimit ? [{ scope: 'app', rule: settings.rateLimit }] : []),
  ]
  if (limits.length === 0) return undefined

  return {
    async count(call) {
      // A stranger is about to be refused, and a key that counts on a user need not cope with one.
      const isUnauthenticated = call.endpoint.guards.needsUser && !call.user

      for (const { scope, rule } of limits) {
        const custom = rule.key && !isUnauthenticated ? await rule.key(call) : undefined
        await takeToken(call, `rate:${scope}:${getCallerKey(call, custom ?? '')}`, rule, true)
      }
    },

    async countAttempt(call, { isInvalid, limitChecks }) {
      for (const { scope, rule } of limits) {
        const key = `rate:${scope}:guess:${toNetwork(call.ip)}`
        if (!limitChecks.has(key)) limitChecks.set(key, takeToken(call, key, rule, isInvalid))
        await limitChecks.get(key)
      }
    },
  }
}

function getCallerKey(call: Call, custom: unknown): string {
  // Callers with a missing or blank key must not share one bucket, which any of them could empty.
  if (custom !== '') return `key:${digest(custom)}`
  return call.user ? `user:${call.user.id}` : `ip:${toNetwork(call.ip)}`
}

async function takeToken(call: Call, key: string, { limit, window }: RateLimit, spend: boolean): Promise<void> {
  const wait = await call.exchange.environment.store.take(key, limit, window, spend)
  if (wait === 0) return

  const retryAfter = Math.ceil(wait / 1000)
  call.exchange.setHeader('retry-after', String(retryAfter))
  throw fail('RATE_LIMITED', { message: `Too many calls. Try again in ${retryAfter} s.`, data: { retryAfter } })
}

/** One IPv6 subscriber has a whole /64 to choose addresses from. */
function toNetwork(ip = 'unknown'): string {
  if (!ip.includes(':')) return ip

  const [head = [], tail = []] = ip.split('::').map((half) => half.split(':').filter(Boolean))
  const groups = [...head, ...Array<string>(Math.max(8 - head.length - tail.length, 0)).fill('0'), ...tail]
  return groups
    .slice(0, 4)
    .map((group) => Number.parseInt(group, 16).toString(16))
    .join(':')
}
