import { merge } from '../css/merge.ts'
import { formStyles } from '../forms/styles.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Child } from '../html/node.ts'
import { type Captions, markFilled, renderLabeledField } from './captions.ts'
import { type Choice, type Chosen, normalizeChoices, renderPresenceField } from './choices.ts'
import { renderGlyph } from './glyphs.ts'
import { translateIfText } from './i18n.ts'

interface SelectProps extends Captions, Omit<AttributesOf<'select'>, 'children'> {
  /** The choices. Each is a string, a number, or `{ value, label, disabled }`. */
  options: readonly Choice[]
  /** The selected value, or with `multiple` an array of values. Default: from the form's `values`. */
  value?: Chosen
  /** Adds a first option with this text and an empty value. */
  placeholder?: string | undefined
}

/**
 * A styled native `<select>`.
 *
 * @example
 * ```tsx
 * import { Select } from 'kingpost/ui'
 *
 * export const owner = <Select name="owner" label="Owner" options={[{ value: 1, label: 'Ada' }]} />
 * ```
 */
export function Select({ options, value, placeholder, ...rest }: SelectProps): Child {
  const choices = normalizeChoices(options, value)
  // Without a blank option, the browser would select the first option in place of null.
  const needsBlank = value === null && placeholder === undefined && !rest.multiple && choices[0]?.value !== ''
  const items = [
    placeholder !== undefined && make('option', { value: '' }, translateIfText(placeholder)),
    needsBlank && make('option', { value: '' }),
    choices.map(({ label, isSelected, ...option }) => make('option', { ...option, selected: isSelected }, label)),
  ]

  return renderLabeledField(rest, ({ attributes, outerClass, controlClass }) => {
    const renderSelect = (extraClasses: string): Child =>
      make(
        'select',
        { ...markFilled(value), ...attributes, class: merge(formStyles.input, extraClasses, controlClass) },
        items,
      )

    return make(
      'div',
      { class: merge('relative grid min-w-0', outerClass) },
      rest.multiple
        ? [renderSelect('h-auto py-2'), renderPresenceField(attributes)]
        : [renderSelect('appearance-none truncate pe-9'), renderGlyph('down', arrowClasses)],
    )
  })
}

const arrowClasses = 'pointer-events-none absolute end-3 top-1/2 size-4 -translate-y-1/2 text-muted-foreground'
