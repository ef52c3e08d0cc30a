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
  get?: UrlValue
  post?: UrlValue
  put?: UrlValue
  patch?: UrlValue
  delete?: UrlValue
  target?: Selector
  swap?: Swap
  trigger?: string
  select?: Selector
  selectOob?: string
  swapOob?: true | string
  include?: Selector
  indicator?: Selector
  disable?: Selector
  sync?: string
  confirm?: string
  vals?: Record<string, string | number | boolean>
  headers?: Record<string, string>
  pushUrl?: boolean | UrlValue
  replaceUrl?: boolean | UrlValue
  encoding?: 'multipart/form-data'
  validate?: boolean
  boost?: boolean
  preserve?: boolean
  ignore?: boolean
}

/** The values of the `HX-` headers that htmx sent with a request. */
export interface HxRequest {
  type: 'full' | 'partial'
  isBoosted: boolean
  isHistoryRestore: boolean
  currentUrl: string | undefined
  /** The element that made the request. Both `source` and `target` have the form `tag#id`. */
  source: string | undefined
  target: string | undefined
}

/** Each property sets the `HX-` response header of the same name. For example, `pushUrl` sets `HX-Push-Url`. */
export interface HxReply {
  retarget?: Selector
  reswap?: Swap
  reselect?: Selector
  pushUrl?: string | false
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

/** Direct access to htmx's attributes and headers, for cases that `call()` does not cover. */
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
