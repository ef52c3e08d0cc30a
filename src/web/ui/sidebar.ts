import { merge } from '../css/merge.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Child, Markup } from '../html/node.ts'
import { renderDrawer } from './drawer.ts'

interface SidebarProps extends AttributesOf<'aside'> {
  /** The site's name or logo. */
  brand?: Child
  /** Content at the bottom of the sidebar. On a phone, the content is at the end of the bar. */
  action?: Child
  /** Labels the navigation for screen readers. Default: `Sections`. */
  label?: string | undefined
}

/**
 * A column of `NavLink`s and `NavGroup`s beside the page. On a phone it becomes a top bar with a menu button, which
 * also works without JavaScript.
 *
 * @example
 * ```tsx
 * import type { Layout } from 'kingpost'
 * import { NavLink, Sidebar } from 'kingpost/ui'
 *
 * export const layout: Layout = ({ children }) => (
 *   <body class="md:flex">
 *     <Sidebar brand="Shop"><NavLink href="/orders">Orders</NavLink></Sidebar>
 *     <main class="min-w-0 flex-1 p-6">{children}</main>
 *   </body>
 * )
 * ```
 */
export function Sidebar({ brand, action, label = 'Sections', children, ...rest }: SidebarProps): Markup {
  return make('aside', { ...rest, class: merge(sidebarClasses, rest.class) }, [
    brand && make('div', { class: 'flex min-w-0 items-center gap-2 font-semibold md:h-14 md:shrink-0 md:px-6' }, brand),
    renderDrawer(label, 'md:min-h-0 md:flex-1 md:flex-col md:p-3', children),
    action && make('div', { class: 'flex shrink-0 items-center gap-2 max-md:ms-auto md:border-t md:p-3' }, action),
  ])
}

const sidebarClasses = [
  'sticky top-0 z-30 flex shrink-0 bg-sidebar text-sidebar-foreground',
  'max-md:h-14 max-md:items-center max-md:gap-2 max-md:border-b max-md:px-4 md:h-dvh md:w-60 md:flex-col md:border-e',
  // These variables give the sidebar's colours to the components inside it, which then need no extra classes.
  '[--accent-foreground:var(--sidebar-accent-foreground)] [--accent:var(--sidebar-accent)] [--border:var(--sidebar-border)] [--ring:var(--sidebar-ring)]',
]
