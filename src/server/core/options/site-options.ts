import { isObject } from '../../../contract/codec/checks.ts'
import type { Issue } from '../../../contract/codec/invalid.ts'
import type { Theme, ThemeName } from '../../../web/css/theme.ts'
import type { Child } from '../../../web/html/node.ts'
import type { Context } from '../call/context.ts'
import { aBoolean, aFunction, type OptionRule, type OptionRules } from './option-rules.ts'

/** Markup around a page. A method, so that a layout under `auth` may type its `Context` with a user. */
export type Layout = { wrap(props: { children: Child }, ctx: Context): Child }['wrap']

/** What an error page is told. Of an unexpected error, the message has only the request's id. */
export interface PageError {
  status: number
  code: string
  message: string
  issues: Issue[]
}

/** The options of an app that are about its pages. */
export interface SiteOptions {
  /** Goes around every page, and around the error pages. */
  layout?: Layout
  /** Shown with status 404. Default: the error page. */
  notFound?: (error: PageError, ctx: Context) => Child
  /** Shown when a page fails. Default: a plain one. */
  errorPage?: (error: PageError, ctx: Context) => Child
  /** The route of the page where a visitor who must sign in is sent, with `?next=`. Default: none, and they get a 401. */
  signInPage?: string
  /** The name of a preset or of a plugin's theme, or a theme of your own. */
  theme?: ThemeName | (string & {}) | Theme
  /** More for Tailwind to compile: CSS, or the name of a `.css` file beside the entry. */
  css?: string | string[]
  /** The Content-Security-Policy of pages. `strict` allows no `eval` and no style attribute. */
  csp?: 'strict' | false | CspOptions
  /** The language of pages, and how forms write numbers. Default: `en`. */
  locale?: string | ((ctx: Context) => string)
  /** The zone of a form's date-times when no script can tell the visitor's. Default: UTC. */
  timeZone?: string
  /** Gives a label or a message in the visitor's language, or nothing to keep the English. */
  translate?: (text: string, ctx: Context) => string | undefined
}

export interface CspOptions {
  /** Default: false. */
  strict?: boolean
  /** More sources, by directive: `{ 'connect-src': ['https://api.example.com'] }`. */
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
