import { merge } from '../css/merge.ts'
import { formStyles } from '../forms/styles.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Child } from '../html/node.ts'
import { type Captions, markFilled, renderLabeledField } from './captions.ts'

/** An input for several lines of text. */
export function Textarea(props: Captions & AttributesOf<'textarea'>): Child {
  return renderLabeledField(props, ({ attributes, outerClass, controlClass }) =>
    make('textarea', {
      ...markFilled(props.value ?? props.children),
      ...attributes,
      class: merge(formStyles.textarea, outerClass, controlClass),
    }),
  )
}
