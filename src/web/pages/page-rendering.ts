import { randomBytes } from 'node:crypto'
import type { Fields } from '../../contract/codec/fields.ts'
import type { Call } from '../../server/core/call/call.ts'
import type { Exchange } from '../../server/core/call/exchange.ts'
import type { Effect, FieldIssue, Manifest } from '../browser/protocol.ts'
import type { Frame } from '../html/document.ts'
import { Rendering } from '../html/rendering.ts'
import type { Writer } from '../html/writer.ts'
import type { Site } from './site.ts'

/** What a page or an action came to, as plain data that can be cached or sent on a socket. */
export interface RenderedMarkup {
  html: string
  /** Only a whole page has one. */
  frame?: Frame
  manifest: Manifest
}

/** A form that was sent with no script, and is now shown again as part of its page. */
export interface Submission {
  /** The id of the form. */
  form: string
  /** What was typed, if the form is to keep it. */
  fields?: Fields | undefined
  issues?: FieldIssue[]
  /** A failure that is about no field. */
  message?: string
  /** What the action gave, and where it goes. With no id, it goes where the form is. */
  result?: { rendered: RenderedMarkup; id: string | undefined; isInside: boolean }
  /** The form, or the place for the result, was on the page. */
  isShown?: true
}

/** A rendering that is part of a call. */
export class PageRendering extends Rendering {
  readonly call: Call
  readonly site: Site
  readonly effects: Effect[] = []
  readonly submission: Submission | undefined

  constructor(call: Call, site: Site, isFullPage: boolean) {
    super({ context: call, collectsHead: isFullPage, nonce: getNonce(call.exchange) })
    this.call = call
    this.site = site
    this.submission = isFullPage ? getRenderState(call.exchange).submission : undefined
  }
}

export function pageOf({ rendering }: Writer, apiName: string): PageRendering {
  if (rendering instanceof PageRendering) return rendering
  throw new TypeError(`${apiName} works only in what a page or an action gives, and not in render().`)
}

/** What the renderings of one request share. */
interface RequestRenderState {
  nonce?: string
  submission?: Submission
}

export function getRenderState(exchange: Exchange): RequestRenderState {
  return exchange.once(getRenderState, () => ({}))
}

export function getNonce(exchange: Exchange): string {
  const state = getRenderState(exchange)
  state.nonce ??= randomBytes(16).toString('base64url')
  return state.nonce
}

/** htmx asks for a page to put a part of it somewhere, and so wants no layout. */
export function isPartialRequest({ request }: Exchange): boolean {
  return request.header('hx-request-type') === 'partial'
}

export function isHtmxRequest({ request }: Exchange): boolean {
  return request.header('hx-request') === 'true'
}
