import { parseIntact } from '../../contract/codec/parse-intact.ts'
import type { Endpoint } from '../../server/core/app/endpoint.ts'
import type { Call } from '../../server/core/call/call.ts'
import { fail } from '../../server/core/call/failure.ts'
import { currentSessionId } from '../../server/core/sessions/session.ts'
import type { Effect } from '../browser/protocol.ts'

/** What a page fixed about a call, and the browser only carries. */
export interface Binding {
  /** The leading arguments, encoded. */
  values: unknown[]
  /** The visitor's fields give the other arguments. */
  acceptsFields: boolean
  /** What to do after a success. */
  effects: Effect[]
  /** Where the result goes, for a form that is sent with no script. */
  swapTarget?: { id?: string; swap: string } | undefined
}

/** Whom a token is for: a user, a session, or anyone, where the visitor has neither. */
type TokenAudience = 'u' | 's' | 'a'

/** Starts the token: `1.holder.payload.signature`. */
const formatVersion = '1'

/** A function of the API with nothing bound can be called by anyone anyway, and needs no token and no secret. */
export function signBinding(binding: Binding, endpoint: Endpoint, call: Call): string | undefined {
  const { values, acceptsFields, effects, swapTarget } = binding
  if (!endpoint.present && acceptsFields && values.length + effects.length === 0) return undefined

  const isSameUser = call.user && endpoint.guards.authenticate === call.endpoint.guards.authenticate
  const audience: TokenAudience = isSameUser ? 'u' : currentSessionId(call) ? 's' : 'a'
  // Each value is in a list of its own, which is empty for `undefined`.
  const wrapped = values.map((value) => (value === undefined ? [] : [value]))
  const payload = JSON.stringify({
    v: wrapped,
    o: acceptsFields ? 1 : undefined,
    e: effects[0] && effects,
    p: swapTarget,
  })

  const text = `${formatVersion}.${audience}.${Buffer.from(payload).toString('base64url')}`
  return `${text}.${call.exchange.environment.signer().sign('bound', buildSignedText(text, audience, endpoint, call))}`
}

/** It throws unless the token was made for this function and for this caller. */
export function readBinding(token: unknown, call: Call): Binding {
  const { endpoint, exchange } = call
  if (token === undefined && !endpoint.present) return { values: [], acceptsFields: true, effects: [] }

  const [version, audience, payload = '', signature = '', ...extraParts] = String(token).split('.')
  if (audience === 'u' && !call.user) throw fail('UNAUTHORIZED', { message: 'Sign in first.' })

  const text = buildSignedText(`${version}.${audience}.${payload}`, audience as TokenAudience, endpoint, call)
  if (
    version !== formatVersion ||
    extraParts.length > 0 ||
    !exchange.environment.signer().verify('bound', text, signature)
  )
    throw fail('FORBIDDEN', { message: 'This page is out of date, or was made for someone else. Reload it.' })

  const { v, o, e = [], p } = parseIntact(Buffer.from(payload, 'base64url').toString())
  return { values: v.map(([value]: unknown[]) => value), acceptsFields: o === 1, effects: e, swapTarget: p }
}

function buildSignedText(text: string, audience: TokenAudience, { name }: Endpoint, call: Call): string {
  const identity = audience === 'u' ? call.user?.id : audience === 's' ? currentSessionId(call) : ''
  return JSON.stringify([name, identity, text])
}
