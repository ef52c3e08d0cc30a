import { isObject } from '../../../contract/codec/checks.ts'
import type { Issue } from '../../../contract/codec/invalid.ts'
import type { Theme, ThemeName } from '../../../web/css/theme.ts'
import type { Child } from '../../../web/html/node.ts'
import type { Context } from '../call/context.ts'
import { aBoolean, aFunction, type OptionRule, type OptionRules } from './option-rules.ts'

/**
 * Markup that wraps a page. A layout receives the page as `children`, and the `Context` as its second parameter.
 *
 * Kingpost writes the document, with its charset and viewport. It collects these elements from anywhere in a layout, a
 * page or a component:
 *
 * | Element | When there are several |
 * |---|---|
 * | `<title>` | The page overrides its layouts, and an inner layout an outer one. Otherwise the last one wins. |
 * | `<meta>` | The same, for each `name`, `property` or `http-equiv`. |
 * | `<head>` | The children add up, except for `<title>`, `<meta>`, `<base>` and the canonical link. |
 * | `<html>`, `<body>` | The classes add up. For any other attribute, the innermost element wins. |
 *
 * @example
 * ```tsx
 * import type { Layout } from 'kingpost'
 *
 * export const layout: Layout = ({ children }) => <main class="mx-auto max-w-xl p-8">{children}</main>
 * ```
 */
export type Layout = {
  // TypeScript checks a method's parameters less strictly, which lets a layout under `auth` declare a `Context<User>`.
  wrap(props: { children: Child }, ctx: Context): Child
}['wrap']

/** What `errorPage` and `notFound` receive. */
export interface PageError {
  /** The HTTP status of the response. */
  status: number
  /** The failure's code, such as `NOT_FOUND`. */
  code: string
  /** The failure's message. For an unexpected error, it reveals only the request id. */
  message: string
  /** The validation issues, such as a query parameter of the wrong type. It may be empty. */
  issues: Issue[]
}

/** The app options that apply to pages. */
export interface SiteOptions {
  /** A layout that wraps every page, including the error pages. Default: none. */
  layout?: Layout
  /**
   * The page for a path that has no page, and for any failure with status 404. Default: `errorPage`.
   *
   * A missing path gets a JSON error instead if it is below the API's routes, or if the request does not accept
   * `text/html`.
   */
  notFound?: (error: PageError, ctx: Context) => Child
  /**
   * The page to show when another page fails. It is rendered in the app's layout. If that fails too, a plain page is
   * sent. Under `kingpost dev`, an unexpected error shows its source line and stack instead. Default: a page with the
   * status and the reason.
   */
  errorPage?: (error: PageError, ctx: Context) => Child
  /**
   * The route of the sign-in page. A visitor who must sign in is redirected there, with `?next=` in the URL. Default:
   * none, and the visitor gets status 401.
   */
  signInPage?: string
  /**
   * The colours, corners and fonts of pages: the name of a preset or of a plugin's theme, or a `Theme` of your own.
   * Default: `'neutral'`.
   */
  theme?: ThemeName | (string & {}) | Theme
  /**
   * Your own CSS, which Tailwind compiles: CSS text, the path of a `.css` file relative to the app's folder, or a list
   * of those. Default: none.
   *
   * `@import` takes a relative file or an `https:` URL. A file in a relative `url()` is served under a hashed name.
   * `@plugin`, `@config` and imports of packages by name are not supported. Bad CSS or a missing file stops the start.
   */
  css?: string | string[]
  /**
   * The Content Security Policy of pages.
   *
   * By default, each response has a new nonce. Every `<script>`, `<style>` and `<link>` in your markup gets the nonce,
   * except inside `raw()`, and no other script runs. Images and media may come from any HTTPS origin, and fonts from
   * the origins of the theme. Everything else is limited to the app's own origin. A page with Alpine or actions also
   * allows `'unsafe-eval'`.
   *
   * - `'strict'` forbids `eval` and `style` attributes, and loads Alpine's CSP build.
   * - `{ strict, allow }` allows more sources.
   * - `false` sends no policy.
   *
   * With any value, a page also gets these headers, unless it sets them itself:
   *
   * | Header | Value |
   * |---|---|
   * | `X-Content-Type-Options` | `nosniff` |
   * | `X-Frame-Options` | `SAMEORIGIN`, unless `allow` has `frame-ancestors` |
   * | `Referrer-Policy` | `strict-origin-when-cross-origin` |
   * | `Cross-Origin-Opener-Policy` | `same-origin-allow-popups` |
   * | `Strict-Transport-Security` | 180 days, over HTTPS and not under `kingpost dev` |
   */
  csp?: 'strict' | false | CspOptions
  /**
   * The language of pages: a language tag, or a function that returns one for each request. It sets `<html lang>`, and
   * decides how numbers, money and dates are written and read. Default: `en`.
   */
  locale?: string | ((ctx: Context) => string)
  /**
   * The time zone of dates in tables and charts. A form's date-time field uses it only when no script can report the
   * visitor's zone, and then names the zone below the field. Default: UTC.
   */
  timeZone?: string
  /**
   * Translates a text into the visitor's language. Return `undefined` to keep the English text. Default: no
   * translation.
   *
   * It is called for labels, hints, placeholders, validation messages, the options that come from a type, Kingpost's
   * own words, and the texts that you pass to `ctx.translate`. It gets each text as it is, and then with each number
   * replaced by `{0}`, `{1}` and so on. The reference of `Form`, `Steps` and `Table` lists their words.
   */
  translate?: (text: string, ctx: Context) => string | undefined
}

/** A Content Security Policy with more allowed sources. */
export interface CspOptions {
  /** Forbids `eval` and `style` attributes, as `csp: 'strict'` does. Default: false. */
  strict?: boolean
  /**
   * More allowed sources, by directive: `{ 'connect-src': ['https://api.example.com'] }`. The source `"'none'"`
   * replaces all others, and `"'unsafe-inline'"` replaces the nonce.
   */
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
    "a language tag such as 'de-CH', or a function that returns one",
    (value) => typeof value === 'function' || (typeof value === 'string' && isAcceptedByIntl(value)),
  ],
  timeZone: [
    "a time zone such as 'Europe/Paris'",
    (value) => typeof value === 'string' && isAcceptedByIntl('en', value),
  ],
  translate: aFunction,
}
