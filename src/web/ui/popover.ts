import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import { type Child, Dynamic, type Markup } from '../html/node.ts'
import { provideUiContext } from './context.ts'
import { getFloatingProps, type Placement, panelClasses } from './floating.ts'
import { createStableId, getTextContent } from './ids.ts'
import { requireScripts } from './scripts.ts'
import { renderTrigger } from './trigger.ts'

interface PopoverProps extends Placement, Omit<AttributesOf<'div'>, 'title'> {
  /** The element that opens the popover, such as a `Button`, or a `Tooltip` around one. */
  trigger: Markup
  /** The heading, which also names the popover for screen readers. Default: the trigger names it. */
  title?: Child
}

/**
 * A panel that opens next to a button, and leaves the page usable. It closes on Escape, when the focus leaves it, and
 * when a `Form` inside it succeeds. It also opens and closes without JavaScript.
 *
 * @example
 * ```tsx
 * import { Button, Popover } from 'kingpost/ui'
 *
 * export const help = <Popover trigger={<Button>Help</Button>} title="Shortcuts">Press / to search.</Popover>
 * ```
 */
export function Popover({ trigger, title, side, align = 'center', children, ...rest }: PopoverProps): Child {
  return new Dynamic((writer) => {
    const id = rest.id ?? createStableId(writer, 'popover', getTextContent(trigger).replace(/\d/g, ''))
    const triggerId = trigger?.props?.id ?? `${id}_trigger`
    const attributes = {
      role: 'dialog',
      'aria-labelledby': (!rest['aria-label'] && (title ? `${id}_title` : triggerId)) || undefined,
      ...rest,
      id,
      popover: 'auto',
      'data-popover': true,
      ...getFloatingProps({ side, align }, panelClasses, 'max-h-[calc(100dvh-1rem)] w-72 p-4', rest.class),
    }

    return [
      requireScripts('ui-ids', 'ui-popover'),
      renderTrigger(
        trigger,
        { id: triggerId, popovertarget: id, 'aria-haspopup': 'dialog' },
        'The trigger of <Popover>',
      ),
      make('div', attributes, [
        title && make('p', { id: `${id}_title`, class: 'mb-3 font-semibold' }, title),
        provideUiContext({ overlay: id }, children),
      ]),
    ]
  })
}
