import { isObject } from '../../../contract/codec/checks.ts'
import type { Issue } from '../../../contract/codec/invalid.ts'
import type { Theme, ThemeName } from '../../../web/css/theme.ts'
import type { Child } from '../../../web/html/node.ts'
import type { Context } from '../call/context.ts'
import { aBoolean, aFunction, type OptionRule, type OptionRules } from './option-rules.ts'

/**
 * Markup that wraps a page. The type is taken from a method, because TypeScript checks a method's parameters less
 * strictly. That lets a layout under `auth` declare a `Context<User>`.
 */
export type Layout = { wrap(props: { children: Child }, ctx: Context): Child }['wrap']

/** The error that an error page receives. For an unexpected error, the message reveals only the request id. */
export interface PageError {
  status: number
  code: string
  message: string
  issues: Issue[]
}

/** The app options that apply to pages. */
export interface SiteOptions {
  /** A layout that wraps every page, including the error pages. */
  layout?: Layout
  /** The page to show with status 404. Default: the error page. */
  notFound?: (error: PageError, ctx: Context) => Child
  /** The page to show when another page fails. Default: a plain error page. */
  errorPage?: (error: PageError, ctx: Context) => Child
  /**
   * The route of the sign-in page. A visitor who must sign in is redirected there, with `?next=` in the URL. Default:
   * none, and the visitor gets status 401.
   */
  signInPage?: string
  /** The name of a preset or of a plugin's theme, or a theme of your own. */
  theme?: ThemeName | (string & {}) | Theme
  /** Extra input for Tailwind to compile: CSS text, or the name of a `.css` file beside the entry file. */
  css?: string | string[]
  /** The Content-Security-Policy of pages. `strict` allows no `eval` and no style attribute. */
  csp?: 'strict' | false | CspOptions
  /** The language of pages, which also decides how forms format numbers. Default: `en`. */
  locale?: string | ((ctx: Context) => string)
  /** The time zone of a form's date-time fields, when no script can report the visitor's zone. Default: UTC. */
  timeZone?: string
  /** Translates a label or a message into the visitor's language. Return `undefined` to keep the English text. */
  translate?: (text: string, ctx: Context) => string | undefined
}

export interface CspOptions {
  /** Default: false. */
  strict?: boolean
  /** Extra allowed sources, by directive: `{ 'connect-src': ['https://api.example.com'] }`. */
  allow?: Record<string, string[]>
}

const isCspSources = (value: unknown): boolean =>
  isObject(value) &&
  Object.entries(value).every(
    ([name, sources]) =>
      /^[a-z-]+$/.test(name) && Array.isArray(sources) && sources.every((each) => /^[!-+\--:<-~]+$/.test(each)),
  )

function isAcceptedByIntl(locale: unknown, timeZone?: unknown): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat(locale as string, { timeZone: timeZone as string }))
  } catch {
    return false
  }
}

const aCspPolicy: OptionRule = [
  "'strict', false, or { strict, allow: { 'connect-src': ['https://example.com'] } }",
  (value) =>
    value === 'strict' ||
    value === false ||
    (isObject(value) &&
      Object.entries(value).every(([name, each]) =>
        name === 'strict' ? aBoolean[1](each) : name === 'allow' && isCspSources(each),
      )),
]

export const siteRules: OptionRules<SiteOptions> = {
  layout: aFunction,
  notFound: aFunction,
  errorPage: aFunction,
  signInPage: ["the route of a page, such as '/sign-in'", (value) => typeof value === 'string'],
  theme: ['the name of a preset, or a theme', (value) => typeof value === 'string' || isObject(value)],
  css: ['CSS, a file name, or a list of them', (value) => [value].flat().every((each) => typeof each === 'string')],
  csp: aCspPolicy,
  locale: [
    "a language tag such as 'de-CH', or a function that gives one",
    (value) => typeof value === 'function' || (typeof value === 'string' && isAcceptedByIntl(value)),
  ],
  timeZone: [
    "a time zone such as 'Europe/Paris'",
    (value) => typeof value === 'string' && isAcceptedByIntl('en', value),
  ],
  translate: aFunction,
}
