import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import { type Child, Dynamic, type Markup } from '../html/node.ts'
import { floating, type Placement, panel } from './floating.ts'
import { idFor, textOf } from './ids.ts'
import { scripts } from './scripts.ts'
import { surround } from './surroundings.ts'
import { asTrigger } from './trigger.ts'

interface PopoverProps extends Placement, Omit<AttributesOf<'div'>, 'title'> {
  trigger: Markup
  title?: Child
}

/** A panel below a button, which leaves the page usable. A `Form` in it closes it on success. */
export function Popover({ trigger, title, side, align = 'center', children, ...rest }: PopoverProps): Child {
  return new Dynamic((writer) => {
    const id = rest.id ?? idFor(writer, 'popover', textOf(trigger).replace(/\d/g, ''))
    const triggerId = trigger?.props?.id ?? `${id}_trigger`
    const attributes = {
      role: 'dialog',
      'aria-labelledby': (!rest['aria-label'] && (title ? `${id}_title` : triggerId)) || undefined,
      ...rest,
      id,
      popover: 'auto',
      'data-popover': true,
      ...floating({ side, align }, panel, 'max-h-[calc(100dvh-1rem)] w-72 p-4', rest.class),
    }

    return [
      scripts('ui-ids', 'ui-popover'),
      asTrigger(trigger, { id: triggerId, popovertarget: id, 'aria-haspopup': 'dialog' }, 'The trigger of <Popover>'),
      make('div', attributes, [
        title && make('p', { id: `${id}_title`, class: 'mb-3 font-semibold' }, title),
        surround({ overlay: id }, children),
      ]),
    ]
  })
}
