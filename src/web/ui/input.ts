import { merge } from '../css/merge.ts'
import { formStyles } from '../forms/styles.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Child } from '../html/node.ts'
import { type Captions, markFilled, renderLabeledField } from './captions.ts'

/** An input for one line of text, a number, a date or a file. */
export function Input(props: Captions & AttributesOf<'input'>): Child {
  const baseClasses = props.type === 'file' ? formStyles.file : formStyles.input

  return renderLabeledField(props, ({ attributes, outerClass, controlClass }) =>
    make('input', { ...markFilled(props.value), ...attributes, class: merge(baseClasses, outerClass, controlClass) }),
  )
}
