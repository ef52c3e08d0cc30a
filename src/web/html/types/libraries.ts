import type { Attributes, Booleanish, Optional, Suggest, UrlValue } from '../attribute-types.ts'
import type { Code, Deferred, Raw } from '../node.ts'

// JSX accepts any attribute name with a hyphen. It checks the value only if the name is listed here.

export interface AlpineAttributes extends Optional<AlpineDirectives> {
  [directive: `x-${string}`]: Attributes[string]
}

export interface HtmxAttributes extends Optional<HtmxSettings> {
  [setting: `hx-${string}`]: Attributes[string]
}

type Script = string | Code | Raw | Deferred

interface AlpineDirectives {
  'x-bind': Script
  'x-cloak': boolean | ''
  'x-collapse': boolean | ''
  'x-data': Script | boolean
  'x-effect': Script
  'x-for': Script
  'x-html': string | Raw
  'x-id': Script
  'x-if': Script | boolean
  'x-ignore': boolean | ''
  'x-init': Script
  'x-model': Script
  'x-modelable': Script
  'x-ref': string
  'x-show': Script | boolean
  'x-teleport': string
  'x-text': Script | number | boolean
  'x-transition': boolean | ''
  'x-transition:enter': string | boolean
  'x-transition:enter-end': string
  'x-transition:enter-start': string
  'x-transition:leave': string | boolean
  'x-transition:leave-end': string
  'x-transition:leave-start': string
}

interface HtmxSettings {
  'hx-action': UrlValue
  'hx-boost': boolean | string
  'hx-config': Script
  'hx-confirm': Script
  'hx-delete': UrlValue
  'hx-disable': string
  'hx-encoding': 'multipart/form-data' | 'application/x-www-form-urlencoded'
  'hx-get': UrlValue
  'hx-headers': Script
  'hx-history-elt': boolean
  'hx-ignore': boolean
  'hx-include': string
  'hx-indicator': string
  'hx-method': Suggest<'get' | 'post' | 'put' | 'patch' | 'delete' | 'query'>
  'hx-morph-skip': boolean
  'hx-morph-skip-children': boolean
  'hx-on': Script
  'hx-patch': UrlValue
  'hx-pending': string
  'hx-post': UrlValue
  'hx-preload': boolean | string
  'hx-preserve': boolean
  'hx-push-url': boolean | string
  'hx-put': UrlValue
  'hx-query': UrlValue
  'hx-replace-url': boolean | string
  'hx-select': string
  'hx-select-oob': string
  'hx-swap': Suggest<HxSwap>
  'hx-swap-oob': boolean | string
  'hx-sync': string
  'hx-target': Suggest<'this'> | Deferred
  'hx-trigger': string
  'hx-validate': Booleanish
  'hx-vals': Script
}

export type HxSwap =
  | 'innerHTML'
  | 'outerHTML'
  | 'innerMorph'
  | 'outerMorph'
  | 'outerSync'
  | 'textContent'
  | 'before'
  | 'prepend'
  | 'append'
  | 'after'
  | 'beforebegin'
  | 'afterbegin'
  | 'beforeend'
  | 'afterend'
  | 'delete'
  | 'none'
