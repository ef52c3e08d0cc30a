import type { Context } from '../../server/core/call/context.ts'
import type { UrlValue } from '../html/attribute-types.ts'
import type { HxSwap } from '../html/types/libraries.ts'
import { Target } from './target.ts'

/** A style, with any of htmx's modifiers after it. */
type Swap = HxSwap | `${HxSwap} ${string}`

/** A target, or one of htmx's selectors. */
type Selector = Target | string

/** Each is the htmx attribute of its name. */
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

/** What htmx said about a request. */
export interface HxRequest {
  type: 'full' | 'partial'
  isBoosted: boolean
  isHistoryRestore: boolean
  currentUrl: string | undefined
  /** Each is written `tag#id`. */
  source: string | undefined
  target: string | undefined
}

/** Each is the `HX-` header of its name. */
export interface HxReply {
  retarget?: Selector
  reswap?: Swap
  reselect?: Selector
  pushUrl?: string | false
  replaceUrl?: string | false
  /** Events by name, each with its detail. */
  trigger?: Record<string, unknown>
}

export interface Hx {
  /** Attributes to spread. */
  (attributes: HxAttributes): Record<`hx-${string}`, never>
  /** Nothing, if htmx did not send the request. */
  request(ctx: Context): HxRequest | undefined
  reply(ctx: Context, headers: HxReply): void
}

/** htmx's own attributes and headers, for what `call` does not cover. */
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

/** A header holds only ASCII. */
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
