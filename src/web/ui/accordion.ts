import { merge } from '../css/merge.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import { type Child, Dynamic } from '../html/node.ts'
import { getUiContext, provideUiContext } from './context.ts'
import { focusRing } from './focus-ring.ts'
import { renderGlyph } from './glyphs.ts'
import { createStableId, getTextContent } from './ids.ts'
import { revealSubmission } from './reveal-submission.ts'

interface AccordionProps extends AttributesOf<'div'> {
  /** Lets several items be open at once. Default: false. */
  multiple?: boolean | undefined
}

interface AccordionItemProps extends Omit<AttributesOf<'details'>, 'title'> {
  /** The text that the visitor clicks to open the item. */
  title: Child
}

/**
 * A list of `AccordionItem`s. Opening one item closes the others, unless `multiple` is set. It needs no JavaScript.
 *
 * @example
 * ```tsx
 * import { Accordion, AccordionItem } from 'kingpost/ui'
 *
 * export const questions = (
 *   <Accordion>
 *     <AccordionItem title="Shipping" open>We ship within two days.</AccordionItem>
 *     <AccordionItem title="Returns">You have 30 days.</AccordionItem>
 *   </Accordion>
 * )
 * ```
 */
export function Accordion({ multiple, children, ...rest }: AccordionProps): Child {
  return new Dynamic((writer) => {
    const id = rest.id ?? createStableId(writer, 'accordion', '')
    const items = provideUiContext({ accordion: multiple ? undefined : id }, children)
    return make('div', { ...rest, id, class: merge('divide-y', rest.class) }, items)
  })
}

/** A section that shows or hides its children on a click, Enter or Space. Set `open` to start it open. */
export function AccordionItem({ title, children, ...rest }: AccordionItemProps): Child {
  return new Dynamic((writer) => {
    const id = rest.id ?? createStableId(writer, 'fold', getTextContent(title).replace(/\d/g, ''))

    const details = make(
      'details',
      { name: getUiContext(writer).accordion, ...rest, id, class: merge(itemClasses, rest.class) },
      [
        make('summary', { class: [titleClasses, focusRing] }, [
          title,
          renderGlyph(
            'down',
            'ms-auto size-4 shrink-0 text-muted-foreground motion-safe:transition-transform [[open]>*>&]:rotate-180',
          ),
        ]),
        // An item that is nested in this item does not belong to the outer accordion.
        make('div', { class: 'pb-4' }, provideUiContext({ accordion: undefined }, children)),
      ],
    )
    return revealSubmission(details, { open: true }, writer)
  })
}

const itemClasses = [
  'text-sm [interpolate-size:allow-keywords] details-content:h-0 details-content:overflow-y-clip details-content:[overflow-clip-margin:0.25rem] open:details-content:h-auto',
  'details-content:transition-discrete motion-safe:details-content:duration-200 motion-safe:details-content:transition-[height,content-visibility]',
]
const titleClasses =
  'flex cursor-pointer list-none items-center gap-2 rounded-md py-4 font-medium underline-offset-4 hover:underline [&::-webkit-details-marker]:hidden'
