import { merge } from '../css/merge.ts'
import type { AttributesOf, UrlValue } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Child, Markup, Props } from '../html/node.ts'
import { Button } from './button.ts'
import { renderGlyph } from './glyphs.ts'
import { translateAttribute } from './i18n.ts'

interface PaginationProps extends Omit<AttributesOf<'nav'>, 'children'> {
  /** The current page, starting at 1. */
  page: number
  /** The total number of pages. */
  pages: number
  /** Returns the URL of the page with this number. */
  href(page: number): UrlValue
}

/**
 * Links to the first page, the last page, and the pages around the current page.
 *
 * @example
 * ```tsx
 * import { Pagination } from 'kingpost/ui'
 *
 * export const links = <Pagination page={2} pages={12} href={(page) => `?page=${page}`} />
 * ```
 */
export function Pagination({ page, pages, href, ...rest }: PaginationProps): Markup {
  if (!Number.isInteger(page) || !Number.isInteger(pages))
    throw new RangeError(`<Pagination> needs whole numbers, but was given page ${page} of ${pages}. Use Math.ceil().`)
  return renderPagination(page, pages, (to) => ({ href: href(to) }), rest)
}

/**
 * Renders the page links. `getLinkProps` returns a link's attributes, and its `key` identifies the link across pages.
 */
export function renderPagination(
  page: number,
  pages: number,
  getLinkProps: (page: number, key: string) => Props,
  attributes: AttributesOf<'nav'>,
): Markup {
  const renderArrow = (to: number, key: 'back' | 'forward', label: string): Child => {
    const link = getLinkProps(Math.max(1, Math.min(to, pages)), key)
    // On the first or last page the arrow is disabled but stays the same element, so that it keeps the focus.
    const state = (key === 'back' ? page <= 1 : page >= pages) ? { id: link.id, ...disabledLinkProps } : link
    const children = renderGlyph(key, 'size-4 rtl:-scale-x-100')
    return renderItem({ ...state, 'aria-label': translateAttribute(label), children })
  }

  const numbers = listPageNumbers(page, pages).map((number) => {
    if (number === undefined) return make('li', { 'aria-hidden': true, class: 'w-6 text-center sm:w-9' }, '…')

    const current = number === page && { 'aria-current': 'page', variant: 'outline' }
    const name = translateAttribute(`Page ${number}`)
    return renderItem({ ...getLinkProps(number, String(number)), 'aria-label': name, ...current, children: number })
  })

  return make(
    'nav',
    { 'aria-label': translateAttribute('Pagination'), ...attributes, class: merge('text-sm', attributes.class) },
    make('ul', { class: 'flex flex-wrap items-center sm:gap-1' }, [
      renderArrow(page - 1, 'back', 'Previous page'),
      numbers,
      renderArrow(page + 1, 'forward', 'Next page'),
    ]),
  )
}

const disabledLinkProps = { href: '', disabled: true, tabindex: -1 }

function renderItem(props: Props): Markup {
  const itemClasses = 'h-8 min-w-8 px-1.5 tabular-nums sm:h-9 sm:min-w-9'
  return make('li', { class: 'flex' }, Button({ variant: 'ghost', class: itemClasses, ...props }))
}

/**
 * Returns the page numbers to show, with `undefined` for an ellipsis. There are at most seven entries, and the count is
 * the same on every page, so that no link moves away from under the pointer.
 */
function listPageNumbers(page: number, pages: number): (number | undefined)[] {
  if (pages <= 7) return Array.from({ length: pages }, (_, index) => index + 1)

  const middle = Math.max(4, Math.min(page, pages - 3))
  const [second, lastButOne] = [middle === 4 ? 2 : undefined, middle === pages - 3 ? pages - 1 : undefined]
  return [1, second, middle - 1, middle, middle + 1, lastButOne, pages]
}
