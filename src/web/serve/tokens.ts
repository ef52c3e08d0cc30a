// Decides whether a call may use its token: the signature must be right, the caller must pass the guards of the token's
// issuers and be its owner, and the function's parameters must still fit. `../pages/token-format.ts` has the format.

import { isObject } from '../../contract/codec/checks.ts'

import type { Call } from '../../server/core/call/call.ts'
import { fail } from '../../server/core/call/failure.ts'
import { getSessionId } from '../../server/core/sessions/session.ts'
import {
  type Binding,
  decodeBinding,
  type EncodedBinding,
  type EncodedIssuer,
  isCallableByName,
} from '../pages/binding.ts'
import { type Issuer, setInheritance } from '../pages/issuers.ts'
import { fitsArguments, getSignatureHashes } from '../pages/signatures.ts'
import { buildOwnerText, decodeJson, formatVersion, parseSignedToken, type SignedToken } from '../pages/token-format.ts'
import { authorizeIssuers, createOutdatedFailure } from './authorize-issuers.ts'
import { findPage } from './find-page.ts'
import type { PageRouteContext } from './route-context.ts'

export interface AcceptedBinding extends Binding {
  /** True if the function's parameters have changed since the token was made. */
  hasOtherParameters?: boolean
}

const nothingBound: Binding = { values: [], acceptsFields: true, effects: [] }

/** Returns the binding in a token. Throws unless this caller may use the token for this function. */
export async function acceptToken(context: PageRouteContext, token: unknown, call: Call): Promise<AcceptedBinding> {
  const isOpen = isCallableByName(call.endpoint)
  if (token === undefined && isOpen) return nothingBound

  const parts = typeof token === 'string' ? token.split('.') : []
  if (parts[0] === '1' && parts.length === 4) return acceptLegacyToken(context, parts, call)

  const signed = parseSignedToken(parts, call.endpoint)
  if (signed) return acceptSignedToken(context, signed, call)

  // An unsigned token is the same in formats 2 and 3.
  const isUnsigned = (parts[0] === '2' || parts[0] === formatVersion) && parts.length === 2
  if (!isUnsigned || !isOpen) throw createForeignTokenFailure()

  await authorizeIssuers([findIssuer(context, parseUnsignedIssuer(parts[1] as string), call)], call)
  return nothingBound
}

async function acceptSignedToken(context: PageRouteContext, token: SignedToken, call: Call): Promise<AcceptedBinding> {
  const { signedText, owner, signature, signatureLength } = token
  const { endpoint, exchange } = call
  const signer = exchange.environment.getSigner()
  const secret = signer.verify('bound', signedText, signature, signatureLength)
  if (!secret) throw createForeignTokenFailure()

  const payload = token.readPayload()
  if (payload.l && secret === 'old') throw createOutdatedFailure(call)

  const issuers = await authorizeIssuers(
    payload.i.map((each) => findIssuer(context, each, call)),
    call,
  )
  const users = issuers.filter((_, index) => payload.i[index]?.u).map(({ user }) => user)
  if (users.includes(undefined)) throw createSignedOutFailure()

  const ownerText = buildOwnerText(
    users.map((user) => user?.id),
    payload.s && getSessionId(call),
  )
  if (owner && !signer.verify('owner', ownerText, owner, signatureLength)) throw createForeignTokenFailure()

  const binding = decodeBinding(payload)
  const { names, types } = getSignatureHashes(endpoint)
  const hasOtherParameters = payload.t !== types
  if (payload.n !== names[binding.values.length]) throw createOutdatedFailure(call)
  if (hasOtherParameters && !fitsArguments(endpoint, binding.values, binding.acceptsFields))
    throw createOutdatedFailure(call)

  setInheritance(call, { issuers, isLegacy: payload.l === 1 })
  return { ...binding, hasOtherParameters }
}

/**
 * Accepts a token of format 1, `1.audience.payload.signature`, where the audience is a user (`u`), a session (`s`) or
 * anyone (`a`). The token does not name its page, so the page that the browser reports takes that place. A caller can
 * forge that report. Rotating the secret therefore ends these tokens, and all tokens that descend from them.
 */
async function acceptLegacyToken(context: PageRouteContext, parts: string[], call: Call): Promise<Binding> {
  const [, audience, encoded = '', signature = ''] = parts
  const { endpoint, exchange, user } = call
  if (audience === 'u' && !user) throw createSignedOutFailure()

  const sessionId = audience === 's' ? getSessionId(call) : ''
  const text = JSON.stringify([endpoint.name, audience === 'u' ? user?.id : sessionId, parts.slice(0, 3).join('.')])
  if (exchange.environment.getSigner().verify('bound', text, signature) !== 'current') throw createForeignTokenFailure()

  const issuers = await authorizeIssuers(listReportedIssuers(context, call), call)
  const binding = decodeBinding(parseBase64(encoded) as EncodedBinding)
  if (!fitsArguments(endpoint, binding.values, binding.acceptsFields)) throw createOutdatedFailure(call)

  setInheritance(call, { issuers, isLegacy: true })
  return binding
}

/** Lists the page that the browser is on, if it tells. A form without JavaScript posts to its own page. */
function listReportedIssuers({ site }: PageRouteContext, { exchange }: Call): Issuer[] {
  const address = exchange.request.header('hx-current-url') ?? ''
  const { pathname, search } = URL.canParse(address) ? new URL(address) : exchange.url
  const isOwnRoute = pathname.startsWith(`${site.settings.paths.kingpost}/`)
  const endpoint = isOwnRoute ? undefined : findPage(site, pathname)?.endpoint
  return endpoint ? [{ endpoint, user: undefined, target: pathname + search, wasRefused: false }] : []
}

/** Throws if the issuer no longer exists, because its guards cannot be checked. */
function findIssuer({ site, notFoundEndpoint }: PageRouteContext, { n, r, t, a }: EncodedIssuer, call: Call): Issuer {
  const endpoint = n === '' ? notFoundEndpoint : (site.pages.byPattern.get(n) ?? site.callable.get(n))
  if (!endpoint) throw createOutdatedFailure(call)
  return { endpoint, user: undefined, target: t, input: a === 0 ? false : JSON.stringify(a), wasRefused: r === 1 }
}

function parseUnsignedIssuer(encoded: string): EncodedIssuer {
  const issuer = parseBase64(encoded)
  const { n, t = '/', a } = isObject(issuer) ? issuer : {}
  if (typeof n !== 'string' || typeof t !== 'string' || t[0] !== '/' || (a !== undefined && a !== 0))
    throw createForeignTokenFailure()
  return issuer as EncodedIssuer
}

function parseBase64(encoded: string): unknown {
  try {
    return decodeJson(encoded)
  } catch {
    throw createForeignTokenFailure()
  }
}

function createForeignTokenFailure(): unknown {
  return fail('FORBIDDEN', { message: 'This page is out of date, or was made for someone else. Reload it.' })
}

function createSignedOutFailure(): unknown {
  return fail('UNAUTHORIZED', { message: 'Sign in first.' })
}
