import { merge } from '../css/merge.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Markup } from '../html/node.ts'

interface ProgressProps extends Omit<AttributesOf<'progress'>, 'children'> {
  /** Describes the task for screen readers. */
  label: string
}

/**
 * A progress bar that shows `value` out of `max`, which is 100 by default. Without a value, the bar is indeterminate.
 */
export function Progress({ label, ...rest }: ProgressProps): Markup {
  return make('progress', { max: 100, 'aria-label': label, ...rest, class: merge(progressClasses, rest.class) })
}

// The bar uses the text colour, so that one class changes its colour in every browser.
const progressClasses = [
  'block h-2 w-full appearance-none overflow-hidden rounded-full bg-current/20 text-primary forced-colors:appearance-auto',
  '[&::-webkit-progress-bar]:bg-transparent [&::-webkit-progress-value]:bg-current motion-safe:[&::-webkit-progress-value]:transition-[inline-size]',
  '[&::-moz-progress-bar]:bg-current indeterminate:[&::-moz-progress-bar]:bg-transparent',
  'indeterminate:animate-shimmer motion-reduce:indeterminate:bg-center! indeterminate:[background-image:linear-gradient(90deg,transparent_35%,currentColor,transparent_65%)]!',
]
