import { merge } from '../css/merge.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Markup } from '../html/node.ts'

/** Holds the place of what is still loading. It is a line of text high, until `class` gives it a size. */
export function Skeleton(props: AttributesOf<'div'>): Markup {
  return make('div', {
    'aria-hidden': true,
    ...props,
    class: merge('h-4 animate-pulse rounded-md bg-accent', props.class),
  })
}
