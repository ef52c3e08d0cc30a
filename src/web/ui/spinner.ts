import { merge } from '../css/merge.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Markup } from '../html/node.ts'
import { renderGlyph } from './glyphs.ts'
import { translateChild } from './i18n.ts'

interface SpinnerProps extends Omit<AttributesOf<'span'>, 'children'> {
  /** The text for screen readers. Default: `Loading`. */
  label?: string | undefined
}

/** A spinning loading indicator. */
export function Spinner({ label, ...rest }: SpinnerProps): Markup {
  return make('span', { role: 'status', ...rest, class: merge('relative inline-flex size-4 shrink-0', rest.class) }, [
    renderGlyph('arc', 'size-full animate-spin'),
    make('span', { class: 'sr-only' }, label ?? translateChild('Loading')),
  ])
}
