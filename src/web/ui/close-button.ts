import type { Markup, Props } from '../html/node.ts'
import { focusRing } from './focus-ring.ts'
import { renderGlyph } from './glyphs.ts'
import { translateAttribute } from './i18n.ts'
import { renderButtonOrLink } from './pressable.ts'

/** Renders the close button in the corner of a dialog or a drawer. */
export function renderCloseButton(attributes: Props): Markup {
  const baseClasses =
    'absolute end-3 top-3 grid size-8 cursor-pointer place-items-center rounded-md text-muted-foreground hover:bg-accent hover:text-foreground'

  return renderButtonOrLink({
    'aria-label': translateAttribute('Close'),
    ...attributes,
    class: [baseClasses, focusRing, attributes.class],
    children: renderGlyph('cross'),
  })
}
