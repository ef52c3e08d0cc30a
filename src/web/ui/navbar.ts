import { merge } from '../css/merge.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Child, Markup } from '../html/node.ts'
import { renderDrawer } from './drawer.ts'

interface NavbarProps extends AttributesOf<'header'> {
  /** The site's name or logo. */
  brand?: Child
  /** Content at the end of the bar, which stays visible on a phone. */
  action?: Child
  /** Labels the navigation for screen readers. Default: `Main`. */
  label?: string | undefined
}

/**
 * A bar across the top of the page. Its children are `NavLink`s. On a phone, a menu button shows the links, also
 * without JavaScript.
 *
 * @example
 * ```tsx
 * import { Navbar, NavLink } from 'kingpost/ui'
 *
 * export const bar = <Navbar brand="Shop"><NavLink href="/orders">Orders</NavLink></Navbar>
 * ```
 */
export function Navbar({ brand, action, label = 'Main', children, ...rest }: NavbarProps): Markup {
  const baseClasses =
    'sticky top-0 z-30 flex h-14 shrink-0 items-center gap-2 border-b bg-background px-4 sm:px-6 md:gap-6'

  return make('header', { ...rest, class: merge(baseClasses, rest.class) }, [
    brand && make('div', { class: 'flex min-w-0 items-center gap-2 font-semibold md:shrink-0' }, brand),
    children && renderDrawer(label, 'md:-m-1 md:min-w-0 md:items-center md:p-1', children),
    action && make('div', { class: 'ms-auto flex shrink-0 items-center gap-2' }, action),
  ])
}
