import { type Child, Markup, type Props } from './node.ts'

/**
 * Creates an element, like React's `createElement`. Kingpost's own components use it because their source has no JSX.
 */
export function make(tag: string, props: Props, children?: Child): Markup {
  if (children === undefined) return new Markup(tag, props)

  // V8 takes almost twice as long over `{ ...props, children }`.
  const all: Props = { children, ...props }
  all.children = children
  return new Markup(tag, all)
}
