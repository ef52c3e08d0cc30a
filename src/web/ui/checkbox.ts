import { merge } from '../css/merge.ts'
import { formStyles } from '../forms/styles.ts'
import type { AttributesOf, ClassValue } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Child } from '../html/node.ts'
import { type Captions, markFilled, renderField } from './captions.ts'
import { renderPresenceField } from './choices.ts'

export type CheckboxProps = Captions & Omit<AttributesOf<'input'>, 'type'>

/**
 * A checkbox, which submits `true` or `false`. Checkboxes that share a `name` and each have a `value` submit an array.
 *
 * @example
 * ```tsx
 * import { Checkbox } from 'kingpost/ui'
 *
 * export const box = <Checkbox name="isPublic" label="Anyone can see it" checked />
 * ```
 */
export function Checkbox(props: CheckboxProps): Child {
  return renderCheckbox(props, formStyles.checkbox)
}

export function renderCheckbox(props: CheckboxProps, baseClasses: ClassValue): Child {
  return renderField(props, ({ attributes, label, outerClass, controlClass }) => {
    const classes = merge(baseClasses, outerClass, controlClass)
    const box = make('input', {
      value: 'true',
      ...markFilled(props.checked),
      ...attributes,
      type: 'checkbox',
      class: classes,
    })
    const text = make('span', { class: formStyles.label }, label)

    return [
      label ? make('label', { class: [formStyles.choice, 'has-disabled:text-muted-foreground'] }, [box, text]) : box,
      renderPresenceField(attributes),
    ]
  })
}
