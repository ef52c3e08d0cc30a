import { merge } from '../css/merge.ts'
import { looks } from '../forms/looks.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Child } from '../html/node.ts'
import { type Captions, captioned, filledBy } from './captions.ts'

/** A field for several lines of text. */
export function Textarea(props: Captions & AttributesOf<'textarea'>): Child {
  return captioned(props, ({ attributes, outerClass, controlClass }) =>
    make('textarea', {
      ...filledBy(props.value ?? props.children),
      ...attributes,
      class: merge(looks.textarea, outerClass, controlClass),
    }),
  )
}
