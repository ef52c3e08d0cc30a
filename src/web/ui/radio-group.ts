import { merge } from '../css/merge.ts'
import { findFormField } from '../forms/form-scope.ts'
import { getSubmittedTexts } from '../forms/form-state.ts'
import { getGivenValue } from '../forms/given-values.ts'
import { formStyles } from '../forms/styles.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import { type Child, Dynamic } from '../html/node.ts'
import type { Writer } from '../html/writer.ts'
import { type Captions, markFilled, renderField } from './captions.ts'
import { type Choice, type Chosen, normalizeChoices } from './choices.ts'

/** Any other prop, such as a `call`, goes on each radio button. */
interface RadioGroupProps extends Captions, Omit<AttributesOf<'input'>, 'type' | 'checked' | 'value'> {
  /** The name under which the chosen value is submitted. */
  name: string
  /** The heading of the group. */
  label: Child
  /** The choices. Each is a string, a number, or `{ value, label, disabled }`. */
  options: readonly Choice[]
  /** The chosen value. Default: from the form's `values`. */
  value?: string | number | boolean | null | undefined
}

/**
 * A group of radio buttons, for choosing one of a few options.
 *
 * @example
 * ```tsx
 * import { RadioGroup } from 'kingpost/ui'
 *
 * export const size = <RadioGroup name="size" label="Size" options={['Small', 'Large']} value="Small" />
 * ```
 */
export function RadioGroup(props: RadioGroupProps): Child {
  return new Dynamic((writer) =>
    renderRadioGroup(props, props.value === undefined ? findFormValue(props, writer) : props.value),
  )
}

/** Returns the value from the form's `values`, so that it gets an option if it has none. */
function findFormValue({ name, disabled }: RadioGroupProps, writer: Writer): string | undefined {
  const field = findFormField(writer, name)
  if (!field) return undefined

  const given = getGivenValue(field.state, field.schema, Boolean(disabled))
  const isScalar = Object(given.value) !== given.value && given.value !== undefined && given.value !== null
  const isSubmitted = getSubmittedTexts(field.state, field.schema.path)?.includes(String(given.value))
  return isScalar && (given.isShown || isSubmitted) ? String(given.value) : undefined
}

function renderRadioGroup({ options, value, ...rest }: RadioGroupProps, chosen: Chosen): Child {
  return renderField(rest, ({ attributes, label, controlClass }) => {
    const { id, 'aria-describedby': describedBy, 'aria-invalid': isInvalid, ...shared } = attributes
    const group = { id, role: 'radiogroup', tabindex: -1, 'aria-describedby': describedBy, 'aria-invalid': isInvalid }

    const buttons = normalizeChoices(options, chosen).map((choice, index) =>
      make('label', { class: [formStyles.choice, 'has-disabled:text-muted-foreground'] }, [
        make('input', {
          ...shared,
          id: `${id}_${index}`,
          type: 'radio',
          value: choice.value,
          'data-unlisted': choice['data-unlisted'],
          // Without a value of its own, the button is checked by the form.
          checked: value === undefined ? undefined : choice.isSelected,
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
