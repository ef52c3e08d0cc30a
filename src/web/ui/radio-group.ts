import { merge } from '../css/merge.ts'
import { formStyles } from '../forms/styles.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Child } from '../html/node.ts'
import { type Captions, markFilled, renderField } from './captions.ts'
import { type Choice, normalizeChoices } from './choices.ts'

/** Any other prop, such as a `call`, goes on each radio button. */
interface RadioGroupProps extends Captions, Omit<AttributesOf<'input'>, 'type' | 'checked' | 'value'> {
  name: string
  label: Child
  options: readonly Choice[]
  value?: string | number | boolean | null | undefined
}

/** A group of radio buttons, for choosing one of a few options. */
export function RadioGroup({ options, value, ...rest }: RadioGroupProps): Child {
  return renderField(rest, ({ attributes, label, controlClass }) => {
    const { id, 'aria-describedby': describedBy, 'aria-invalid': isInvalid, ...shared } = attributes
    const group = { id, role: 'radiogroup', tabindex: -1, 'aria-describedby': describedBy, 'aria-invalid': isInvalid }

    const buttons = normalizeChoices(options, value).map((choice, index) =>
      make('label', { class: [formStyles.choice, 'has-disabled:text-muted-foreground'] }, [
        make('input', {
          ...shared,
          id: `${id}_${index}`,
          type: 'radio',
          value: choice.value,
          checked: choice.isSelected,
          disabled: shared.disabled || choice.disabled,
          class: merge(formStyles.radio, controlClass),
        }),
        choice.label,
      ]),
    )
    return make('fieldset', { ...group, ...markFilled(value), class: 'grid min-w-0 gap-1 outline-hidden' }, [
      make('legend', { class: [formStyles.label, 'mb-1.5'] }, label),
      buttons,
    ])
  })
}
