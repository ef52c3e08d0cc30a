import type { ClassValue } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import { type Child, Dynamic } from '../html/node.ts'
import { Button } from './button.ts'
import { renderCloseButton } from './close-button.ts'
import { renderGlyph } from './glyphs.ts'
import { translateText } from './i18n.ts'
import { createStableId } from './ids.ts'
import { requireScripts } from './scripts.ts'

/**
 * Renders navigation links that are inline on a wide screen, and in a drawer behind a menu button on a narrow screen.
 * Both layouts use the same elements.
 */
export function renderDrawer(label: string, classes: ClassValue, children: Child): Child {
  return new Dynamic((writer) => {
    const id = createStableId(writer, 'drawer', label)
    const button = {
      popovertarget: id,
      'aria-label': translateText('Menu', writer),
      children: renderGlyph('bars', 'size-5'),
    }
    const attributes = { id, popover: 'auto', 'data-drawer': true, 'aria-label': translateText(label, writer) }

    return [
      requireScripts('ui-drawer'),
      Button({ variant: 'ghost', size: 'icon', class: '-ms-2 max-md:order-first md:hidden', ...button }),
      make('nav', { ...attributes, class: [drawerClasses, classes] }, [
        renderCloseButton({ popovertarget: id, popovertargetaction: 'hide', class: 'md:hidden' }),
        children,
      ]),
    ]
  })
}

const drawerClasses = [
  'gap-1 text-inherit open:flex md:static md:flex md:size-auto md:bg-transparent',
  'max-md:me-auto max-md:h-dvh max-md:w-72 max-md:max-w-[85vw] max-md:flex-col max-md:overscroll-contain max-md:border-e max-md:bg-sidebar max-md:p-3 max-md:pt-14 max-md:shadow-lg max-md:backdrop:bg-black/50',
  'max-md:motion-safe:transition-transform max-md:starting:open:-translate-x-full max-md:rtl:starting:open:translate-x-full',
]
