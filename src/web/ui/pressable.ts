import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import { Deferred, type Markup, type Props } from '../html/node.ts'
import { getUiContext } from './surroundings.ts'

/** The attributes of a button or, with `href`, of a link. */
export type PressableAttributes =
  | (AttributesOf<'button'> & { href?: undefined })
  | (AttributesOf<'a'> & { href: NonNullable<AttributesOf<'a'>['href']>; disabled?: boolean | undefined })

/** A link if it has an `href`, and else a button that submits nothing. */
export function renderButtonOrLink({ href, disabled, ...rest }: Props): Markup {
  if (href === undefined || href === null)
    return make('button', { type: 'button', disabled, ...addCommandTarget(rest) })
  if (!disabled) return make('a', { href, ...rest })

  // A link cannot be disabled, but one that leads nowhere and calls nothing is as good.
  return make('a', { role: 'link', ...rest, 'aria-disabled': true, '~call': undefined })
}

/** A command that names no element is for the dialog or popover that the button is in. */
function addCommandTarget(props: Props): Props {
  if (!props.command || props.commandfor) return props
  return { ...props, commandfor: new Deferred((writer) => getUiContext(writer).overlay ?? '') }
}
