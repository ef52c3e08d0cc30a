import { merge } from '../css/merge.ts'
import type { ClassValue } from '../html/attribute-types.ts'
import type { Props } from '../html/node.ts'

export interface Placement {
  /**
   * The side of the trigger on which the popup opens. The popup flips to the other side if there is no space. Default:
   * `bottom`, or `top` for a `Tooltip`.
   */
  side?: 'top' | 'bottom' | undefined
  /** How the popup is aligned with the trigger. Default: `center`, or `start` for a `Menu`. */
  align?: 'start' | 'center' | 'end' | undefined
}

/**
 * Returns the props that position a popover next to its trigger. In a browser without CSS anchor positioning, a script
 * positions the popover from the `data-*` attributes.
 */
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
