import type { Endpoint } from '../../server/core/app/endpoint.ts'
import type { Call } from '../../server/core/call/call.ts'
import { getSessionId } from '../../server/core/sessions/session.ts'
import { type EncodedBinding, type EncodedIssuer, isCallableByName, type TokenOrigin } from './binding.ts'
import { findInheritance, getIssuerGuards, type Inheritance, type Issuer } from './issuers.ts'
import { isPage, toRoutePattern } from './routes.ts'
import type { Site } from './site.ts'
import {
  buildOwnerText,
  buildSignedText,
  encodeJson,
  formatBinding,
  formatVersion,
  signatureLength,
} from './token-format.ts'
import type { UrlBudget } from './url-budget.ts'

/** Creates the tokens for the markup that one call renders. They share their issuers and their owner. */
export class TokenWriter {
  readonly #call: Call
  readonly #site: Site
  readonly #urlBudget: UrlBudget
  #inheritance: (Inheritance & { hasUser: boolean }) | undefined
  #visitor: { sessionId: string | undefined; text: string } | undefined

  constructor(call: Call, site: Site, urlBudget: UrlBudget) {
    this.#call = call
    this.#site = site
    this.#urlBudget = urlBudget
  }

  /**
   * Returns the token for a call, or `''` if that call needs none.
   *
   * Through JSON-RPC, anyone can call an API function with any arguments. If nothing is bound, its token therefore only
   * names the guarded page. Such a token has no signature, so that an app without actions needs no secret.
   */
  write(binding: EncodedBinding, callee: Endpoint): string {
    const { issuers } = this.#getInheritance()
    const isOpenCall = isCallableByName(callee) && binding.o && binding.v.length === 0 && !binding.e
    if (isOpenCall && !issuers.some((issuer) => isStricterThan(callee, issuer))) return ''

    for (const { target = '', input } of issuers) this.#urlBudget.spend(target + (input || ''))
    // An input must be signed. Otherwise anyone could try inputs on the page's `authorize`, outside its rate limit.
    if (isOpenCall && issuers.length === 1 && !issuers[0]?.input)
      return `${formatVersion}.${encodeJson(encodeIssuer(issuers[0] as Issuer, this.#site))}`

    const text = formatBinding(binding) + this.#formatVisitor()
    return text + this.#sign('bound', buildSignedText(callee, text))
  }

  #getInheritance(): Inheritance & { hasUser: boolean } {
    if (this.#inheritance) return this.#inheritance

    const { issuers, isLegacy } = findInheritance(this.#call)
    this.#inheritance = { issuers, isLegacy, hasUser: issuers.some(({ user }) => user) }
    return this.#inheritance
  }

  /** Returns the token's `origin` and `owner`. They are written again if a component starts or replaces the session. */
  #formatVisitor(): string {
    const { issuers, isLegacy, hasUser } = this.#getInheritance()
    const sessionId = hasUser ? undefined : getSessionId(this.#call)
    if (this.#visitor && this.#visitor.sessionId === sessionId) return this.#visitor.text

    const origin: TokenOrigin = {
      i: issuers.map((issuer) => encodeIssuer(issuer, this.#site)),
      s: sessionId ? 1 : undefined,
      l: isLegacy ? 1 : undefined,
    }
    const userIds = issuers.flatMap(({ user }) => (user ? [user.id] : []))
    const ownerText = buildOwnerText(userIds, sessionId)
    const text = ['.', encodeJson(origin), ownerText ? this.#sign('owner', ownerText) : '.'].join('')
    this.#visitor = { sessionId, text }
    return text
  }

  /** Returns a signature, with the dot that comes before it. */
  #sign(purpose: string, text: string): string {
    return `.${this.#call.exchange.environment.getSigner().sign(purpose, text).slice(0, signatureLength)}`
  }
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
