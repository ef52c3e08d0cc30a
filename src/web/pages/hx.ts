import type { Context } from '../../server/core/call/context.ts'
import type { UrlValue } from '../html/attribute-types.ts'
import type { HxSwap } from '../html/types/libraries.ts'
import { Target } from './target.ts'

/** An htmx swap style, optionally followed by modifiers. */
type Swap = HxSwap | `${HxSwap} ${string}`

/** A target, or a selector in htmx's syntax. */
type Selector = Target | string

/** Each property sets the htmx attribute of the same name. For example, `pushUrl` sets `hx-push-url`. */
export interface HxAttributes {
  /** Sends a GET request to this URL. */
  get?: UrlValue
  /** Sends a POST request to this URL. */
  post?: UrlValue
  /** Sends a PUT request to this URL. */
  put?: UrlValue
  /** Sends a PATCH request to this URL. */
  patch?: UrlValue
  /** Sends a DELETE request to this URL. */
  delete?: UrlValue
  /** The element that receives the response. Default: the element that sent the request. */
  target?: Selector
  /** How the response goes into the target, such as `outerHTML`. */
  swap?: Swap
  /** The events that send the request, such as `input delay:200ms`. */
  trigger?: string
  /** The part of the response to swap in. Default: all of it. */
  select?: Selector
  /** Parts of the response to swap in elsewhere, by their ids. */
  selectOob?: string
  /** In a response: swaps this element in by its id, and not into the target. */
  swapOob?: true | string
  /** More fields to send. */
  include?: Selector
  /** The element that gets the class `htmx-request` during the request. */
  indicator?: Selector
  /** The elements to disable during the request. */
  disable?: Selector
  /** What to do with a request while another is in flight, such as `this:drop`. */
  sync?: string
  /** A question that the visitor must confirm first. */
  confirm?: string
  /** More values to send. Unlike the arguments of `call()`, they are not signed. */
  vals?: Record<string, string | number | boolean>
  /** More request headers. */
  headers?: Record<string, string>
  /** Adds the request's URL, or this URL, to the browser's history. */
  pushUrl?: boolean | UrlValue
  /** Replaces the current entry of the browser's history with the request's URL, or this URL. */
  replaceUrl?: boolean | UrlValue
  /** Sends the fields as multipart, which files need. */
  encoding?: 'multipart/form-data'
  /** Runs the browser's validation before the request. */
  validate?: boolean
  /** Makes a link or a form swap the page. Prefer `navigation()`. */
  boost?: boolean
  /** Keeps this element unchanged through swaps. It needs an `id`. */
  preserve?: boolean
  /** Makes htmx skip this element and its descendants. */
  ignore?: boolean
}

/** The values of the `HX-` headers that htmx sent with a request. */
export interface HxRequest {
  /** Whether htmx asks for a whole page or for a part. A part is rendered without layouts. */
  type: 'full' | 'partial'
  /** Whether the request comes from a boosted link or form. */
  isBoosted: boolean
  /** Whether the request restores a page for Back or Forward. */
  isHistoryRestore: boolean
  /** The URL of the page that sent the request. */
  currentUrl: string | undefined
  /** The element that sent the request, as `tag#id`. */
  source: string | undefined
  /** The element that will receive the response, as `tag#id`. */
  target: string | undefined
}

/** Each property sets the `HX-` response header of the same name. For example, `pushUrl` sets `HX-Push-Url`. */
export interface HxReply {
  /** Sends the response to another element. */
  retarget?: Selector
  /** Changes how the response is swapped in. */
  reswap?: Swap
  /** Changes which part of the response is swapped in. */
  reselect?: Selector
  /** Adds this URL to the browser's history. `false` prevents a new entry. */
  pushUrl?: string | false
  /** Replaces the current entry of the browser's history. `false` prevents that. */
  replaceUrl?: string | false
  /** The events to fire in the browser. Each key is an event name, and its value is the event's `detail`. */
  trigger?: Record<string, unknown>
}

export interface Hx {
  /** Returns `hx-` attributes to spread on an element. */
  (attributes: HxAttributes): Record<`hx-${string}`, never>
  /** Reads htmx's request headers. Returns undefined if htmx did not send the request. */
  request(ctx: Context): HxRequest | undefined
  /** Sets htmx's response headers. */
  reply(ctx: Context, headers: HxReply): void
}

/**
 * Typed access to the attributes and headers of [htmx 4](https://four.htmx.org), for cases that `call()` does not
 * cover.
 *
 * A page that htmx requests as a part is rendered without its layouts. A failure shows as a toast, unless the element
 * has an `hx-status` attribute. A response that is not HTML is shown as text.
 *
 * @example
 * ```tsx
 * import type { Context } from 'kingpost'
 * import { hx, link, target } from 'kingpost/html'
 *
 * export function details(ctx: Context, id: number) {
 *   if (hx.request(ctx)?.type === 'partial') hx.reply(ctx, { trigger: { opened: { id } } })
 *   return <p>Item {id}</p>
 * }
 *
 * export const opener = <button {...hx({ get: link(details, 7), target: target('panel') })}>Open</button>
 * ```
 */
export const hx: Hx = /* @__PURE__ */ Object.assign(toAttributes, { request: readRequest, reply: setReply })

function toAttributes(attributes: HxAttributes): Record<`hx-${string}`, never> {
  const entries = Object.entries(attributes).map(([key, value]) => [
    toHxName(key),
    value && (key === 'vals' || key === 'headers') ? JSON.stringify(value) : resolveTarget(value),
  ])
  return Object.fromEntries(entries)
}

function readRequest(ctx: Context): HxRequest | undefined {
  if (ctx.header('hx-request') !== 'true' && !ctx.header('hx-history-restore-request')) return undefined

  return {
    type: ctx.header('hx-request-type') === 'partial' ? 'partial' : 'full',
    isBoosted: ctx.header('hx-boosted') === 'true',
    isHistoryRestore: ctx.header('hx-history-restore-request') === 'true',
    currentUrl: ctx.header('hx-current-url'),
    source: ctx.header('hx-source'),
    target: ctx.header('hx-target'),
  }
}

/** Sets htmx's response headers. A header can hold only ASCII, so other characters are escaped. */
function setReply(ctx: Context, headers: HxReply): void {
  for (const [key, value] of Object.entries(headers)) {
    if (value === undefined) continue

    const text =
      key === 'trigger'
        ? JSON.stringify(value).replace(/[^ -~]/g, (each) => `\\u${each.charCodeAt(0).toString(16).padStart(4, '0')}`)
        : String(resolveTarget(value)).replace(/[^ -~]+/g, encodeURIComponent)
    ctx.setHeader(toHxName(key), text)
  }
}

function toHxName(key: string): string {
  return `hx-${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`
}

function resolveTarget(value: unknown): unknown {
  return value instanceof Target ? `#${value.id}` : value
}
