import { merge } from '../css/merge.ts'
import { looks } from '../forms/looks.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Markup } from '../html/node.ts'

/** The name of a control, for where the control's own `label` would not stand in the right place. */
export function Label(props: AttributesOf<'label'>): Markup {
  return make('label', { ...props, class: merge(looks.label, props.class) })
}
