import { merge } from '../css/merge.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Markup } from '../html/node.ts'

interface SeparatorProps extends AttributesOf<'hr'> {
  /** Makes the line vertical, for use in a row. Default: false. */
  vertical?: boolean | undefined
}

/** A line between two parts of a page or a menu. */
export function Separator({ vertical, ...rest }: SeparatorProps): Markup {
  return make('hr', {
    'aria-orientation': vertical ? 'vertical' : undefined,
    ...rest,
    class: merge('shrink-0', vertical && 'h-auto self-stretch border-s border-t-0', rest.class),
  })
}
