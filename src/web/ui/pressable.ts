import type { AttributesOf } from '../html/attribute-types.ts'
import { make } from '../html/make.ts'
import { Deferred, type Markup, type Props } from '../html/node.ts'
import { getUiContext } from './context.ts'

/** The attributes of a button or, with `href`, of a link. */
export type PressableAttributes =
  | (AttributesOf<'button'> & { href?: undefined })
  | (AttributesOf<'a'> & { href: NonNullable<AttributesOf<'a'>['href']>; disabled?: boolean | undefined })

/** Renders a link if there is an `href`. Otherwise renders a button, which by default does not submit a form. */
export function renderButtonOrLink(props: Props): Markup {
  if (props.href === undefined || props.href === null)
    return make('button', { type: 'button', ...addCommandTarget(props) })

  const { href, disabled, ...rest } = props
  if (!disabled) return make('a', { href, ...rest })

  // HTML has no disabled link, so the link loses its `href` and its call instead.
  return make('a', { role: 'link', ...rest, 'aria-disabled': true, '~call': undefined })
}

/** Points a `command` that has no `commandfor` at the enclosing dialog or popover. */
function addCommandTarget(props: Props): Props {
  if (!props.command || props.commandfor) return props
  return { ...props, commandfor: new Deferred((writer) => getUiContext(writer).overlay ?? '') }
}
