import { merge } from '../css/merge.ts'
import type { AttributesOf, UrlValue } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Child, Markup } from '../html/node.ts'
import { checkArray } from './check-array.ts'
import { focusRing } from './focus-ring.ts'
import { renderGlyph } from './glyphs.ts'
import { translateAttribute } from './i18n.ts'

interface BreadcrumbProps extends Omit<AttributesOf<'nav'>, 'children'> {
  /** The pages, from the top level down. The last item is the current page. */
  items: readonly { label: Child; href?: UrlValue | undefined }[]
}

/**
 * A trail of links from the top of the site to the current page.
 *
 * @example
 * ```tsx
 * import { Breadcrumb } from 'kingpost/ui'
 *
 * export const trail = <Breadcrumb items={[{ label: 'Orders', href: '/orders' }, { label: 'Order 7' }]} />
 * ```
 */
export function Breadcrumb({ items, ...rest }: BreadcrumbProps): Markup {
  checkArray(items, 'The items of <Breadcrumb>')
  const crumbs = items.map(({ label, href }, index) => {
    const isLast = index === items.length - 1
    const classes = [href && ['rounded-sm hover:text-foreground', focusRing], isLast && 'text-foreground']

    return make('li', { class: 'flex items-center gap-1.5' }, [
      index > 0 && renderGlyph('forward', 'size-3.5 shrink-0 rtl:-scale-x-100'),
      make(href ? 'a' : 'span', { href, 'aria-current': isLast ? 'page' : undefined, class: classes }, label),
    ])
  })

  return make(
    'nav',
    {
      'aria-label': translateAttribute('Breadcrumb'),
      ...rest,
      class: merge('text-sm text-muted-foreground', rest.class),
    },
    make('ol', { class: 'flex flex-wrap items-center gap-1.5' }, crumbs),
  )
}
