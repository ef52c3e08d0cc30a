// The parts of markup that belong to one visitor: the nonce, the token of each call, and the URL of each form. Markup
// that goes into the cache has placeholders for them, which are filled for each response.

import { parseJsonSafely } from '../../contract/codec/safe-parse.ts'
import type { Endpoint } from '../../server/core/app/endpoint.ts'
import { digest } from '../../server/core/app/secrets.ts'
import type { Call } from '../../server/core/call/call.ts'
import { createCsrfProof } from '../../server/core/steps/csrf.ts'
import { reservedFields } from '../browser/protocol.ts'
import { escapeHtml } from '../html/escape.ts'
import { type Binding, encodeBinding } from './binding.ts'
import { getNonce, type PageRendering, type RenderedMarkup, type VisitorValue } from './page-rendering.ts'
import type { Site } from './site.ts'
import { TokenWriter } from './token-writer.ts'
import { UrlBudget } from './url-budget.ts'

type ResponseContext = Pick<PageRendering, 'call' | 'site' | 'urlBudget' | 'tokens'>

/** Returns the token for a call, or `''` if the call needs none. */
export function writeToken(binding: Binding, callee: Endpoint, rendering: PageRendering): string {
  return writeValue({ kind: 'token', callee: callee.name, binding: encodeBinding(binding, callee) }, rendering)
}

/** Returns a form's `action` attribute. It is only a query string, so the form posts to the page that it is on. */
export function writeFormAction(callee: Endpoint, rendering: PageRendering): string {
  return `?${writeValue({ kind: 'formQuery', callee: callee.name }, rendering)}`
}

/** Returns a key that tells users apart without naming them, or `''` if nobody is signed in. */
export function writeUserKey(rendering: PageRendering): string {
  return writeValue({ kind: 'user' }, rendering)
}

/**
 * Parses markup from the cache or from an idempotency key, and fills in the values for the visitor of `call`.
 */
export function restoreMarkup(json: string, call: Call, site: Site): RenderedMarkup {
  const { manifest, visitorValues = [] }: RenderedMarkup = parseJsonSafely(json)
  const urlBudget = new UrlBudget()
  const context = { call, site, urlBudget, tokens: new TokenWriter(call, site, urlBudget) }

  // Every value is ASCII without quotes or backslashes, so it needs no escaping inside JSON.
  const filled = json.replace(new RegExp(`${manifest.nonce}(?:~(\\d+)~)?`, 'g'), (_, index?: string) =>
    index ? escapeHtml(createValue(visitorValues[Number(index)] as VisitorValue, context)) : getNonce(call.exchange),
  )
  return parseJsonSafely(filled)
}

/** A placeholder starts with the nonce, so that no text in the markup can imitate a placeholder. */
function writeValue(value: VisitorValue, rendering: PageRendering): string {
  const { visitorValues, nonce } = rendering
  return visitorValues ? `${nonce}~${visitorValues.push(value) - 1}~` : createValue(value, rendering)
}

function createValue(value: VisitorValue, { call, site, urlBudget, tokens }: ResponseContext): string {
  if (value.kind === 'user') return call.user ? digest('user', String(call.user.id)).slice(0, 22) : ''
  if (value.kind === 'token') return tokens.write(value.binding, site.callable.get(value.callee) as Endpoint)

  const query = new URLSearchParams(call.exchange.request.target.split(/\?(.*)/s)[1])
  const proof = createCsrfProof(value.callee, call.exchange)
  query.set(reservedFields.action, value.callee)
  if (proof) query.set(reservedFields.proof, proof)
  return urlBudget.spend(String(query))
}
