import { type Child, Markup, type Props } from './node.ts'

/** An element, for Kingpost's own components, whose source has no JSX. */
export function make(tag: string, props: Props, children?: Child): Markup {
  return new Markup(tag, children === undefined ? props : { ...props, children })
}
