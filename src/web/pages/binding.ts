// The format of the signed token that a page holds for each call: `2.payload.owner.signature`.
//
// The payload is JSON in base64url. `owner` is a signature of the users or the session that the token was made for, and
// is empty if anyone may use the token. It is separate from `signature`, so that a forged token is refused before any
// `authenticate` runs for it. `../serve/tokens.ts` decides whether a token may be used.

import type { Endpoint } from '../../server/core/app/endpoint.ts'
import type { Call } from '../../server/core/call/call.ts'
import { getSessionId } from '../../server/core/sessions/session.ts'
import type { WireEffect } from '../browser/protocol.ts'
import { findInheritance, getIssuerGuards, type Issuer } from './issuers.ts'
import { isPage, toRoutePattern } from './routes.ts'
import { getSignatureHashes } from './signatures.ts'
import type { Site } from './site.ts'
import type { UrlBudget } from './url-budget.ts'

/**
 * The details of a call that the server fixes when it renders a page. The browser sends them back in a signed token.
 */
export interface Binding {
  /** The encoded leading arguments. */
  values: unknown[]
  /** Whether form fields supply the remaining arguments. */
  acceptsFields: boolean
  /** The effects to run after the call succeeds. */
  effects: WireEffect[]
  /** Where to show the result when a form is submitted without JavaScript. */
  swapTarget?: { id?: string; swap: string } | undefined
}

/** The part of a payload that is the same for every visitor. Its keys are short, because a page has many tokens. */
export interface EncodedBinding {
  /** The values. JSON has no `undefined`, so each value is wrapped in an array, and `[]` stands for `undefined`. */
  v: unknown[][]
  /** Set if the call accepts fields. */
  o?: 1 | undefined
  e?: WireEffect[] | undefined
  p?: Binding['swapTarget']
  /** The hash of the bound parameters' names. Format 1 has none. */
  n?: string | undefined
  /** The hash of all parameters and their types. Format 1 has none. */
  t?: string
}

export interface TokenPayload extends EncodedBinding {
  i: EncodedIssuer[]
  /** Set if the token belongs to a session, because no issuer had a user. */
  s?: 1 | undefined
  /** Set if the token descends from a token of format 1. */
  l?: 1 | undefined
}

export interface EncodedIssuer {
  /** A page's route pattern, or a function's name. It is empty for the page of an unknown URL. */
  n: string
  /** Set if the token belongs to this issuer's user. */
  u?: 1 | undefined
  /** Set if the issuer had refused the caller. */
  r?: 1 | undefined
  t?: string | undefined
  /** The input for the issuer's `authorize`, by the names of its parameters, or 0 if `authorize` does not apply. */
  a?: object | 0 | undefined
}

export const formatVersion = '2'

export function encodeBinding(binding: Binding, callee: Endpoint): EncodedBinding {
  const { values, acceptsFields, effects, swapTarget } = binding
  const { names, types } = getSignatureHashes(callee)

  return {
    v: values.map((value) => (value === undefined ? [] : [value])),
    o: acceptsFields ? 1 : undefined,
    e: effects[0] && effects,
    p: swapTarget,
    n: names[values.length],
    t: types,
  }
}

export function decodeBinding({ v, o, e = [], p }: EncodedBinding): Binding {
  return { values: v.map(([value]) => value), acceptsFields: o === 1, effects: e, swapTarget: p }
}

/**
 * Returns the token for a call in the markup that `call` renders, or `''` if that call needs none.
 *
 * Anyone can call an API function with any arguments. If nothing is bound, its token therefore only names the guarded
 * page. Such a token has no signature, so that an app without actions needs no secret.
 */
export function createToken(
  binding: EncodedBinding,
  callee: Endpoint,
  { call, site, urlBudget }: { call: Call; site: Site; urlBudget: UrlBudget },
): string {
  const { issuers, isLegacy } = findInheritance(call)
  const isOpenCall = !callee.render && binding.o && binding.v.length === 0 && !binding.e
  if (isOpenCall && !issuers.some((issuer) => isStricterThan(callee, issuer))) return ''

  for (const { target = '', input } of issuers) urlBudget.spend(target + (input || ''))
  const encodedIssuers = issuers.map((issuer) => encodeIssuer(issuer, site))
  // An input must be signed. Otherwise anyone could try inputs on the page's `authorize`, outside its rate limit.
  if (isOpenCall && issuers.length === 1 && !issuers[0]?.input) return `${formatVersion}.${toBase64(encodedIssuers[0])}`

  const userIds = issuers.flatMap(({ user }) => (user ? [user.id] : []))
  const sessionId = userIds.length > 0 ? undefined : getSessionId(call)
  const payload: TokenPayload = {
    ...binding,
    i: encodedIssuers,
    s: sessionId ? 1 : undefined,
    l: isLegacy ? 1 : undefined,
  }

  const signer = call.exchange.environment.getSigner()
  const ownerText = buildOwnerText(userIds, sessionId)
  const owner = ownerText && call.exchange.once(`owner ${ownerText}`, () => signer.sign('owner', ownerText))
  const text = `${formatVersion}.${toBase64(payload)}.${owner}`
  return `${text}.${signer.sign('bound', buildSignedText(callee, text))}`
}

/** Returns the text that `owner` signs, or `''` for a token that anyone may use. */
export function buildOwnerText(userIds: unknown[], sessionId: string | undefined): string {
  return userIds.length > 0 || sessionId ? JSON.stringify([userIds, sessionId]) : ''
}

/** Returns the text that `signature` signs. It ties the token to its function. */
export function buildSignedText({ name }: Endpoint, text: string): string {
  return JSON.stringify([name, text])
}

/** Whether an issuer may refuse a caller whom the callee would let in. */
function isStricterThan(callee: Endpoint, issuer: Issuer): boolean {
  const { needsUser, authenticate, authorizers } = getIssuerGuards(issuer)
  const hasOwnAuthenticate = authenticate !== undefined && authenticate !== callee.guards.authenticate
  return needsUser || hasOwnAuthenticate || authorizers.length > 0 || issuer.target !== undefined
}

function encodeIssuer({ endpoint, user, target, input, wasRefused }: Issuer, site: Site): EncodedIssuer {
  const a = input === false ? 0 : input && JSON.parse(input)
  return { n: getIssuerName(endpoint, site), u: user && 1, r: wasRefused ? 1 : undefined, t: target, a }
}

function getIssuerName(endpoint: Endpoint, { pages }: Site): string {
  if (!isPage(endpoint)) return endpoint.name

  const pattern = toRoutePattern(endpoint)
  return pages.byPattern.get(pattern) === endpoint ? pattern : ''
}

function toBase64(value: unknown): string {
  return Buffer.from(JSON.stringify(value)).toString('base64url')
}
