import { type Directive, Markup, type Props } from '../html/node.ts'

/**
 * Returns the props that make a control's `call` also send the hidden input after the control. Outside a form, a call
 * sends only its own control. Spread the result after the call.
 */
export function includeHiddenField(props: object): Props {
  return '~call' in props ? { '~includeHidden': directive } : {}
}

const directive: Directive = {
  '~apply': ({ tag, props }) =>
    new Markup(tag, { ...props, 'hx-include': [props['hx-include'], 'next [type=hidden]'].filter(Boolean).join(', ') }),
}
