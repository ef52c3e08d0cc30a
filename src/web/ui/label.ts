import { merge } from '../css/merge.ts'
import { formStyles } from '../forms/styles.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Markup } from '../html/node.ts'
import { translateIfText } from './i18n.ts'

/**
 * A standalone label, whose `for` is a control's `id`. Use it when a control's `label` prop would put the label in the
 * wrong place.
 */
export function Label(props: AttributesOf<'label'>): Markup {
  return make('label', { ...props, class: merge(formStyles.label, props.class) }, translateIfText(props.children))
}
