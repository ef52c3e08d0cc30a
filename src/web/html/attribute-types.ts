import type { Child, Code, Deferred, Directive, Raw } from './node.ts'
import type { AriaAttributes } from './types/aria.ts'
import type { ForeignElements } from './types/foreign-elements.ts'
import type { FormElements } from './types/form-elements.ts'
import type { HtmlElements } from './types/html-elements.ts'
import type { AlpineAttributes, HtmxAttributes } from './types/libraries.ts'

/** Every element by its tag, with the attributes that it takes. */
export interface Elements extends HtmlElements, FormElements, ForeignElements {
  [custom: `${string}-${string}`]: CustomElementAttributes
}

/**
 * The attributes and children that an element takes, for a component that passes them on.
 *
 * @example interface ButtonProps extends AttributesOf<'button'> { tone?: 'calm' | 'danger' }
 */
export type AttributesOf<Tag extends keyof Elements> = Elements[Tag]

/** A string, a list, or an object whose keys count where their values are true. Anything falsy is left out. */
export type ClassValue =
  string | number | boolean | null | undefined | readonly ClassValue[] | { [name: string]: unknown }

/** CSS text, or properties by name in either spelling. A number is written with no unit. */
export type StyleValue = string | { [property: string]: string | number | false | null | undefined }

export type UrlValue = string | URL | Raw | Deferred

/** Attributes by any name. */
export type Attributes = Record<
  string,
  string | number | bigint | boolean | null | undefined | Date | URL | Raw | Code | Deferred
>

/** What `call()` spreads. One that still lacks arguments fits only an element that has fields to give them. */
export interface CallDirective<IsComplete extends boolean = boolean> extends Directive {
  readonly isComplete?: IsComplete
}

export type Optional<Own> = { [Name in keyof Own]?: Own[Name] | null | undefined }

export type Numeric = number | `${number}`

export type Booleanish = boolean | 'true' | 'false'

/** Any string, with some that an editor suggests. */
export type Suggest<Known extends string> = Known | (string & {})

/** What an ordinary element takes. */
export interface GlobalAttributes extends CommonAttributes {
  children?: Child
  '~call'?: CallDirective<true> | undefined
}

export interface VoidAttributes extends GlobalAttributes {
  children?: undefined
}

/** What an element takes whose fields, or own value, can complete a call. */
export interface FieldAttributes extends CommonAttributes {
  children?: Child
  '~call'?: CallDirective | undefined
}

interface CustomElementAttributes extends GlobalAttributes {
  [name: string]: unknown
}

interface CommonAttributes extends Optional<StandardAttributes>, AriaAttributes, AlpineAttributes, HtmxAttributes {
  [data: `data-${string}`]: Attributes[string]
  class?: ClassValue
  '~live'?: Directive | undefined
  '~target'?: Directive | undefined
}

interface StandardAttributes {
  accesskey: string
  autocapitalize: 'off' | 'none' | 'on' | 'sentences' | 'words' | 'characters'
  autocorrect: 'on' | 'off'
  autofocus: boolean
  contenteditable: Booleanish | 'plaintext-only'
  dir: 'ltr' | 'rtl' | 'auto'
  draggable: Booleanish
  enterkeyhint: 'enter' | 'done' | 'go' | 'next' | 'previous' | 'search' | 'send'
  exportparts: string
  hidden: boolean | 'until-found'
  id: string
  inert: boolean
  inputmode: 'none' | 'text' | 'decimal' | 'numeric' | 'tel' | 'search' | 'email' | 'url'
  is: string
  itemid: string
  itemprop: string
  itemref: string
  itemscope: boolean
  itemtype: string
  lang: string
  nonce: string
  part: string
  popover: boolean | 'auto' | 'manual' | 'hint'
  slot: string
  spellcheck: Booleanish
  style: StyleValue
  tabindex: Numeric
  title: string
  translate: 'yes' | 'no'
  writingsuggestions: Booleanish
}
