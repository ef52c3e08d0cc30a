import { variants } from '../css/variants.ts'
import type { Markup, Props } from '../html/node.ts'
import { focusRing } from './focus-ring.ts'
import { type PressableAttributes, renderButtonOrLink } from './pressable.ts'

export interface ButtonLook {
  /** The colour and the border. Default: `primary`. */
  variant?: 'primary' | 'secondary' | 'outline' | 'ghost' | 'destructive' | 'link' | undefined
  /** The size `icon` makes a square button, which needs an `aria-label`. Default: `md`. */
  size?: 'sm' | 'md' | 'lg' | 'icon' | undefined
}

/**
 * A button, or with `href` a link that is styled as a button. It submits a form only with `type="submit"`. With
 * `command="close"`, it closes the dialog or popover that it is in.
 *
 * @example
 * ```tsx
 * import { call } from 'kingpost/html'
 * import { Button } from 'kingpost/ui'
 *
 * declare function archive(id: number): void
 *
 * export const button = <Button variant="outline" {...call(archive, 7)}>Archive</Button>
 * ```
 */
export function Button({ variant, size, ...rest }: ButtonLook & PressableAttributes): Markup {
  // `rest` is already a copy, and a table may have a button in every row.
  rest.class = buttonVariants({ variant, size, class: rest.class })
  return renderButtonOrLink(rest as Props)
}

const buttonVariants = /* @__PURE__ */ variants({
  base: [
    'inline-flex shrink-0 cursor-pointer items-center justify-center gap-2 rounded-md text-sm font-medium whitespace-nowrap transition-[color,background-color,box-shadow] select-none',
    'disabled:pointer-events-none disabled:opacity-50 aria-disabled:pointer-events-none aria-disabled:opacity-50 forced-colors:border',
    focusRing,
  ],
  variants: {
    variant: {
      primary: 'bg-primary text-primary-foreground shadow-xs hover:bg-primary/90',
      secondary: 'bg-secondary text-secondary-foreground hover:bg-secondary/70',
      outline: 'border bg-background text-foreground shadow-xs hover:bg-accent hover:text-accent-foreground',
      ghost: 'hover:bg-accent hover:text-accent-foreground',
      destructive: 'bg-destructive text-destructive-foreground shadow-xs hover:bg-destructive/90',
      link: 'text-primary underline-offset-4 hover:underline',
    },
    size: { sm: 'h-8 gap-1.5 px-3', md: 'h-9 px-4', lg: 'h-10 px-6', icon: 'size-9' },
  },
  defaults: { variant: 'primary', size: 'md' },
})
