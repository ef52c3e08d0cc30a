import type { Fields } from '../../contract/codec/fields.ts'
import type { Call } from '../../server/core/call/call.ts'
import type { Exchange } from '../../server/core/call/exchange.ts'
import { getCacheOptions } from '../../server/core/steps/cache.ts'
import type { FieldIssue, PageManifest, WireEffect } from '../browser/protocol.ts'
import type { DocumentShell } from '../html/document.ts'
import type { Child } from '../html/node.ts'
import { Rendering } from '../html/rendering.ts'
import type { Writer } from '../html/writer.ts'
import type { EncodedBinding } from './binding.ts'
import { createNonce } from './nonces.ts'
import type { Site } from './site.ts'
import { TokenWriter } from './token-writer.ts'
import { UrlBudget } from './url-budget.ts'

/** The rendered result of a page or an action. It is plain data, so it can be cached or sent over a socket. */
export interface RenderedMarkup {
  html: string
  /** The document around `html`. Only a full page has a frame. */
  frame?: DocumentShell
  manifest: PageManifest
  /** In cached markup, what each placeholder stands for. */
  visitorValues?: VisitorValue[] | undefined
}

/** Describes a part of the markup that is made for each visitor. `callee` is the name of the function to call. */
export type VisitorValue =
  { kind: 'token'; callee: string; binding: EncodedBinding } | { kind: 'formQuery'; callee: string } | { kind: 'user' }

/** A form that was submitted without JavaScript. The server renders the form's page again to show the outcome. */
export interface Submission {
  /** The id of the form. */
  form: string
  /** The submitted values, if the form should show them again. */
  fields?: Fields | undefined
  issues?: FieldIssue[]
  /** An error message that does not belong to one field. */
  message?: string
  /** The result of the action, and the id of its target. Without an id, the result goes where the form is. */
  result?: { rendered: RenderedMarkup; id: string | undefined; isInside: boolean }
  /** Set if the browser script asked for the form's new content, and nothing was submitted. */
  isRedraw?: true
  /** Set during rendering, when the form or the result's target is found on the page. */
  isShown?: true
  /** Set during rendering, if the submitted values have more rows than `limits.formRows`. */
  hasTooManyRows?: true
}

/** A request to render one form again, on its own. `rendered` is set when the form is found. */
export interface Redraw {
  submitted: Submission
  rendered?: RenderedMarkup
}

/** A rendering that happens during a call, and so has access to the request and the site. */
export class PageRendering extends Rendering {
  readonly call: Call
  readonly site: Site
  readonly effects: WireEffect[] = []
  /** Markup for the end of a full page's body, where no other element is around it. */
  readonly pageEnd: Child[] = []
  readonly submission: Submission | undefined
  /** Set only if the markup goes into the cache, and so must not contain anything of this visitor. */
  readonly visitorValues: VisitorValue[] | undefined
  readonly urlBudget: UrlBudget = new UrlBudget()
  readonly tokens: TokenWriter

  constructor(call: Call, site: Site, isFullPage: boolean) {
    super({ context: call, collectsHead: isFullPage, nonce: getNonce(call.exchange) })
    this.call = call
    this.site = site
    this.tokens = new TokenWriter(call, site, this.urlBudget)
    this.submission = isFullPage ? getRenderState(call.exchange).submission : undefined
    this.visitorValues = call.replyChanges && getCacheOptions(call.endpoint) ? [] : undefined
  }
}

/** Returns the current `PageRendering`. Throws if the markup is being rendered outside a page or an action. */
export function requirePageRendering({ rendering }: Writer, apiName: string): PageRendering {
  if (rendering instanceof PageRendering) return rendering
  throw new TypeError(`${apiName} works only in markup that a page or an action returns, and not in render().`)
}

/** The state that all renderings of one request share. */
interface RequestRenderState {
  nonce?: string
  submission?: Submission
  redraw?: Redraw
}

export function getRenderState(exchange: Exchange): RequestRenderState {
  return exchange.once(getRenderState, () => ({}))
}

/** Returns the Content Security Policy nonce of a request, and creates it on first use. */
export function getNonce(exchange: Exchange): string {
  const state = getRenderState(exchange)
  state.nonce ??= createNonce()
  return state.nonce
}

/** Whether htmx will swap the response into a part of the page. Such a response has no layout. */
export function isPartialRequest({ request }: Exchange): boolean {
  return request.header('hx-request-type') === 'partial'
}

export function isHtmxRequest({ request }: Exchange): boolean {
  return request.header('hx-request') === 'true'
}
