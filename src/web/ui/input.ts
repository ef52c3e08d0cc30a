import { merge } from '../css/merge.ts'
import { looks } from '../forms/looks.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Child } from '../html/node.ts'
import { type Captions, captioned, filledBy } from './captions.ts'

/** A field for one line of text, a number, a date or a file. */
export function Input(props: Captions & AttributesOf<'input'>): Child {
  const look = props.type === 'file' ? looks.file : looks.input

  return captioned(props, ({ attributes, outerClass, controlClass }) =>
    make('input', { ...filledBy(props.value), ...attributes, class: merge(look, outerClass, controlClass) }),
  )
}
