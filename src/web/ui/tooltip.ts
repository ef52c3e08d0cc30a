import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import { type Child, Dynamic, type Markup } from '../html/node.ts'
import { getFloatingProps, type Placement } from './floating.ts'
import { createStableId } from './ids.ts'
import { requireScripts } from './scripts.ts'
import { renderTrigger } from './trigger.ts'

/**
 * `class` goes on the tooltip. Any other prop goes on the child, so a `Tooltip` can be used wherever its button can.
 */
interface TooltipProps extends Placement, Omit<AttributesOf<'button'>, 'children'> {
  /** The text of the tooltip. */
  text: string
  /** A single focusable element. */
  children: Markup
}

/**
 * A short description of a control, shown on hover and on keyboard focus. Escape hides it. Without JavaScript, only a
 * screen reader gets the text.
 *
 * @example
 * ```tsx
 * import { Button, Tooltip } from 'kingpost/ui'
 *
 * export const archive = <Tooltip text="You can undo this later."><Button>Archive</Button></Tooltip>
 * ```
 */
export function Tooltip({
  text,
  side = 'top',
  align = 'center',
  class: classes,
  children,
  ...rest
}: TooltipProps): Child {
  return new Dynamic((writer) => {
    const id = createStableId(writer, 'tooltip', text)
    const describedBy = [children?.props?.['aria-describedby'], rest['aria-describedby'], id].filter(Boolean).join(' ')
    const tooltipClasses =
      'max-w-64 rounded-md bg-foreground px-2.5 py-1.5 text-xs text-background forced-colors:border'

    return [
      requireScripts('ui-tooltip'),
      renderTrigger(
        children,
        { ...rest, 'aria-describedby': describedBy, 'data-tooltip': id },
        'The child of <Tooltip>',
      ),
      make(
        'span',
        { id, role: 'tooltip', popover: 'manual', ...getFloatingProps({ side, align }, tooltipClasses, classes) },
        text,
      ),
    ]
  })
}
