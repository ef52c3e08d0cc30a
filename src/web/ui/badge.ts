import { variants } from '../css/variants.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Markup } from '../html/node.ts'

interface BadgeProps extends AttributesOf<'span'> {
  /** The colour. Default: `primary`. */
  variant?: 'primary' | 'secondary' | 'outline' | 'success' | 'warning' | 'destructive' | undefined
}

/** A small label for a status or a count. */
export function Badge({ variant, ...rest }: BadgeProps): Markup {
  return make('span', { ...rest, class: badgeVariants({ variant, class: rest.class }) })
}

const badgeVariants = /* @__PURE__ */ variants({
  base: 'inline-flex w-fit shrink-0 items-center gap-1 rounded-full border border-transparent px-2 py-0.5 text-xs font-medium whitespace-nowrap *:[svg]:size-3',
  variants: {
    variant: {
      primary: 'bg-primary text-primary-foreground',
      secondary: 'bg-secondary text-secondary-foreground',
      outline: 'border-border text-foreground',
      success: 'border-success/25 bg-success/8 text-success',
      warning: 'border-warning/25 bg-warning/8 text-warning',
      destructive: 'border-destructive/25 bg-destructive/8 text-destructive',
    },
  },
  defaults: { variant: 'primary' },
})
