import type { Endpoint } from '../app/endpoint.ts'
import type { Call } from '../call/call.ts'
import type { CredentialWatch } from '../call/credential-watch.ts'
import { fail } from '../call/failure.ts'
import type { RateLimit } from '../options/function-options.ts'

/** One run of `authenticate`. The calls of a batch may share an attempt. */
export interface CredentialAttempt {
  isInvalid: boolean
  watch: CredentialWatch
  /** The result of checking the attempt against each limit, by key, so that each limit counts the attempt only once. */
  limitChecks?: Map<string, Promise<void>>
}

export interface RateLimits {
  /** Takes one token from each limit's bucket, or throws `RATE_LIMITED`. */
  count(call: Call): Promise<void>
  /**
   * Counts invalid credentials by IP address, separately from calls. Once that limit is reached, valid credentials are
   * rejected too. Otherwise an attacker could keep guessing until the status was something other than 429.
   */
  countAttempt(call: Call, attempt: CredentialAttempt): Promise<void>
}

/**
 * Returns the endpoint's rate limits, if it has any. The function's own limit is checked first, so that a call that
 * exceeds it does not use up the app's limit.
 */
export function createRateLimits({ name, options, settings }: Endpoint): RateLimits | undefined {
  const limits = [
    ...(options.rateLimit ? [{ scope: JSON.stringify(name), rule: options.rateLimit }] : []),
    ...(settings.rateLimit ? [{ scope: 'app', rule: settings.rateLimit }] : []),
  ]
  if (limits.length === 0) return undefined

  return {
    async count(call) {
      // This call is about to be rejected. The custom key function is skipped, because it may rely on having a user.
      const isUnauthenticated = call.endpoint.guards.needsUser && !call.user

      for (const { scope, rule } of limits) {
        // A function's own limit protects its validators and itself, and this kind of dry run reaches neither.
        if (call.dryRun === 'guards' && scope !== 'app') continue

        const custom = rule.key && !isUnauthenticated ? await rule.key(call) : undefined
        const caller = getCallerKey(call, custom ?? '')
        await takeToken(call, `rate:${scope}:${caller}`, rule, !call.dryRun)
        // Dry runs have their own allowance, so that typing in a form cannot use up the call that submits it.
        if (call.dryRun) await takeToken(call, `rate:${scope}:dry:${caller}`, rule, true)
      }
    },

    async countAttempt(call, attempt) {
      const kind = attempt.watch.classifyAttempt()
      if (!kind) return

      attempt.limitChecks ??= new Map()
      const { isInvalid, limitChecks } = attempt

      for (const { scope, rule } of limits) {
        const key = `rate:${scope}:${kind}:${toNetwork(call.exchange.origin.ip)}`
        if (!limitChecks.has(key)) limitChecks.set(key, takeToken(call, key, rule, isInvalid))
        await limitChecks.get(key)
      }
    },
  }
}

function getCallerKey(call: Call, custom: unknown): string {
  // Callers with a missing or empty custom key must not share one bucket, because any of them could empty it.
  if (custom !== '') return `key:${call.exchange.environment.hashForStore(custom)}`
  return call.user ? `user:${call.user.id}` : `ip:${toNetwork(call.exchange.origin.ip)}`
}

async function takeToken(call: Call, key: string, { limit, window }: RateLimit, spend: boolean): Promise<void> {
  const wait = await call.exchange.environment.store.take(key, limit, window, spend)
  if (wait === 0) return

  const retryAfter = Math.ceil(wait / 1000)
  call.exchange.setHeader('retry-after', String(retryAfter))
  throw fail('RATE_LIMITED', { message: `Too many calls. Try again in ${retryAfter} s.`, data: { retryAfter } })
}

/** Returns an IPv4 address unchanged, and the /64 prefix of an IPv6 address, because one subscriber has a whole /64. */
export function toNetwork(ip = 'unknown'): string {
  if (!ip.includes(':')) return ip

  const [head = [], tail = []] = ip.split('::').map((half) => half.split(':').filter(Boolean))
  const groups = [...head, ...Array<string>(Math.max(8 - head.length - tail.length, 0)).fill('0'), ...tail]
  return groups
    .slice(0, 4)
    .map((group) => Number.parseInt(group, 16).toString(16))
    .join(':')
}
