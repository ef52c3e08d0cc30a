import { merge } from '../css/merge.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Markup } from '../html/node.ts'

/** A placeholder for content that is loading. It is one line of text high, unless `class` sets a size. */
export function Skeleton(props: AttributesOf<'div'>): Markup {
  return make('div', {
    'aria-hidden': true,
    ...props,
    class: merge('h-4 animate-pulse rounded-md bg-accent', props.class),
  })
}
