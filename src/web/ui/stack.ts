import { variants } from '../css/variants.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Markup } from '../html/node.ts'
import { type BoxTag, type Gap, gaps } from './spacing.ts'

interface StackProps extends AttributesOf<'div'> {
  /** A row wraps when it is full. Default: `column`. */
  direction?: 'column' | 'row' | undefined
  /** The gap between children, in units of 0.25 rem. Default: 4. */
  gap?: Gap | undefined
  /** The alignment on the cross axis. Default: `stretch` in a column, and `center` in a row. */
  align?: 'start' | 'center' | 'end' | 'stretch' | 'baseline' | undefined
  /** The alignment on the main axis. Default: `start`. */
  justify?: 'start' | 'center' | 'end' | 'between' | undefined
  /** The element to render. Default: `div`. */
  as?: BoxTag | undefined
}

/** Lays out its children in a column or a row, with a gap between them. */
export function Stack({ as = 'div', direction, gap, align, justify, ...rest }: StackProps): Markup {
  return make(as, { ...rest, class: stackVariants({ direction, gap, align, justify, class: rest.class }) })
}

const stackVariants = /* @__PURE__ */ variants({
  base: 'flex',
  variants: {
    direction: { column: 'flex-col', row: 'flex-wrap items-center' },
    gap: gaps,
    align: {
      start: 'items-start',
      center: 'items-center',
      end: 'items-end',
      stretch: 'items-stretch',
      baseline: 'items-baseline',
    },
    justify: { start: 'justify-start', center: 'justify-center', end: 'justify-end', between: 'justify-between' },
  },
  defaults: { direction: 'column', gap: 4 },
})
