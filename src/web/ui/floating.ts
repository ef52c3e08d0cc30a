import { merge } from '../css/merge.ts'
import type { ClassValue } from '../html/attribute-types.ts'
import type { Props } from '../html/node.ts'

export interface Placement {
  /** Of the trigger. It moves to the other side if there is no room. */
  side?: 'top' | 'bottom' | undefined
  /** Which of its edges is in line with the trigger's. */
  align?: 'start' | 'center' | 'end' | undefined
}

/** The attributes of a popover that stands by whatever opened it. Without anchor positioning, a script puts it there. */
export function getFloatingProps({ side = 'bottom', align = 'start' }: Placement, ...classes: ClassValue[]): Props {
  return { 'data-side': side, 'data-align': align, class: merge(floatingClasses, positionAreas[side][align], classes) }
}

export const panelClasses = 'rounded-lg border bg-popover text-popover-foreground shadow-md outline-hidden'

const floatingClasses = [
  'max-w-[calc(100vw-1rem)] cursor-auto text-start text-sm font-normal whitespace-normal open:animate-scale-in',
  'my-1.5 [position-try-fallbacks:flip-block,flip-inline,flip-block_flip-inline] not-supports-[position-area:top]:m-auto',
]

const positionAreas = {
  top: {
    start: '[position-area:self-block-start_span-self-inline-end]',
    center: '[position-area:top]',
    end: '[position-area:self-block-start_span-self-inline-start]',
  },
  bottom: {
    start: '[position-area:self-block-end_span-self-inline-end]',
    center: '[position-area:bottom]',
    end: '[position-area:self-block-end_span-self-inline-start]',
  },
}
