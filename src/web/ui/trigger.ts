import { Markup, type Props } from '../html/node.ts'

/** Adds the attributes that make an element open a dialog, a menu, a popover or a tooltip. */
export function renderTrigger(trigger: unknown, attributes: Props, propDescription: string): Markup {
  if (!(trigger instanceof Markup))
    throw new TypeError(
      `${propDescription} must be one element that takes attributes. Write it as <Button>Open</Button>.`,
    )
  return trigger.with({ ...(trigger.tag === 'button' && !trigger.props.type && { type: 'button' }), ...attributes })
}
