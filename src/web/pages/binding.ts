import { parseJsonSafely } from '../../contract/codec/safe-parse.ts'
import type { Endpoint } from '../../server/core/app/endpoint.ts'
import type { Call } from '../../server/core/call/call.ts'
import { fail } from '../../server/core/call/failure.ts'
import { getSessionId } from '../../server/core/sessions/session.ts'
import type { WireEffect } from '../browser/protocol.ts'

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

/** Who may use a token: one user (`u`), one session (`s`), or anyone (`a`) if the visitor had neither. */
type TokenAudience = 'u' | 's' | 'a'

/** The first part of a token: `version.audience.payload.signature`. */
const formatVersion = '1'

/**
 * Returns the signed token for a binding. Returns undefined for an API function with nothing bound: anyone can already
 * call that function, so the call needs no token and the app needs no secret.
 */
export function signBinding(binding: Binding, endpoint: Endpoint, call: Call): string | undefined {
  const { values, acceptsFields, effects, swapTarget } = binding
  if (!endpoint.render && acceptsFields && values.length + effects.length === 0) return undefined

  const audience = chooseAudience(endpoint, call)
  // JSON has no `undefined`, so each value is wrapped in an array, and an empty array stands for `undefined`.
  const wrapped = values.map((value) => (value === undefined ? [] : [value]))
  const payload = JSON.stringify({
    v: wrapped,
    o: acceptsFields ? 1 : undefined,
    e: effects[0] && effects,
    p: swapTarget,
  })

  const text = `${formatVersion}.${audience}.${Buffer.from(payload).toString('base64url')}`
  return `${text}.${call.exchange.environment.getSigner().sign('bound', buildSignedText(text, audience, endpoint, call))}`
}

/** Verifies and decodes a token. Throws unless the token was signed for this function and this caller. */
export function readBinding(token: unknown, call: Call): Binding {
  const { endpoint, exchange } = call
  if (token === undefined && !endpoint.render) return { values: [], acceptsFields: true, effects: [] }

  const [version, audience, payload = '', signature = '', ...extraParts] = String(token).split('.')
  if (audience === 'u' && !call.user) throw fail('UNAUTHORIZED', { message: 'Sign in first.' })

  const text = buildSignedText(`${version}.${audience}.${payload}`, audience as TokenAudience, endpoint, call)
  if (
    version !== formatVersion ||
    extraParts.length > 0 ||
    !exchange.environment.getSigner().verify('bound', text, signature)
  )
    throw fail('FORBIDDEN', { message: 'This page is out of date, or was made for someone else. Reload it.' })

  const { v, o, e = [], p } = parseJsonSafely(Buffer.from(payload, 'base64url').toString())
  return { values: v.map(([value]: unknown[]) => value), acceptsFields: o === 1, effects: e, swapTarget: p }
}

function chooseAudience(endpoint: Endpoint, call: Call): TokenAudience {
  if (call.user && endpoint.guards.authenticate === call.endpoint.guards.authenticate) return 'u'
  return getSessionId(call) ? 's' : 'a'
}

/** Returns the text that the signature covers. The text ties a token to its function and to its user or session. */
function buildSignedText(text: string, audience: TokenAudience, { name }: Endpoint, call: Call): string {
  return JSON.stringify([name, getIdentity(audience, call), text])
}

function getIdentity(audience: TokenAudience, call: Call): unknown {
  if (audience === 'u') return call.user?.id
  return audience === 's' ? getSessionId(call) : ''
}
