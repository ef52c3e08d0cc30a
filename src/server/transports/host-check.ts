import { isIP } from 'node:net'
import { hostname } from 'node:os'
import { isHost } from '../core/call/exchange.ts'
import { createFailureOutcome, type FailureOutcome } from '../core/call/outcome.ts'
import type { Settings } from '../core/options/settings.ts'

/**
 * Creates a check that returns a failure for a `Host` header that is malformed or not allowed.
 *
 * The check prevents DNS rebinding: any site can point its own domain at 127.0.0.1, and its pages would then share an
 * origin with a development server. That attack needs a domain name, so IP addresses are always allowed.
 */
export function createHostCheck({ hosts, dev }: Settings): (host: string | undefined) => FailureOutcome | undefined {
  const allowedNames = ['.localhost', ...(dev ? [hostname(), `${hostname()}.local`] : []), ...(hosts ?? [])].map(
    (name) => name.toLowerCase(),
  )
  let lastAllowedHost: string | undefined

  return (host) => {
    if (host === lastAllowedHost || host === undefined) return undefined
    if (!isHost(host)) return createFailureOutcome('INVALID_REQUEST', 'The Host header is not a host name.')

    const name = host.replace(/\.?(:\d*)?$/, '').toLowerCase()
    const isAllowed =
      isIP(name.replace(/^\[|\]$/g, '')) ||
      allowedNames.some((each) => (each[0] === '.' ? `.${name}`.endsWith(each) : name === each))
    if ((dev || hosts) && !isAllowed)
      return createFailureOutcome(
        'FORBIDDEN',
        `This server does not answer to ${name}. If it should, list the name in hosts.`,
      )

    lastAllowedHost = host
    return undefined
  }
}
