import type { Markup, Props } from '../html/node.ts'
import { focusRing } from './focus-ring.ts'
import { glyph } from './glyphs.ts'
import { pressable } from './pressable.ts'
import { attributeWords } from './words.ts'

/** The cross in the corner of something that covers the page. */
export function closeButton(attributes: Props): Markup {
  const look =
    'absolute end-3 top-3 grid size-8 cursor-pointer place-items-center rounded-md text-muted-foreground hover:bg-accent hover:text-foreground'

  return pressable({
    'aria-label': attributeWords('Close'),
    ...attributes,
    class: [look, focusRing, attributes.class],
    children: glyph('cross'),
  })
}
