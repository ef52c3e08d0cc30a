import { variants } from '../css/variants.ts'
import type { AttributesOf, UrlValue } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Markup } from '../html/node.ts'

interface AvatarProps extends Omit<AttributesOf<'span'>, 'children'> {
  /** The name for screen readers. Its initials are shown if there is no picture, or the picture fails to load. */
  name: string
  /** The URL of the picture. */
  src?: UrlValue | undefined
  /** The diameter: 1.75, 2.25 or 3 rem. Default: `md`. */
  size?: 'sm' | 'md' | 'lg' | undefined
}

/** The picture of a person or a team. */
export function Avatar({ name, src, size, ...rest }: AvatarProps): Markup {
  return make(
    'span',
    { role: 'img', 'aria-label': name, ...rest, class: avatarVariants({ size, class: rest.class }) },
    [
      getInitials(name),
      // The indent moves the browser's broken-image icon out of view.
      src && make('img', { src, alt: '', loading: 'lazy', class: 'absolute inset-0 size-full indent-96 object-cover' }),
    ],
  )
}

function getInitials(name: string): string {
  const initials = name.match(/(?<!\S)[\p{L}\p{N}]\p{M}*/gu) ?? []
  return [initials[0], initials.slice(1).at(-1)].join('').toUpperCase()
}

const avatarVariants = /* @__PURE__ */ variants({
  base: 'relative inline-grid shrink-0 place-items-center overflow-hidden rounded-full bg-secondary font-medium text-secondary-foreground select-none',
  variants: { size: { sm: 'size-7 text-xs', md: 'size-9 text-sm', lg: 'size-12 text-base' } },
  defaults: { size: 'md' },
})
