import type { Child, Code, Deferred, Directive, Raw } from './node.ts'
import type { AriaAttributes } from './types/aria.ts'
import type { ForeignElements } from './types/foreign-elements.ts'
import type { FormElements } from './types/form-elements.ts'
import type { HtmlElements } from './types/html-elements.ts'
import type { AlpineAttributes, HtmxAttributes } from './types/libraries.ts'

/** Maps each tag name to the attributes that the element accepts. */
export interface Elements extends HtmlElements, FormElements, ForeignElements {
  [custom: `${string}-${string}`]: CustomElementAttributes
}

/**
 * The attributes and children that an element accepts. Use it for a component that forwards its props to the element.
 *
 * | Value | Rendered as |
 * |---|---|
 * | A string, a number, a bigint or a `URL` | Its text, also for `0` and `""` |
 * | A `Date` | RFC 3339 text |
 * | `null` or `undefined` | Nothing |
 * | `true` or `false` | The bare name, or nothing. In `aria-*`, `draggable`, `value` and the like, the word. |
 * | `value` on a `<textarea>` | The element's text |
 *
 * TypeScript accepts any attribute name with a hyphen, so it misses a typo such as `aria-lable`. An element whose name
 * has a hyphen is a custom element, and accepts any attribute.
 *
 * @example
 * ```tsx
 * import type { AttributesOf } from 'kingpost/html'
 *
 * export const Button = (props: AttributesOf<'button'>) => <button {...props} class={['rounded px-4', props.class]} />
 * ```
 */
export type AttributesOf<Tag extends keyof Elements> = Elements[Tag]

/**
 * A `class` value: a string, an array, or an object whose keys are used if their values are truthy. Falsy values are
 * ignored.
 */
export type ClassValue =
  string | number | boolean | null | undefined | readonly ClassValue[] | { [name: string]: unknown }

/** A `style` value: CSS text, or an object with camelCase or kebab-case properties. No unit is added to a number. */
export type StyleValue = string | { [property: string]: string | number | false | null | undefined }

/** A URL: text, a `URL`, or the result of `link()` or `raw()`. */
export type UrlValue = string | URL | Raw | Deferred

/** Attributes with any name. */
export type Attributes = Record<
  string,
  string | number | bigint | boolean | null | undefined | Date | URL | Raw | Code | Deferred
>

/** The directive that `call()` adds. A call with missing arguments needs an element whose fields can supply them. */
export interface CallDirective<IsComplete extends boolean = boolean> extends Directive {
  readonly isComplete?: IsComplete
}

export type Optional<Own> = { [Name in keyof Own]?: Own[Name] | null | undefined }

export type Numeric = number | `${number}`

export type Booleanish = boolean | 'true' | 'false'

/** Accepts any string, while the editor still suggests the known values. */
export type Suggest<Known extends string> = Known | (string & {})

/** The attributes that every ordinary element accepts. */
export interface GlobalAttributes extends CommonAttributes {
  children?: Child
  '~call'?: CallDirective<true> | undefined
}

export interface VoidAttributes extends GlobalAttributes {
  children?: undefined
}

/** The attributes of a form or a control, whose fields or own value can supply the missing arguments of a call. */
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
