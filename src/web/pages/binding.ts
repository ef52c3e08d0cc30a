// What the token of a call holds. `token-writer.ts` creates the tokens, and `token-format.ts` describes their text.

import type { Endpoint } from '../../server/core/app/endpoint.ts'
import type { WireEffect } from '../browser/protocol.ts'
import { getSignatureHashes } from './signatures.ts'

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
  t?: string | undefined
}

export type TokenPayload = EncodedBinding & TokenOrigin

/** The part of a payload that is the same for every token in one response. */
export interface TokenOrigin {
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

/**
 * Returns whether a call needs no signed token. Without JSON-RPC, an API function needs one just as an action does.
 * Otherwise the routes for forms would be a way around the function's REST route.
 */
export function isCallableByName({ render, settings }: Endpoint): boolean {
  return !render && Boolean(settings.paths.rpc)
}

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
