import type { Child, Code, Deferred, Directive, Raw } from './node.ts'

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

export interface GlobalAttributes {
  children?: Child
  class?: ClassValue
  style?: StyleValue | undefined
  id?: string | undefined
  '~call'?: CallDirective<true> | undefined
  [name: string]: unknown
}

export type Elements = Record<string, GlobalAttributes>
