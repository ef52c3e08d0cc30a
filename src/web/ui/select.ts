import { merge } from '../css/merge.ts'
import { looks } from '../forms/looks.ts'
import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import type { Child } from '../html/node.ts'
import { type Captions, captioned, filledBy } from './captions.ts'
import { type Choice, type Chosen, readChoices, shownMark } from './choices.ts'
import { glyph } from './glyphs.ts'

interface SelectProps extends Captions, Omit<AttributesOf<'select'>, 'children'> {
  options: readonly Choice[]
  /** A list, with `multiple`. */
  value?: Chosen
  /** The text of a first option that stands for no choice. */
  placeholder?: string | undefined
}

/** The browser's own list to choose from. */
export function Select({ options, value, placeholder, ...rest }: SelectProps): Child {
  const items = [
    placeholder !== undefined && make('option', { value: '' }, placeholder),
    readChoices(options, value).map(({ label, isChosen, ...own }) =>
      make('option', { ...own, selected: isChosen }, label),
    ),
  ]

  return captioned(rest, ({ attributes, outerClass, controlClass }) => {
    const select = (look: string): Child =>
      make('select', { ...filledBy(value), ...attributes, class: merge(looks.input, look, controlClass) }, items)

    return make(
      'div',
      { class: merge('relative grid min-w-0', outerClass) },
      rest.multiple
        ? [select('h-auto py-2'), shownMark(attributes)]
        : [select('appearance-none truncate pe-9'), glyph('down', arrow)],
    )
  })
}

const arrow = 'pointer-events-none absolute end-3 top-1/2 size-4 -translate-y-1/2 text-muted-foreground'
