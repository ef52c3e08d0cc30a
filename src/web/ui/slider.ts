import { merge } from '../css/merge.ts'
import { looks } from '../forms/looks.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Child } from '../html/node.ts'
import { type Captions, markFilled, renderField } from './captions.ts'
import { focusRing } from './focus-ring.ts'
import { scripts } from './scripts.ts'

/** Picks a number from `min` to `max`, which are 0 and 100 by default. With a label, it shows the number too. */
export function Slider(props: Captions & Omit<AttributesOf<'input'>, 'type'>): Child {
  return renderField(props, ({ attributes, label, outerClass, controlClass }) => {
    const classes = merge(sliderClasses, focusRing, outerClass, controlClass)
    const { id } = attributes
    // The slider itself tells a screen reader its value, and with no script the number would not follow it.
    const readout = {
      for: id,
      'data-readout': true,
      'aria-hidden': true,
      class: [looks.hint, 'tabular-nums noscript:hidden'],
    }

    return [
      label &&
        make('div', { class: 'flex items-baseline justify-between gap-4' }, [
          scripts('ui-slider'),
          make('label', { for: id, class: looks.label }, label),
          make('output', readout, props.value),
        ]),
      make('input', { ...markFilled(props.value), ...attributes, type: 'range', class: classes }),
    ]
  })
}

// The track is the thumb's border, drawn far out to both sides and clipped. So it is filled with no script or style.
const sliderClasses = [
  'h-6 w-full cursor-pointer appearance-none overflow-clip rounded-md bg-transparent text-primary disabled:cursor-not-allowed disabled:opacity-50 forced-colors:appearance-auto',
  '[--towards:90deg] rtl:[--towards:270deg]',
  '[--track:linear-gradient(var(--towards),currentColor_50%,color-mix(in_oklab,currentColor_20%,transparent)_0)_0_1/calc(50%-3px)_100vw/0_100vw]',
  '[&::-webkit-slider-thumb]:size-4.5 [&::-webkit-slider-thumb]:appearance-none [&::-webkit-slider-thumb]:rounded-full [&::-webkit-slider-thumb]:bg-background [&::-webkit-slider-thumb]:text-primary [&::-webkit-slider-thumb]:inset-ring-2 [&::-webkit-slider-thumb]:[border-image:var(--track)]',
  '[&::-moz-range-thumb]:size-4.5 [&::-moz-range-thumb]:rounded-full [&::-moz-range-thumb]:border-0 [&::-moz-range-thumb]:bg-background [&::-moz-range-thumb]:text-primary [&::-moz-range-thumb]:inset-ring-2 [&::-moz-range-thumb]:[border-image:var(--track)]',
]
