// Classifies headers, cookies and query parameters by name. Kingpost often sees only that user code read all the
// headers, so the name is the only sign of whether a value says who is calling.

import type { Settings } from '../options/settings.ts'

export type RequestPart = 'header' | 'cookie' | 'query'

/** `unknown` is a name that an app or a library made up. Its value may or may not be a credential. */
export type CredentialKind = 'credential' | 'unknown' | 'none'

/** Standard headers, and those of htmx and of tracing, that describe the request and not its sender. */
const requestHeaders = matchNames(`
  accept accept-* access-control-request-* cache-control connection content-encoding content-language content-length
  content-type date dnt early-data expect host idempotency-key if-* keep-alive last-event-id max-forwards origin pragma
  priority purpose range referer save-data sec-ch-* sec-fetch-* sec-gpc sec-purpose te trailer transfer-encoding upgrade
  upgrade-insecure-requests via x-requested-with hx-* kingpost-zone
  b3 baggage sentry-trace traceparent tracestate x-b3-* x-datadog-* *trace-id *trace-context *request-id *correlation-id
`)

/** Headers in which a client or a proxy describes the sender's software, address or connection. */
const senderHeaders = matchNames(`
  user-agent postman-token forwarded x-forwarded-for x-forwarded-host x-forwarded-port x-forwarded-prefix
  x-forwarded-proto x-forwarded-protocol x-forwarded-scheme x-forwarded-server x-forwarded-ssl x-original-forwarded-for
  x-scheme x-request-start *-ip cdn-loop cf-ipcountry cf-ray cf-visitor cloudfront-* x-amz-cf-id fly-forwarded-*
  fly-region x-envoy-* x-vercel-id x-vercel-ip-* x-vercel-forwarded-for x-vercel-deployment-url mcp-*
`)

/** Cookies of Kingpost itself, of preferences, and of widely used analytics services and load balancers. */
const harmlessCookies = matchNames(`
  kingpost_theme kingpost_toasts theme lang language *locale *consent* optanon* _ga _ga_* _gat* _gid _gcl_* _fbp _fbc
  _hj* _pk_* _clck _clsk _uet* __utm* __stripe_* __cf* _cfuvid cf_clearance ajs_* amp_* mp_* ph_* intercom-* awsalb*
`)

/** A suffix such as `.0` numbers the parts of a cookie that was too large for one. */
const credentialName =
  /(authorization|auth|session|sess|sid|token|jwt|key|secret|password|signature)([-_]?id)?(\.\d+)?$/

/** A cookie value of this length can be a random id. A preference, such as a language or a theme, is shorter. */
const minIdLength = 16

/** Creates a pattern from names that are separated by white space. In a name, `*` stands for any text. */
function matchNames(names: string): RegExp {
  return new RegExp(`^(${names.trim().replaceAll('*', '.*').split(/\s+/).join('|')})$`)
}

/** Returns whether a header says nothing about who sent the request. The name must be in lower case. */
export function describesRequest(header: string): boolean {
  return requestHeaders.test(header)
}

/** Returns whether a name follows the usual conventions for a credential, such as `x-api-key` or `connect.sid`. */
function looksLikeCredential(name: string): boolean {
  return credentialName.test(name.toLowerCase())
}

/**
 * Returns whether the named part of a request can hold a credential that an attacker could guess. If the app lists its
 * credentials in `about.credentials`, no other name is certain to be one.
 */
export function classifyName(part: RequestPart, name: string, { about, session }: Settings): CredentialKind {
  // The session cookie is signed, so it cannot be guessed.
  if (part === 'cookie' && name === session.cookie) return 'none'

  const lowerName = name.toLowerCase()
  const isDeclared = about?.credentials?.some((each) => {
    if (typeof each === 'string') return part === 'header' && lowerName === 'authorization'
    if ('header' in each) return part === 'header' && lowerName === each.header.toLowerCase()
    return part === 'cookie' && name === each.cookie
  })
  if (isDeclared) return 'credential'

  if (/[cx]srf/.test(lowerName)) return 'none'
  if (part === 'header' && (requestHeaders.test(lowerName) || senderHeaders.test(lowerName))) return 'none'
  if (part === 'cookie' && harmlessCookies.test(lowerName)) return looksLikeCredential(name) ? 'unknown' : 'none'
  return !about?.credentials && looksLikeCredential(name) ? 'credential' : 'unknown'
}

/** Returns whether a `Set-Cookie` line may sign a caller in or out, or give the caller an id. */
export function isPersonalCookie(line: string, settings: Settings): boolean {
  const [, name = '', value = ''] = /^\s*([^=;]*)=?([^;]*)/.exec(line) ?? []

  return (
    value.length >= minIdLength ||
    name === settings.session.cookie ||
    name === 'kingpost_toasts' ||
    looksLikeCredential(name) ||
    classifyName('cookie', name, settings) === 'credential'
  )
}
