import type { ClassValue } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import { type Child, Dynamic } from '../html/node.ts'
import { Button } from './button.ts'
import { closeButton } from './close-button.ts'
import { glyph } from './glyphs.ts'
import { idFor } from './ids.ts'
import { scripts } from './scripts.ts'
import { translated } from './words.ts'

/** Links that are in the page on a wide screen, and behind a button on a narrow one. They are written only once. */
export function drawer(label: string, classes: ClassValue, children: Child): Child {
  return new Dynamic((writer) => {
    const id = idFor(writer, 'drawer', label)
    const button = { popovertarget: id, 'aria-label': translated('Menu', writer), children: glyph('bars', 'size-5') }
    const attributes = { id, popover: 'auto', 'data-drawer': true, 'aria-label': translated(label, writer) }

    return [
      scripts('ui-drawer'),
      Button({ variant: 'ghost', size: 'icon', class: '-ms-2 max-md:order-first md:hidden', ...button }),
      make('nav', { ...attributes, class: [look, classes] }, [
        closeButton({ popovertarget: id, popovertargetaction: 'hide', class: 'md:hidden' }),
        children,
      ]),
    ]
  })
}

const look = [
  'gap-1 text-inherit open:flex md:static md:flex md:size-auto md:bg-transparent',
  'max-md:me-auto max-md:h-dvh max-md:w-72 max-md:max-w-[85vw] max-md:flex-col max-md:overscroll-contain max-md:border-e max-md:bg-sidebar max-md:p-3 max-md:pt-14 max-md:shadow-lg max-md:backdrop:bg-black/50',
  'max-md:motion-safe:transition-transform max-md:starting:open:-translate-x-full max-md:rtl:starting:open:translate-x-full',
]
