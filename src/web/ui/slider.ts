import { merge } from '../css/merge.ts'
import { formStyles } from '../forms/styles.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Child } from '../html/node.ts'
import { type Captions, markFilled, renderField } from './captions.ts'
import { focusRing } from './focus-ring.ts'
import { requireScripts } from './scripts.ts'

/** A slider for a number from `min` to `max`, which default to 0 and 100. With a label, it also shows the number. */
export function Slider(props: Captions & Omit<AttributesOf<'input'>, 'type'>): Child {
  return renderField(props, ({ attributes, label, outerClass, controlClass }) => {
    const classes = merge(sliderClasses, focusRing, outerClass, controlClass)
    const { id } = attributes
    // Screen readers get the value from the input, so they skip the readout. Without JavaScript the readout would not
    // update, so it is hidden.
    const readout = {
      for: id,
      'data-readout': true,
      'aria-hidden': true,
      class: [formStyles.hint, 'tabular-nums noscript:hidden'],
    }

    return [
      label &&
        make('div', { class: 'flex items-baseline justify-between gap-4' }, [
          requireScripts('ui-slider'),
          make('label', { for: id, class: formStyles.label }, label),
          make('output', readout, props.value),
        ]),
      make('input', { ...markFilled(props.value), ...attributes, type: 'range', class: classes }),
    ]
  })
}

// The track is the thumb's border image, extended far to both sides and clipped. So the filled part follows the thumb
// without a script or a style attribute.
const sliderClasses = [
  'h-6 w-full cursor-pointer appearance-none overflow-clip rounded-md bg-transparent text-primary disabled:cursor-not-allowed disabled:opacity-50 forced-colors:appearance-auto',
  '[--towards:90deg] rtl:[--towards:270deg]',
  '[--track:linear-gradient(var(--towards),currentColor_50%,color-mix(in_oklab,currentColor_20%,transparent)_0)_0_1/calc(50%-3px)_100vw/0_100vw]',
  '[&::-webkit-slider-thumb]:size-4.5 [&::-webkit-slider-thumb]:appearance-none [&::-webkit-slider-thumb]:rounded-full [&::-webkit-slider-thumb]:bg-background [&::-webkit-slider-thumb]:text-primary [&::-webkit-slider-thumb]:inset-ring-2 [&::-webkit-slider-thumb]:[border-image:var(--track)]',
  '[&::-moz-range-thumb]:size-4.5 [&::-moz-range-thumb]:rounded-full [&::-moz-range-thumb]:border-0 [&::-moz-range-thumb]:bg-background [&::-moz-range-thumb]:text-primary [&::-moz-range-thumb]:inset-ring-2 [&::-moz-range-thumb]:[border-image:var(--track)]',
]
