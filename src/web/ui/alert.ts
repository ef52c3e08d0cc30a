import { variants } from '../css/variants.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Child, Markup } from '../html/node.ts'
import { renderGlyph } from './glyphs.ts'

interface AlertProps extends Omit<AttributesOf<'div'>, 'title'> {
  /** The colour and the icon. A screen reader interrupts for `warning` and `destructive`. Default: `info`. */
  variant?: 'info' | 'success' | 'warning' | 'destructive' | undefined
  /** The first line, above the children. */
  title?: Child
  /** The icon before the text, or `false` for none. Default: the variant's icon. */
  icon?: Child
}

/**
 * A message that stands out from the page.
 *
 * @example
 * ```tsx
 * import { Alert } from 'kingpost/ui'
 *
 * export const notice = <Alert variant="warning" title="Your trial ends tomorrow">Choose a plan to go on.</Alert>
 * ```
 */
export function Alert({ variant = 'info', title, icon, children, ...rest }: AlertProps): Markup {
  const classes = alertVariants({ variant, class: rest.class })
  const role = variant === 'warning' || variant === 'destructive' ? 'alert' : 'status'

  return make('div', { role, ...rest, class: classes }, [
    icon ?? renderGlyph(variantIcons[variant]),
    make('div', { class: 'grid min-w-0 flex-1 gap-0.5' }, [
      title && make('p', { class: 'font-medium' }, title),
      children !== undefined && make('div', { class: title && 'text-muted-foreground' }, children),
    ]),
  ])
}

const variantIcons = { info: 'note', success: 'done', warning: 'caution', destructive: 'stop' } as const

const alertVariants = /* @__PURE__ */ variants({
  base: 'flex gap-3 rounded-lg border px-4 py-3 text-sm *:[svg]:mt-0.5',
  variants: {
    variant: {
      info: 'bg-card text-card-foreground',
      success: 'border-success/30 bg-success/5 text-success',
      warning: 'border-warning/30 bg-warning/5 text-warning',
      destructive: 'border-destructive/30 bg-destructive/5 text-destructive',
    },
  },
})
