import { type Child, Markup, type Props } from './node.ts'

/**
 * Creates an element, like React's `createElement`. Kingpost's own components use it because their source has no JSX.
 */
export function make(tag: string, props: Props, children?: Child): Markup {
  return new Markup(tag, children === undefined ? props : { ...props, children })
}
