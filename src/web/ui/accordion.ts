import { merge } from '../css/merge.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import { type Child, Dynamic } from '../html/node.ts'
import { focusRing } from './focus-ring.ts'
import { glyph } from './glyphs.ts'
import { idFor, textOf } from './ids.ts'
import { surround, surroundingsOf } from './surroundings.ts'

interface AccordionProps extends AttributesOf<'div'> {
  /** Lets several items be open at once. */
  multiple?: boolean | undefined
}

interface AccordionItemProps extends Omit<AttributesOf<'details'>, 'title'> {
  title: Child
}

/** A list of `AccordionItem`, in which to open one closes the others. */
export function Accordion({ multiple, children, ...rest }: AccordionProps): Child {
  return new Dynamic((writer) => {
    const id = rest.id ?? idFor(writer, 'accordion', '')
    const items = surround({ accordion: multiple ? undefined : id }, children)
    return make('div', { ...rest, id, class: merge('divide-y', rest.class) }, items)
  })
}

/** A title that unfolds its children. */
export function AccordionItem({ title, children, ...rest }: AccordionItemProps): Child {
  return new Dynamic((writer) => {
    const id = rest.id ?? idFor(writer, 'fold', textOf(title).replace(/\d/g, ''))

    return make('details', { name: surroundingsOf(writer).accordion, ...rest, id, class: merge(look, rest.class) }, [
      make('summary', { class: [titleLook, focusRing] }, [
        title,
        glyph(
          'down',
          'ms-auto size-4 shrink-0 text-muted-foreground motion-safe:transition-transform [[open]>*>&]:rotate-180',
        ),
      ]),
      // An item inside this one is not of the same accordion.
      make('div', { class: 'pb-4' }, surround({ accordion: undefined }, children)),
    ])
  })
}

const look = [
  'text-sm [interpolate-size:allow-keywords] details-content:h-0 details-content:overflow-y-clip details-content:[overflow-clip-margin:0.25rem] open:details-content:h-auto',
  'details-content:transition-discrete motion-safe:details-content:duration-200 motion-safe:details-content:transition-[height,content-visibility]',
]
const titleLook =
  'flex cursor-pointer list-none items-center gap-2 rounded-md py-4 font-medium underline-offset-4 hover:underline [&::-webkit-details-marker]:hidden'
