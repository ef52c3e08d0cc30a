import { variants } from '../css/variants.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Markup } from '../html/node.ts'
import { type BoxTag, type Gap, gaps } from './spacing.ts'

interface GridProps extends AttributesOf<'div'> {
  /** The number of columns on a wide screen. A narrower screen has fewer. Default: 2. */
  columns?: 2 | 3 | 4 | 6 | undefined
  /** The gap between children, in units of 0.25 rem. Default: 4. */
  gap?: Gap | undefined
  /** The element to render. Default: `div`. */
  as?: BoxTag | undefined
}

/** Lays out its children in columns of equal width. */
export function Grid({ as = 'div', columns, gap, ...rest }: GridProps): Markup {
  return make(as, { ...rest, class: gridVariants({ columns, gap, class: rest.class }) })
}

const gridVariants = /* @__PURE__ */ variants({
  base: 'grid grid-cols-1',
  variants: {
    columns: {
      2: 'sm:grid-cols-2',
      3: 'sm:grid-cols-2 lg:grid-cols-3',
      4: 'sm:grid-cols-2 lg:grid-cols-4',
      6: 'grid-cols-2 sm:grid-cols-3 lg:grid-cols-6',
    },
    gap: gaps,
  },
  defaults: { columns: 2, gap: 4 },
})
