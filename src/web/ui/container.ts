import { variants } from '../css/variants.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Markup } from '../html/node.ts'
import type { BoxTag } from './spacing.ts'

interface ContainerProps extends AttributesOf<'div'> {
  /** The maximum width: 36, 56, 72 or 80 rem. Default: `lg`. */
  size?: 'sm' | 'md' | 'lg' | 'xl' | undefined
  /** The element to render. Default: `div`. */
  as?: BoxTag | undefined
}

/** A centred column with a maximum width and horizontal padding. */
export function Container({ as = 'div', size, ...rest }: ContainerProps): Markup {
  return make(as, { ...rest, class: containerVariants({ size, class: rest.class }) })
}

const containerVariants = /* @__PURE__ */ variants({
  base: 'mx-auto w-full min-w-0 px-4 sm:px-6',
  variants: { size: { sm: 'max-w-xl', md: 'max-w-4xl', lg: 'max-w-6xl', xl: 'max-w-7xl' } },
  defaults: { size: 'lg' },
})
