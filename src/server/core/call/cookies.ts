// A browser drops a cookie that breaks one of its rules, and tells the server nothing. The rules are in RFC 6265bis:
// https://httpwg.org/http-extensions/draft-ietf-httpbis-rfc6265bis.html#name-storage-model

import { parseSetCookie, serialize } from 'cookie'
import type { Settings } from '../options/settings.ts'
import type { CookieOptions } from './context.ts'
import type { IncomingRequest, Reply } from './exchange.ts'

type CookieAttributes = Omit<CookieOptions, 'sameSite'> & { sameSite?: string | boolean | undefined }

/** The most bytes that a browser stores for a cookie's name and value together. */
const maxCookieBytes = 4096
/** Cookie names can come from callers, so the number of different warnings needs a limit. */
const maxWarnings = 100

/** Returns a `Set-Cookie` header. Throws if the options contradict each other or the cookie's name. */
export function formatCookie(name: string, value: string, options: CookieOptions, isHttps: boolean): string {
  const attributes = withCookieDefaults(name, options, isHttps)
  const conflict = findCookieConflict(name, attributes)
  if (conflict) throw new TypeError(`Browsers would drop the cookie ${name}: ${conflict}`)
  return serialize(name, value, attributes)
}

export function withCookieDefaults(name: string, options: CookieOptions, isHttps: boolean): CookieOptions {
  const { path = '/', httpOnly = true, sameSite = 'lax' } = options
  const { secure = isHttps || findSecureRequirement(name, options) !== undefined } = options
  return { ...options, path, httpOnly, sameSite, secure }
}

/** Returns the rule that the cookie's attributes break, if any. Browsers match the prefixes in any letter case. */
export function findCookieConflict(name: string, attributes: CookieAttributes): string | undefined {
  const requirement = attributes.secure ? undefined : findSecureRequirement(name, attributes)
  if (requirement) return `${requirement} needs Secure.`

  if (/^__host-/i.test(name) && attributes.domain) return 'the prefix __Host- allows no Domain.'
  if (/^__host-/i.test(name) && attributes.path !== '/') return 'the prefix __Host- needs Path=/.'
  const httpPrefix = /^__(host-)?http-/i.exec(name)
  return httpPrefix && !attributes.httpOnly ? `the prefix ${httpPrefix[0]} needs HttpOnly.` : undefined
}

function findSecureRequirement(name: string, { sameSite, partitioned }: CookieAttributes): string | undefined {
  const prefix = /^__(host|secure|http)-/i.exec(name)
  if (prefix) return `the prefix ${prefix[0]}`
  if (String(sameSite).toLowerCase() === 'none') return 'SameSite=None'
  return partitioned ? 'Partitioned' : undefined
}

/**
 * Creates a function that logs a warning, once, for each cookie of a reply that a browser would drop. It reads the
 * finished headers, so it also covers cookies that were written by hand. The cookie is still sent, because the caller
 * may not be a browser.
 */
export function createCookieCheck(settings: Settings): (reply: Reply, request: IncomingRequest) => void {
  const logged = new Set<string>()

  function warn(name: string, problem: string): void {
    try {
      settings.logger.warn({ cookie: name }, `Browsers will drop the cookie ${name}: ${problem}`)
    } catch {
      // A broken logger has no way to report its error, and the client must still get the reply.
    }
  }

  return ({ headers }, request) => {
    const { host } = settings.readOrigin(request)

    for (const line of [headers['set-cookie'] ?? []].flat()) {
      const { name, value = '', ...attributes } = parseSetCookie(line, { decode: (text) => text })
      const problems = {
        conflict: findCookieConflict(name, attributes),
        size: findSizeProblem(name.length + value.length),
        domain: findDomainProblem(attributes.domain, host),
        secure: attributes.secure && findPlainHttpProblem(request.header('origin'), host),
      }

      for (const [rule, problem] of Object.entries(problems)) {
        if (!problem || logged.has(`${rule} ${name}`) || logged.size >= maxWarnings) continue
        logged.add(`${rule} ${name}`)
        warn(name, problem)
      }
    }
  }
}

function findSizeProblem(bytes: number): string | undefined {
  if (bytes <= maxCookieBytes) return undefined
  return `its name and encoded value have ${bytes} bytes, and the limit is ${maxCookieBytes}. Keep large values in ctx.session.`
}

function findDomainProblem(domain: string | undefined, host: string | undefined): string | undefined {
  if (!domain || !host) return undefined

  const hostname = host.replace(/:\d*$/, '').toLowerCase()
  if (`.${hostname}`.endsWith(domain.toLowerCase().replace(/^\.?/, '.'))) return undefined
  return `Domain=${domain} does not include ${hostname}, the host of the request.`
}

/**
 * A proxy may have ended TLS, so a plain connection proves nothing. The `Origin` header shows what the browser sees.
 * Browsers accept a `Secure` cookie from their own machine without HTTPS.
 */
function findPlainHttpProblem(origin: string | undefined, host: string | undefined): string | undefined {
  if (!host || origin !== `http://${host}`) return undefined
  if (/^((.+\.)?localhost\.?|127\.[\d.]+|\[::1\])(:\d+)?$/.test(host)) return undefined
  return `it is Secure, but ${origin} does not use HTTPS.`
}
