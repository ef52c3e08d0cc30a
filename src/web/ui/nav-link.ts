import { merge } from '../css/merge.ts'
import type { AttributesOf, UrlValue } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import { type Child, Deferred, Dynamic, type Markup } from '../html/node.ts'
import type { Writer } from '../html/writer.ts'
import { focusRing } from './focus-ring.ts'
import { getPageUrl } from './page-url.ts'

interface NavLinkProps extends AttributesOf<'a'> {
  /** The URL of the page, such as a `link()`. */
  href: UrlValue
  /**
   * Marks the link as the current page. Default: true if `href` points to the current page. Set it yourself in a live
   * region or a cached action, which have no URL. A cached page sees only the query parameters that it declares.
   */
  current?: boolean | undefined
}

/** A link in a `Navbar` or a `Sidebar`. */
export function NavLink({ current, ...rest }: NavLinkProps): Child {
  return new Dynamic((writer) => {
    const state = (current ?? isCurrentPage(rest.href, writer)) ? 'page' : undefined
    return make('a', { 'aria-current': state, ...rest, class: merge(linkClasses, focusRing, rest.class) })
  })
}

/** A labelled group of links in a `Sidebar`. */
export function NavGroup({
  label,
  children,
  ...rest
}: AttributesOf<'div'> & {
  /** The heading above the links. */
  label: string
}): Markup {
  const classes = merge('grid gap-0.5 not-first-of-type:mt-4 [a+&]:mt-4', rest.class)

  return make('div', { role: 'group', 'aria-label': label, ...rest, class: classes }, [
    make('div', { 'aria-hidden': true, class: 'px-3 py-1 text-xs font-medium text-muted-foreground' }, label),
    children,
  ])
}

/**
 * Whether a link points to the current page. The page's URL may have more query parameters, such as a table's order.
 */
function isCurrentPage(href: UrlValue, writer: Writer): boolean {
  const pageUrl = getPageUrl(writer)
  const text = href instanceof Deferred ? href['~resolve'](writer) : href
  if (!pageUrl || typeof text !== 'string' || !URL.canParse(text, pageUrl.href)) return false

  const { host, pathname, searchParams, hash } = new URL(text, pageUrl)
  const hasQuery = [...searchParams].every(([name, value]) => pageUrl.searchParams.has(name, value))
  return host === pageUrl.host && pathname === pageUrl.pathname && hasQuery && !hash && text !== '#'
}

const linkClasses = [
  'flex h-9 shrink-0 items-center gap-2 rounded-md px-3 text-sm font-medium whitespace-nowrap text-muted-foreground transition-colors md:h-8',
  'hover:bg-accent/60 hover:text-accent-foreground aria-[current=page]:bg-accent aria-[current=page]:text-accent-foreground forced-colors:aria-[current=page]:underline',
]
