import { merge } from '../css/merge.ts'
import { looks } from '../forms/looks.ts'
import type { AttributesOf, ClassValue } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Child } from '../html/node.ts'
import { annotated, type Captions, filledBy } from './captions.ts'
import { shownMark } from './choices.ts'

export type CheckboxProps = Captions & Omit<AttributesOf<'input'>, 'type'>

/** A box to tick. It sends `true` or `false`. Several with one `name`, each with a `value`, send a list. */
export function Checkbox(props: CheckboxProps): Child {
  return tickable(props, looks.checkbox)
}

export function tickable(props: CheckboxProps, look: ClassValue): Child {
  return annotated(props, ({ attributes, label, outerClass, controlClass }) => {
    const classes = merge(look, outerClass, controlClass)
    const box = make('input', {
      value: 'true',
      ...filledBy(props.checked),
      ...attributes,
      type: 'checkbox',
      class: classes,
    })
    const text = make('span', { class: looks.label }, label)

    return [
      label ? make('label', { class: [looks.choice, 'has-disabled:text-muted-foreground'] }, [box, text]) : box,
      shownMark(attributes),
    ]
  })
}
